"""Ties a child process to its parent, even while a SAT solver holds the GIL."""

import cython
from cython.cimports.sammy_fide.solver.kernels.sat.lifeline import exit_with_parent


def watch(parent: cython.long) -> None:
    """Run this on a daemon thread. Once it has started, it needs the GIL no more."""
    with cython.nogil:
        exit_with_parent(parent)
