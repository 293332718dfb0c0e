"""Greedy maximum coverage on an explicit list of pairs."""

from typing import Any

import cython
from cython.cimports.libcpp.pair import pair
from cython.cimports.libcpp.queue import priority_queue
from cython.cimports.libcpp.vector import vector
from cython.cimports.sammy_fide.solver.kernels.bits import to_array
from cython.cimports.sammy_fide.solver.kernels.native import Bits, Wide, has, list_both, word


def greedy_rows(
    pairs: cython.int[:, ::1], worth: Wide[::1], rows: word[:, ::1], columns: word[:, ::1], leave: Wide
) -> Any:
    """Rows, each holding the most worth that the earlier ones lack, until at most `leave` pairs are uncovered."""
    gain = cython.declare(vector[Wide])
    holders = cython.declare(vector[cython.int])
    remaining = cython.declare(vector[cython.int])
    chosen = cython.declare(vector[cython.int])
    queue = cython.declare(priority_queue[pair[Wide, cython.int]])
    with cython.nogil:
        gain.resize(64 * columns.shape[1])
        holders.resize(gain.size())
        for i in range(pairs.shape[0]):
            remaining.push_back(i)
            _credit(pairs[i, 0], pairs[i, 1], worth[i], columns, holders.data(), gain.data())
        for r in range(64 * columns.shape[1]):
            if gain[r]:
                queue.push(pair[Wide, cython.int](gain[r], -r))
        while not queue.empty() and cython.cast(Wide, remaining.size()) > leave:
            row: cython.int = -queue.top().second
            current: cython.bint = queue.top().first == gain[row]
            queue.pop()
            if not current:
                if gain[row]:
                    queue.push(pair[Wide, cython.int](gain[row], -row))
                continue
            chosen.push_back(row)
            kept: cython.int = 0
            for k in range(remaining.size()):
                a, b = pairs[remaining[k], 0], pairs[remaining[k], 1]
                if has(cython.address(rows[row, 0]), a) & has(cython.address(rows[row, 0]), b):
                    _credit(a, b, -worth[remaining[k]], columns, holders.data(), gain.data())
                else:
                    remaining[kept] = remaining[k]
                    kept += 1
            remaining.resize(kept)
    return to_array(chosen)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _credit(
    a: cython.int, b: cython.int, worth: Wide, columns: word[:, ::1], holders: cython.p_int, gain: cython.pointer[Wide]
) -> cython.int:
    own: Bits = cython.address(columns[a, 0])
    for i in range(list_both(own, cython.address(columns[b, 0]), columns.shape[1], holders)):
        gain[holders[i]] += worth
