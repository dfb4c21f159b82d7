"""Shelters in the chat: the list, orders, a manager's panel, its registers, and finding room."""
