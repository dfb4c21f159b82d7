"""What is late: the one summary of it, and the ladder for whatever is not a case or a report."""
