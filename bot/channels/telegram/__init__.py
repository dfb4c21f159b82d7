"""Telegram, through python-telegram-bot's `Bot` under our own polling loop."""
