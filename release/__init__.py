"""Builds what users install: the wheels and the update site. docs/install.md has the commands."""
