"""Callouts: calling people in, taking their answers, and listing whom to phone."""
