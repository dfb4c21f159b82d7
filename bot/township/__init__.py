"""One township: where it lies, and how its centre is organised."""
