"""Rules for the roster, and for who gets a message."""
