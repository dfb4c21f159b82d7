"""One file a subject: which command, button or deadline does what, and the cards it shows."""
