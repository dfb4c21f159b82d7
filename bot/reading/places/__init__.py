"""Addresses, landmarks and positions, as people write them."""
