"""The kernels of `solver.portfolio`."""
