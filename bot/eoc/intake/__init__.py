"""Rules for turning a report into a case, and for adding later news to it."""
