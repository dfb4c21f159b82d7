"""Rules for keeping a register."""
