"""One folder a platform: its wire format, to and from the types in `bot.chat`."""
