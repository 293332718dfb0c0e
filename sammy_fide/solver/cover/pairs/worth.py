"""How many of the user's pairs those of the simplified formula stand for."""

from math import comb

import numpy as np
from numpy.typing import NDArray

from sammy_fide.solver.arrays import Matrix, Pairs, pack, singles_of
from sammy_fide.solver.kernels.bits import pair_matrix
from sammy_fide.solver.simplify.translation import Translation

LINES_PER_CHUNK = 1024


def of_pairs(translation: Translation, pairs: Pairs) -> NDArray[np.int64]:
    """A single literal stands for the pairs among its aliases, and for theirs with fixed features."""
    a, b = translation.aliases[pairs[:, 0] >> 1], translation.aliases[pairs[:, 1] >> 1]
    worth = np.where(pairs[:, 0] == pairs[:, 1], a * (a - 1) // 2 + a * translation.num_fixed, a * b)
    return np.asarray(worth, np.int64)


def with_singles(translation: Translation, pairs: Matrix) -> Matrix:
    """A copy of the matrix with the single literals that are worth something."""
    singles = singles_of(len(pairs))
    result: Matrix = pair_matrix(singles[of_pairs(translation, singles) > 0], len(pairs))
    result |= pairs
    return result


def count(translation: Translation, pairs: Matrix, present: NDArray[np.bool_] | None = None) -> int:
    """The user's pairs that follow from these pairs and from the `present` literals (by default all)."""
    weights, singles = np.repeat(translation.aliases, 2), of_pairs(translation, singles_of(len(pairs)))
    total = 0
    for bit in range(int(weights.max(initial=0)).bit_length()):
        plane = pack((weights >> bit & 1).astype(np.bool_)[None])
        for at in range(0, len(pairs), LINES_PER_CHUNK):
            partners = np.bitwise_count(pairs[at : at + LINES_PER_CHUNK] & plane).sum(axis=1, dtype=np.int64)
            total += int(partners @ weights[at : at + LINES_PER_CHUNK]) << bit
    with_fixed = int(singles.sum() if present is None else singles[present].sum())
    return total // 2 + with_fixed + comb(translation.num_fixed, 2)
