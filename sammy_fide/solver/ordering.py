"""Put the rows in an order in which every prefix covers much."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from sammy_fide.solver.bitsets import Matrix, transpose
from sammy_fide.solver.cnf import Cnf
from sammy_fide.solver.cover.universe import Remainder
from sammy_fide.solver.kernels.cover.counts import cover_counts
from sammy_fide.solver.kernels.cover.greedy_order import greedy_rows


def useful_order(rows: Matrix, cnf: Cnf, rest: Remainder, fixed: int, is_late: Callable[[], bool]) -> NDArray[np.intp]:
    """The rows' numbers in greedy order: after the first `fixed`, always the row that covers the most that is left.

    `rest` tells what is left. While that is too much to list, gains are measured on a random draw of it, until a
    twelfth of the draw remains. Rows that add nothing are left out. Once `is_late` returns true, the remaining rows
    follow in their old order, since the order of the last rows matters least.
    """
    rng, columns = np.random.default_rng(0), transpose(rows, 2 * cnf.num_concrete)
    rest.choose(rows[:fixed])
    order = [np.arange(fixed)]
    while len((draw := rest.draw(cnf.params.ordering_draw, rng)).interactions):
        if is_late():
            order.append(np.setdiff1d(np.arange(len(rows)), np.concatenate(order)))
            break
        rows_each = cover_counts(draw.interactions[:1000], columns).mean()
        drawn = draw.interactions[: max(1, int(cnf.params.ordering_incidences / rows_each))]
        leave = 0 if draw.is_whole and len(drawn) == len(draw.interactions) else len(drawn) // 12
        order.append(greedy_rows(drawn, draw.multiplicity[: len(drawn)], columns, leave))
        rest.choose(rows[order[-1]])
    chosen = np.concatenate(order)
    return chosen if len(chosen) else np.zeros(1, np.intp)
