"""Rules for callouts: sending, answering and chasing them."""
