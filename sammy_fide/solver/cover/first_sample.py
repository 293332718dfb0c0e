"""The first sample, which also settles which interactions are feasible."""

import numpy as np

from sammy_fide.solver.cover.pairs.universe import PairUniverse
from sammy_fide.solver.cover.universe import NO_WISHES, Universe, Wishes
from sammy_fide.solver.simplify.cnf import Cnf


def explore(cnf: Cnf, strength: int, rng: np.random.Generator, threads: int, wishes: Wishes = NO_WISHES) -> Universe:
    """Raises InputError at once if the task is beyond this machine."""
    if strength == 2 and cnf.num_concrete >= 2:
        return PairUniverse(cnf, rng, threads, wishes)
    from sammy_fide.solver.cover.tuples.universe import TupleUniverse  # pairs should not wait for its kernels

    return TupleUniverse(cnf, strength, rng, threads, wishes.report)
