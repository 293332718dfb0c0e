"""The HTML report: one self-contained page that loads nothing."""
