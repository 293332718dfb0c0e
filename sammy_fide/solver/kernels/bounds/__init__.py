"""The kernels of `solver.bounds`."""
