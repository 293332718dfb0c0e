"""The kernels of `solver.cover`."""
