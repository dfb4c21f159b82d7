"""The roster: joining, inviting, and importing people."""
