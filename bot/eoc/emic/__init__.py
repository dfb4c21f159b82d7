"""EMIC, the national system: its rows about our township, and our cases in its terms."""
