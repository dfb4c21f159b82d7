"""Official alerts: which touch the township, what they call for, and how one follows another."""
