"""Counts what valid rows cover, and tries to show that the rest is infeasible, from a formula's clauses alone."""

from collections.abc import Callable
from math import comb
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sammy_fide.solver.arrays import Literals, Matrix, pack
from sammy_fide.solver.kernels.bits import row_sizes, transpose, zeros
from sammy_fide.solver.kernels.cdcl import Cdcl
from sammy_fide.solver.kernels.cover.inspection import Census
from sammy_fide.solver.steps import Halt, in_parallel

LITERALS_PER_THREAD = 1500  # fewer are counted sooner than a thread has built its solver
MAX_UNSETTLED = 1_000_000  # interactions that are taken from one sweep to be refuted


class Count(NamedTuple):
    covered: int
    misses_some: bool  # whether a feasible interaction was found uncovered


class _Classes(NamedTuple):
    """A literal for each distinct column, from rare to frequent, and how many literals have that column.

    `namesakes` are all the other literals, class after class.
    """

    literals: Literals
    names: NDArray[np.int32]
    namesakes: Literals


class _Means(NamedTuple):
    """What the count may use: a solver for each thread, which searches until its counter reaches `ticks`."""

    solvers: Callable[[int], Cdcl]
    ticks: int
    threads: int
    halt: Halt


def take_census(
    literals: Literals,
    columns: Matrix,
    size: int,
    strength: int,
    solvers: Callable[[int], Cdcl],
    halt: Halt,
    *,
    ticks: int = 0,
    threads: int = 1,
) -> Count:
    """Of the interactions of these literals, which come with their negations, in `size` rows with these columns.

    `solvers` gives one for each thread, which obeys `halt`. Each may search for uncovered feasible interactions until
    its counter reaches `ticks`. An uncovered feasible interaction extends to one of full length, so each length may
    rely on the shorter ones.

    Literals with equal columns count as one with several names. Either they are equivalent, or the rows miss a
    feasible pair: one of the literals with the negation of another.
    """
    frequency = row_sizes(columns)[literals]
    absent, varies = literals[frequency == 0, None], (frequency > 0) & (frequency < size)
    misses_some = ticks > 0 and solvers(0).refute(absent, ticks) >= 0
    num_fixed, num_varying = int((frequency == size).sum()), int(varies.sum())
    if strength == 1:
        return Count(num_fixed + num_varying, misses_some)
    classes, means = _classes(literals[varies], columns), _Means(solvers, ticks, threads, halt)
    pairs = _pairs(classes, columns, size, means)
    if strength == 2:
        return Count(pairs.covered + num_fixed * num_varying + comb(num_fixed, 2), misses_some or pairs.misses_some)
    longer = _longer(classes, columns, size, num_fixed, strength, means)
    return Count(longer.covered, misses_some or pairs.misses_some or longer.misses_some)


def _classes(literals: Literals, columns: Matrix) -> _Classes:
    """The lowest variable stands for its class, so the negation of that literal stands for the opposite class."""
    literals = np.sort(literals)
    as_bytes = columns[literals].view(f"V{columns.strides[0]}").ravel()
    _, first, class_of, names = np.unique(as_bytes, return_index=True, return_inverse=True, return_counts=True)
    leaders = literals[first]
    order = np.lexsort((leaders, row_sizes(columns)[leaders]))
    others = np.flatnonzero(leaders[class_of] != literals)
    namesakes = literals[others[np.argsort(np.argsort(order)[class_of[others]], kind="stable")]]
    return _Classes(leaders[order], names[order].astype(np.int32), namesakes)


def _pairs(classes: _Classes, columns: Matrix, size: int, means: _Means) -> Count:
    literals, names, namesakes = classes
    columns = columns[literals]
    rows, frequency = transpose(columns, size), row_sizes(columns)
    ends = np.searchsorted(frequency, size - frequency, "right").astype(np.int32)
    lines = np.flatnonzero(ends > np.arange(len(ends)) + 1).astype(np.int32)[::-1]  # weak literals' lessons first
    parts = max(1, min(means.threads, len(lines) // LITERALS_PER_THREAD))
    censuses = [Census(means.solvers(part), literals, names, rows, columns) for part in range(parts)]

    def take(part: int) -> None:
        own = lines[part::parts].copy()
        censuses[part].take(own, ends[own], means.ticks)

    censuses[0].tell_apart(namesakes, means.ticks)
    in_parallel(take, parts)
    means.halt.check()
    total = int(names.sum())
    between_opposites = sum(comb(count, 2) for count in names.tolist())  # of a class and its negation, never covered
    uncovered = between_opposites + sum(int(census.uncovered) for census in censuses)
    return Count(total * (total - 2) // 2 - uncovered, any(census.missed for census in censuses))


def _longer(classes: _Classes, columns: Matrix, size: int, num_fixed: int, strength: int, means: _Means) -> Count:
    from sammy_fide.solver.cover.pairs.coverage import uncovered
    from sammy_fide.solver.cover.tuples.space import Space

    (literals, names, _), (solvers, ticks, threads, halt) = classes, means
    own = columns[literals]
    others = pack(~np.eye(len(literals), dtype=np.bool_)) if len(literals) else zeros(0, 0)
    covered_pairs = others & ~uncovered(others, transpose(own, size))
    space = Space(np.arange(len(literals), dtype=np.int32), covered_pairs, threads, halt)
    table = space.table(own, size)
    covered = space.count(table, names.astype(np.int64), num_fixed, strength)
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
