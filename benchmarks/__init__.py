"""Measurements of speed and cost. docs/performance.md has the figures and the method."""
