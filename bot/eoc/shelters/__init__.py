"""Shelters: the list of them, opening and closing, who is in them, and their supplies."""
