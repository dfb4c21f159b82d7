"""The layouts, after those of the township manuals. Each takes a `PrintContext` and gives pages."""
