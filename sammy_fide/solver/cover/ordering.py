"""Put the rows in an order in which every prefix covers much."""

from collections.abc import Callable

import numpy as np

from sammy_fide.solver.arrays import Matrix
from sammy_fide.solver.cover.universe import Remainder
from sammy_fide.solver.kernels.bits import transpose
from sammy_fide.solver.kernels.cover.counts import cover_counts
from sammy_fide.solver.kernels.cover.greedy_order import greedy_rows

MAX_DRAWN = 60_000  # interactions in one round
MAX_INCIDENCES = 20_000_000  # of those with rows: a round then takes some tenths of a second and 100 MB


def useful_order(rows: Matrix, num_literals: int, rest: Remainder, fixed: int, is_late: Callable[[], bool]) -> Matrix:
    """Keep the first `fixed` rows, then always take the one that adds the most of the user's interactions.

    While there are too many, gains are measured on a random draw of the uncovered ones, until a twelfth of it is left.
    Rows that add nothing are left out. Once `is_late`, all that are left follow in their old order: the order of the
    last rows matters least.
    """
    rng, columns = np.random.default_rng(0), transpose(rows, num_literals)
    rest.choose(rows[:fixed])
    order = [np.arange(fixed)]
    while len((draw := rest.draw(MAX_DRAWN, rng)).interactions):
        if is_late():
            order.append(np.setdiff1d(np.arange(len(rows)), np.concatenate(order)))
            break
        drawn = draw.interactions[
            : max(1, int(MAX_INCIDENCES / cover_counts(draw.interactions[:1000], columns).mean()))
        ]
        leave = 0 if draw.is_whole and len(drawn) == len(draw.interactions) else len(drawn) // 12
        order.append(greedy_rows(drawn, draw.worth[: len(drawn)], columns, leave))
        rest.choose(rows[order[-1]])
    chosen = np.concatenate(order)
    return rows[chosen] if len(chosen) else rows[:1]
