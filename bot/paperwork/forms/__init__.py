"""The layouts, after those of the township manuals. Each takes a `Clerk` and gives pages."""
