"""Rules for evacuation orders and their counts."""
