"""What lets strategies work together: their interface, the board that they post to, and the sharing of time."""
