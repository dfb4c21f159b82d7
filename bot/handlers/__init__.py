"""Handlers tie the chat to the rules. `core` is the framework; each other folder is one subject."""
