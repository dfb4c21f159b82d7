"""Rules for opening, resizing and closing the centre."""
