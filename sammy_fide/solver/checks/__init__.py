"""A strategy may be wrong; the result may not. `posts` checks what strategies find, and `audit` what the user gets."""
