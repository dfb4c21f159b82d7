"""Scripts for maintainers. Run each from the repository root."""
