"""Turns what people send into cases."""
