"""Opening the centre, calling people in, and keeping it staffed."""
