"""Sample files: one module for each format, with `reading` and `writing` to choose among them."""
