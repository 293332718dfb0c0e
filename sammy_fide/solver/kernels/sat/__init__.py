"""The kernels of `solver.sat`."""
