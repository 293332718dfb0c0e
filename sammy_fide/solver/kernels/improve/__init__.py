"""The kernels of `solver.improve`."""
