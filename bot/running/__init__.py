"""Keeping the bot running: its health, its backups, old data, and outlasting its own failures."""
