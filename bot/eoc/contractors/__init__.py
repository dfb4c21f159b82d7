"""Rules for contractors and troops, whose work is accounted for."""
