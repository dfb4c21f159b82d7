"""What the practice room teaches, a file for each course."""
