"""Evacuation: the order, and the counts that come back."""
