"""The first sample, which also settles which interactions are feasible."""

import numpy as np

from sammy_fide.solver.cnf import Cnf
from sammy_fide.solver.cover.pairs.universe import PairUniverse
from sammy_fide.solver.cover.universe import Universe
from sammy_fide.solver.steps import Report, no_report

# Low estimates, from models without constraints on a fast processor.
SECONDS_PER_WORD = 1e-7  # of the matrix of pairs
LEAST_SWEEPS = 12


def least_seconds(cnf: Cnf, strength: int, threads: int) -> float:
    """A low estimate of the time that the first sample will take."""
    if (width := min(strength, cnf.num_concrete)) <= 2:
        return (width == 2) * (2 * cnf.num_concrete) ** 2 / 64 * SECONDS_PER_WORD / threads
    from sammy_fide.solver.cover.tuples.cost import sweep_seconds

    return LEAST_SWEEPS * sweep_seconds(2 * cnf.num_concrete, width, 1 << width) / threads


def explore(
    cnf: Cnf,
    strength: int,
    rng: np.random.Generator,
    threads: int,
    report: Report = no_report,
    max_size: int | None = None,
) -> Universe:
    """Build the first sample, and return the universe of feasible interactions that holds it.

    A task that is beyond this machine raises InputError at once, unless `max_size` lets an incomplete sample do.
    """
    if strength == 2 and cnf.num_concrete >= 2:
        return PairUniverse(cnf, rng, threads, report, max_size)
    from sammy_fide.solver.cover.tuples.universe import TupleUniverse  # pairs should not wait for its kernels

    return TupleUniverse(cnf, strength, rng, threads, report)
