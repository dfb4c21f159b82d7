"""Scheduled reports: asking for them, taking them in, and chasing them."""
