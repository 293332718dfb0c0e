"""The interactions to cover, and the first sample. `pairs` and `tuples` each implement `universe`."""
