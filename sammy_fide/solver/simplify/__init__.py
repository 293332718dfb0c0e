"""From the user's formula and rows to the solver's, and back."""
