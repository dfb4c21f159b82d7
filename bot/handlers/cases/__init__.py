"""A case in the chat, from its report to its closing."""
