"""Rules for casualties, damage and relief."""
