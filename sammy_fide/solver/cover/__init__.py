"""What must be covered and what is, the first rows, and their order. All that depends on the strength is here."""
