"""Greedy maximum coverage on an explicit list of interactions."""

from typing import Any

import cython
from cython.cimports.libcpp.pair import pair
from cython.cimports.libcpp.queue import priority_queue
from cython.cimports.libcpp.vector import vector
from cython.cimports.sammy_fide.solver.kernels.bits import to_array
from cython.cimports.sammy_fide.solver.kernels.native import Bits, Wide, holding_all, list_both, word


def greedy_rows(interactions: cython.int[:, ::1], multiplicity: Wide[::1], columns: word[:, ::1], leave: Wide) -> Any:
    """Row numbers in greedy order by summed multiplicity, until at most `leave` interactions are uncovered.

    A gain only falls, so a queue entry that is still current is the maximum. Each interaction is visited once for each
    row that holds it, which keeps the time linear in those incidences however many rows are chosen.
    """
    gain = cython.declare(vector[Wide])
    held = cython.declare(vector[vector[cython.int]])  # by row: its interactions
    covered = cython.declare(vector[cython.char])
    scratch = cython.declare(vector[word])
    holders = cython.declare(vector[cython.int])
    chosen = cython.declare(vector[cython.int])
    queue = cython.declare(priority_queue[pair[Wide, cython.int]])
    with cython.nogil:
        gain.resize(64 * columns.shape[1])
        scratch.resize(columns.shape[1])
        held.resize(gain.size())
        holders.resize(gain.size())
        covered.resize(interactions.shape[0])
        for i in range(interactions.shape[0]):
            for k in range(_list_holders(interactions, i, columns, scratch.data(), holders.data())):
                gain[holders[k]] += multiplicity[i]
                held[holders[k]].push_back(i)
        for r in range(64 * columns.shape[1]):
            if gain[r]:
                queue.push(pair[Wide, cython.int](gain[r], -r))
        remaining: Wide = interactions.shape[0]
        while not queue.empty() and remaining > leave:
            row: cython.int = -queue.top().second
            current: cython.bint = queue.top().first == gain[row]
            queue.pop()
            if not current:
                if gain[row]:
                    queue.push(pair[Wide, cython.int](gain[row], -row))
                continue
            chosen.push_back(row)
            for p in held[row]:
                if not covered[p]:
                    covered[p] = 1
                    remaining -= 1
                    for k in range(_list_holders(interactions, p, columns, scratch.data(), holders.data())):
                        gain[holders[k]] -= multiplicity[p]
    return to_array(chosen)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _list_holders(
    interactions: cython.int[:, ::1], i: cython.int, columns: word[:, ::1], scratch: Bits, holders: cython.p_int
) -> cython.int:
    last: cython.int = interactions.shape[1] - 1
    words: cython.long = columns.shape[1]
    rows: Bits = holding_all(
        cython.address(columns[0, 0]), words, cython.address(interactions[i, 0]), max(1, last), scratch
    )
    return list_both(rows, cython.address(columns[interactions[i, last], 0]), words, holders)
