"""Contractors and troops in the chat."""
