"""Needs short of rescue, in the chat."""
