"""Asking upward: requests that staff draft, the commander approves, and an outside body answers."""
