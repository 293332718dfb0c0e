"""Put the rows in an order in which every prefix covers much."""

import time

import numpy as np

from sammy_fide.solver.arrays import Matrix
from sammy_fide.solver.cover.pairs.coverage import count_pairs, remove_covered, some_pairs
from sammy_fide.solver.kernels.bits import transpose
from sammy_fide.solver.kernels.cover.counts import cover_counts
from sammy_fide.solver.kernels.cover.greedy_order import greedy_rows
from sammy_fide.solver.simplify.translation import Translation

MAX_PAIRS = 60_000  # in one round
MAX_INCIDENCES = 20_000_000  # of those pairs with rows: a round then takes some tenths of a second and 100 MB


def useful_order(
    rows: Matrix, translation: Translation, covered: Matrix, fixed: int, threads: int, deadline: float
) -> Matrix:
    """Keep the first `fixed` rows, then always take the one that adds the most of the user's pairs.

    `covered` holds the pairs that the rows cover. While there are too many, gains are measured on a random draw of the
    uncovered ones. Rows that add nothing are left out. At the deadline, all that are left follow in their old order:
    the order of the last rows matters least.
    """
    rng = np.random.default_rng(0)
    rest, columns = translation.with_singles(covered), transpose(rows, len(covered))
    rest[~columns.any(axis=1)] = 0
    remove_covered(rest, rows[:fixed], threads=threads)
    order = [np.arange(fixed)]
    while len(pairs := some_pairs(rest, MAX_PAIRS, rng)):
        if time.monotonic() > deadline:
            order.append(np.setdiff1d(np.arange(len(rows)), np.concatenate(order)))
            break
        pairs = pairs[: max(1, int(MAX_INCIDENCES / cover_counts(pairs[:1000], columns).mean()))]
        leave = 0 if len(pairs) >= count_pairs(rest) else len(pairs) // 12
        order.append(greedy_rows(pairs, translation.worth(pairs), columns, leave))
        remove_covered(rest, rows[order[-1]], threads=threads)
    return rows[np.concatenate(order)]
