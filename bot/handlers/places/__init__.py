"""Named places, and looking an address up."""
