"""Rules for needs short of rescue."""
