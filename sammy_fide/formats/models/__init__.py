"""Model files: one module for each format, and `reading` to tell them apart."""
