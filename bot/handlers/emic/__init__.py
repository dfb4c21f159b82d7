"""EMIC, both ways: its feed is offered to the desk, and our cases are listed for it."""
