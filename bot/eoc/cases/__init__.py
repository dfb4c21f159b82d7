"""Rules for a filed case: deciding it, working it, merging it, and when it is late."""
