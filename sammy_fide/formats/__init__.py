"""Reading and writing models and samples. docs/formats.md describes each format, and `table` lists them."""
