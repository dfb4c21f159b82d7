"""The practice room: the real bot, a fictional township office, and a page of phones to play it on."""
