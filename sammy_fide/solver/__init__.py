"""The pairwise sampler. `solve.solve` is its entry point; it imports only `model`."""
