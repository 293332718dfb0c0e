"""Counts what valid rows cover, and tries to show that the rest is infeasible, from a formula's clauses alone."""

from collections.abc import Callable
from math import comb
from typing import NamedTuple

import numpy as np

from sammy_fide.solver.arrays import Literals, Matrix, pack
from sammy_fide.solver.kernels.bits import row_sizes, transpose, zeros
from sammy_fide.solver.kernels.cdcl import Cdcl
from sammy_fide.solver.kernels.cover.inspection import Census
from sammy_fide.solver.steps import in_parallel

LITERALS_PER_THREAD = 1500  # fewer are counted sooner than a thread has built its solver
MAX_UNSETTLED = 1_000_000  # interactions that are taken from one sweep to be refuted


class Count(NamedTuple):
    covered: int
    misses_some: bool  # whether a feasible interaction was found uncovered


def take_census(
    literals: Literals,
    columns: Matrix,
    size: int,
    strength: int,
    solvers: Callable[[int], Cdcl],
    *,
    ticks: int = 0,
    threads: int = 1,
) -> Count:
    """Of the interactions of these literals, which come with their negations, in `size` rows with these columns.

    `solvers` gives one for each thread. Each may search for uncovered feasible ones until its counter reaches `ticks`.
    An uncovered feasible interaction extends to one of full length, so each length may rely on the shorter ones.
    """
    frequency = row_sizes(columns)[literals]
    absent, varies = literals[frequency == 0, None], (frequency > 0) & (frequency < size)
    misses_some = ticks > 0 and solvers(0).refute(absent, ticks) >= 0
    num_fixed = int((frequency == size).sum())
    literals = literals[varies][np.argsort(frequency[varies], kind="stable")]
    if strength == 1:
        return Count(num_fixed + len(literals), misses_some)
    pairs = _pairs(literals, columns, size, solvers, ticks, threads)
    if strength == 2:
        return Count(pairs.covered + num_fixed * len(literals) + comb(num_fixed, 2), misses_some or pairs.misses_some)
    longer = _longer(literals, columns, size, num_fixed, strength, solvers, ticks, threads)
    return Count(longer.covered, misses_some or pairs.misses_some or longer.misses_some)


def _pairs(
    literals: Literals, columns: Matrix, size: int, solvers: Callable[[int], Cdcl], ticks: int, threads: int
) -> Count:
    columns = columns[literals]
    rows, frequency = transpose(columns, size), row_sizes(columns)
    ends = np.searchsorted(frequency, size - frequency, "right").astype(np.int32)
    lines = np.flatnonzero(ends > np.arange(len(ends)) + 1).astype(np.int32)[::-1]  # weak literals' lessons first
    parts = max(1, min(threads, len(lines) // LITERALS_PER_THREAD))
    censuses = [Census(solvers(part), literals, rows, columns) for part in range(parts)]

    def take(part: int) -> None:
        own = lines[part::parts].copy()
        censuses[part].take(own, ends[own], ticks)

    in_parallel(take, parts)
    covered = len(literals) * (len(literals) - 2) // 2 - sum(census.uncovered for census in censuses)
    return Count(int(covered), any(census.missed for census in censuses))


def _longer(
    literals: Literals,
    columns: Matrix,
    size: int,
    num_fixed: int,
    strength: int,
    solvers: Callable[[int], Cdcl],
    ticks: int,
    threads: int,
) -> Count:
    """Literals with equal columns count as one with several names: if no pair is missed, they are equivalent."""
    from sammy_fide.solver.cover.pairs.coverage import uncovered
    from sammy_fide.solver.cover.tuples.space import Space

    _, first, counts = np.unique(columns[literals], axis=0, return_index=True, return_counts=True)
    order = np.argsort(first)
    literals, names = literals[first[order]], counts[order]
    own = columns[literals]
    others = pack(~np.eye(len(literals), dtype=np.bool_)) if len(literals) else zeros(0, 0)
    covered_pairs = others & ~uncovered(others, transpose(own, size))
    space = Space(np.arange(len(literals), dtype=np.int32), covered_pairs, threads)
    table = space.table(own, size)
    covered = space.count(table, names, num_fixed, strength)
    space.literals = literals  # from here on, positions stand for the solvers' literals
    length, rng = min(strength, len(literals) // 2), np.random.default_rng(0)
    while ticks and length > 2:
        sweepers = [solvers(part) for part in range(threads)]
        spent = sweepers[0].ticks
        unsettled = space.draw(length, table, sweepers.__getitem__, rng, limit=MAX_UNSETTLED)
        ticks += sweepers[0].ticks - spent  # only searches count
        if sweepers[0].refute(unsettled.interactions, ticks) >= 0:
            return Count(covered, True)
        if unsettled.stride == 1 or sweepers[0].ticks > ticks:
            break
        for solver in sweepers[1:]:
            solver.refute(unsettled.interactions, ticks)
    return Count(covered, False)
