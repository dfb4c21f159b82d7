"""The bot's own housekeeping: its chats, quota, backups and undelivered messages."""
