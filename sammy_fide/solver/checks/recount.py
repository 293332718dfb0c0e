"""Counts what valid rows cover, and searches for a feasible interaction that they miss, from the clauses alone."""

from collections.abc import Callable
from math import comb
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sammy_fide.solver.bitsets import Matrix, pack, row_sizes, transpose, zeros
from sammy_fide.solver.cnf import Cnf
from sammy_fide.solver.interactions import Literals
from sammy_fide.solver.kernels.cdcl import Cdcl
from sammy_fide.solver.kernels.checks import PairCounter
from sammy_fide.solver.steps import in_parallel

Solvers = Callable[[int], Cdcl]
"""Gives the solver of the thread with this number."""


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
    """What a count works with, as `recount` describes it."""

    cnf: Cnf
    solvers: Solvers
    ticks: int
    threads: int


def recount(
    cnf: Cnf, literals: Literals, columns: Matrix, size: int, strength: int, solvers: Solvers, ticks: int, threads: int
) -> Count:
    """Count the interactions of `literals` that `size` valid rows cover. `literals` holds the negation of each.

    Each thread's solver searches for a feasible interaction that the rows miss, until its counter reaches `ticks`. Such
    an interaction extends to one of full length, so the search at each length may assume that no shorter one is missed.

    Literals with equal columns are counted as one class. Either they are equivalent, or the rows miss a feasible pair:
    one of the literals with the negation of another.
    """
    frequency = row_sizes(columns)[literals]
    absent, varies = literals[frequency == 0, None], (frequency > 0) & (frequency < size)
    misses_some = ticks > 0 and solvers(0).refute(absent, ticks) >= 0
    num_fixed, num_varying = int((frequency == size).sum()), int(varies.sum())
    if strength == 1:
        return Count(num_fixed + num_varying, misses_some)
    classes, means = _classes(literals[varies], columns), _Means(cnf, solvers, ticks, threads)
    pairs = _pairs(classes, columns, size, means)
    if strength == 2:
        return Count(pairs.covered + num_fixed * num_varying + comb(num_fixed, 2), misses_some or pairs.misses_some)
    longer = _longer(classes, columns, size, num_fixed, strength, means)
    return Count(longer.covered, misses_some or pairs.misses_some or longer.misses_some)


def _classes(literals: Literals, columns: Matrix) -> _Classes:
    """Group the literals by column. The lowest variable leads a class, so opposite classes have opposite leaders."""
    literals = np.sort(literals)
    first, class_of, names = _equal_columns(literals, columns)
    leaders = literals[first]
    order = np.lexsort((leaders, row_sizes(columns)[leaders]))
    others = np.flatnonzero(leaders[class_of] != literals)
    namesakes = literals[others[np.argsort(np.argsort(order)[class_of[others]], kind="stable")]]
    return _Classes(leaders[order], names[order].astype(np.int32), namesakes)


def _equal_columns(literals: Literals, columns: Matrix) -> tuple[NDArray[np.intp], ...]:
    """Group the literals by column. Returns each class's first position, each literal's class, and the classes' sizes.

    It goes by hashes, since sorting would copy the columns several times, and they can take hundreds of megabytes.
    """
    firsts: dict[int, list[int]] = {}
    leader = np.empty(len(literals), np.intp)
    for position, literal in enumerate(literals.tolist()):
        column = columns[literal].tobytes()
        alike = firsts.setdefault(hash(column), [])
        if (first := next((own for own in alike if columns[literals[own]].tobytes() == column), position)) == position:
            alike.append(position)
        leader[position] = first
    return np.unique(leader, return_inverse=True, return_counts=True)


def _pairs(classes: _Classes, columns: Matrix, size: int, means: _Means) -> Count:
    """Count the covered pairs among all literals of the classes, none of which is constant."""
    literals, names, namesakes = classes
    columns = columns[literals]
    rows, frequency = transpose(columns, size), row_sizes(columns)
    ends = np.searchsorted(frequency, size - frequency, "right").astype(np.int32)
    lines = np.flatnonzero(ends > np.arange(len(ends)) + 1).astype(np.int32)[::-1]  # weak literals' lessons first
    parts = max(1, min(means.threads, len(lines) // means.cnf.params.audit_literals_per_thread))
    counters = [PairCounter(means.solvers(part), literals, names, rows, columns) for part in range(parts)]

    def take(part: int) -> None:
        own = lines[part::parts].copy()
        counters[part].take(own, ends[own], means.ticks)

    counters[0].tell_apart(namesakes, means.ticks)
    in_parallel(take, parts)
    means.cnf.halt.check()
    total = int(names.sum())
    between_opposites = sum(comb(count, 2) for count in names.tolist())  # of a class and its negation, never covered
    uncovered = between_opposites + sum(int(counter.uncovered) for counter in counters)
    return Count(total * (total - 2) // 2 - uncovered, any(counter.missed for counter in counters))


def _longer(classes: _Classes, columns: Matrix, size: int, num_fixed: int, strength: int, means: _Means) -> Count:
    """Count the covered interactions of 3 or more literals, which may include any of `num_fixed` constant ones."""
    from sammy_fide.solver.cover.pairs.coverage import uncovered
    from sammy_fide.solver.cover.tuples.sweeper import Sweeper

    (literals, names, _), (cnf, solvers, ticks, threads) = classes, means
    own = columns[literals]
    others = pack(~np.eye(len(literals), dtype=np.bool_)) if len(literals) else zeros(0, 0)
    covered_pairs = others & ~uncovered(others, transpose(own, size))
    sweeper = Sweeper(np.arange(len(literals), dtype=np.int32), covered_pairs, threads, cnf.halt)
    table = sweeper.table(own, size)
    covered = sweeper.count(table, names.astype(np.int64), num_fixed, strength)
    sweeper.literals = literals  # from here on, positions stand for the solvers' literals
    length, rng = min(strength, len(literals) // 2), np.random.default_rng(0)
    while ticks and length > 2:
        judges = [solvers(part) for part in range(threads)]
        spent = judges[0].ticks
        unsettled = sweeper.draw(length, table, judges.__getitem__, rng, limit=cnf.params.audit_draw)
        ticks += judges[0].ticks - spent  # only searches count
        if judges[0].refute(unsettled.interactions, ticks) >= 0:
            return Count(covered, True)
        if unsettled.stride == 1 or judges[0].ticks > ticks:
            break
        for solver in judges[1:]:
            solver.refute(unsettled.interactions, ticks)
    return Count(covered, False)
