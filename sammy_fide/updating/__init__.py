"""Bringing a plan up to date with its model. `repairs` mends the rows, and the solver chooses among them."""
