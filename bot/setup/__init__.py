"""The pages of `eocbot setup`. They write the same files, and run the same commands, as a person could."""
