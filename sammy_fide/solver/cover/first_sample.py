"""The first sample, which also settles which interactions are feasible."""

import numpy as np

from sammy_fide.solver.cover.pairs.universe import PairUniverse
from sammy_fide.solver.cover.universe import NO_WISHES, Universe, Wishes
from sammy_fide.solver.simplify.cnf import Cnf

# Low estimates, from models without constraints on a fast processor.
SECONDS_PER_WORD = 1e-7  # of the matrix of pairs
LEAST_SWEEPS = 12


def least_seconds(cnf: Cnf, strength: int, threads: int) -> float:
    """The first sample will hardly take less."""
    if (width := min(strength, cnf.num_concrete)) <= 2:
        return (width == 2) * (2 * cnf.num_concrete) ** 2 / 64 * SECONDS_PER_WORD / threads
    from sammy_fide.solver.cover.tuples.effort import sweep_seconds

    return LEAST_SWEEPS * sweep_seconds(2 * cnf.num_concrete, width, 1 << width) / threads


def explore(cnf: Cnf, strength: int, rng: np.random.Generator, threads: int, wishes: Wishes = NO_WISHES) -> Universe:
    """Raises InputError at once if the task is beyond this machine."""
    if strength == 2 and cnf.num_concrete >= 2:
        return PairUniverse(cnf, rng, threads, wishes)
    from sammy_fide.solver.cover.tuples.universe import TupleUniverse  # pairs should not wait for its kernels

    return TupleUniverse(cnf, strength, rng, threads, wishes.report)
