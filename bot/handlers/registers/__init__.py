"""Registers: from one declaration come adding, listing, correcting and voiding. See docs/registers.md."""
