"""The official forms as one page model, a writer for each format, and the map."""
