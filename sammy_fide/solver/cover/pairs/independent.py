"""The bound from independent features: those of which each two have all four combinations.

Such features need a binary covering array, whose least size is known (Katona, 1973; Kleitman and Spencer, 1973).
"""

import numpy as np

from sammy_fide.solver.arrays import Literals, Matrix, pack, unpack

LINES_PER_CHUNK = 1024


def independent_variables(feasible: Matrix) -> Literals:
    """A large set of them, chosen greedily: each time the variable that rules out the fewest others."""
    size = len(feasible) // 2
    dependent = np.concatenate(
        [_dependencies(feasible[at : at + LINES_PER_CHUNK], size) for at in range(0, 2 * size, LINES_PER_CHUNK)]
    )
    return sparse_set(dependent, np.ones(size, np.bool_))


def sparse_set(conflicts: Matrix, allowed: np.ndarray) -> Literals:
    """Allowed vertices of which no two conflict, by least degree. Each vertex must conflict with itself."""
    size, out = len(allowed), 1 << 40
    degree = np.bitwise_count(conflicts & pack(allowed[None])).sum(axis=1, dtype=np.int64)
    degree[~allowed] = out
    chosen: list[int] = []
    while (least := degree.min(initial=out)) < out // 2:
        if least == 1:
            chosen += np.flatnonzero(degree == 1).tolist()
            degree[degree == 1] = out
            continue
        chosen.append(int(degree.argmin()))
        gone = np.flatnonzero(unpack(conflicts[chosen[-1]], size) & (degree < out // 2))
        degree -= unpack(conflicts[gone], size).sum(axis=0, dtype=np.int32)
        degree[gone] = out
    return np.array(chosen, np.int32)


def _dependencies(lines: Matrix, size: int) -> Matrix:
    both = unpack(lines[::2] & lines[1::2], 2 * size)
    return pack(~(both[:, ::2] & both[:, 1::2]))
