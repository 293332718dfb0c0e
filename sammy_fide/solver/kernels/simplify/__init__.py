"""The kernels of `solver.simplify`."""
