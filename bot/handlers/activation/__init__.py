"""Opening the centre, resizing it and closing it."""
