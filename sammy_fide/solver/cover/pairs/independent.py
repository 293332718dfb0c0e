"""The bound from independent features: those of which each two have all four combinations.

Such features need a binary covering array, whose least size is known (Katona, 1973; Kleitman and Spencer, 1973).
"""

import numpy as np

from sammy_fide.solver.bitsets import Matrix, pack, row_sizes, unpack
from sammy_fide.solver.interactions import Literals
from sammy_fide.solver.proofs import Independent

LINES_PER_CHUNK = 1024


def independent_variables(feasible: Matrix) -> Literals:
    """A large set of independent variables. Each step chooses the variable that rules out the fewest others."""
    size = len(feasible) // 2
    dependent = np.concatenate(
        [_dependencies(feasible[at : at + LINES_PER_CHUNK], size) for at in range(0, 2 * size, LINES_PER_CHUNK)]
    )
    degree, out = row_sizes(dependent).astype(np.int64), 1 << 40  # `out` marks a variable that is chosen or ruled out
    chosen: list[int] = []
    while (least := degree.min(initial=out)) < out // 2:
        if least == 1:
            chosen += np.flatnonzero(degree == 1).tolist()
            degree[degree == 1] = out
            continue
        chosen.append(int(degree.argmin()))
        gone = np.flatnonzero(unpack(dependent[chosen[-1]], size) & (degree < out // 2))
        degree -= unpack(dependent[gone], size).sum(axis=0, dtype=np.int32)
        degree[gone] = out
    return np.array(chosen, np.int32)


def least_array(num_variables: int, rng: np.random.Generator) -> Matrix:
    """A smallest pairwise sample of variables that no clause restricts.

    Of N rows, each variable is true in another set of N / 2, rounded up, that leaves out the first row. Two such sets
    meet, as they are too large not to. Neither holds the other, and the first row is in neither. Swapping a variable's
    values keeps all that, and makes the rows look alike.
    """
    size = Independent(np.arange(num_variables, dtype=np.int32)).bound
    sets = np.arange(0, 1 << size, 2)
    chosen = rng.choice(sets[np.bitwise_count(sets) == (size + 1) // 2], num_variables, replace=False)
    cells = (chosen >> np.arange(size)[:, None] & 1) != rng.integers(2, size=num_variables)
    return pack(np.stack([cells, ~cells], axis=2).reshape(size, -1))


def _dependencies(lines: Matrix, size: int) -> Matrix:
    """For each variable of these lines of the pair matrix, the variables with which it lacks a combination."""
    both = unpack(lines[::2] & lines[1::2], 2 * size)
    return pack(~(both[:, ::2] & both[:, 1::2]))
