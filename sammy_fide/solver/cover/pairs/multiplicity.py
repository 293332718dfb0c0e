"""Multiplicities: how many of the user's pairs a pair of the simplified formula stands for.

Simplifying merges equivalent features into one variable, their *aliases*, and removes the features that are fixed.
"""

from math import comb

import numpy as np
from numpy.typing import NDArray

from sammy_fide.solver.bitsets import Matrix, pack, pair_matrix
from sammy_fide.solver.interactions import Pairs, singles_of
from sammy_fide.solver.simplify.translation import Translation

LINES_PER_CHUNK = 1024


def of_pairs(translation: Translation, pairs: Pairs) -> NDArray[np.int64]:
    """Each pair's multiplicity.

    A single literal, written (l, l), stands for its aliases' pairs, also with fixed features.
    """
    a, b = translation.aliases[pairs[:, 0] >> 1], translation.aliases[pairs[:, 1] >> 1]
    multiplicity = np.where(pairs[:, 0] == pairs[:, 1], a * (a - 1) // 2 + a * translation.num_fixed, a * b)
    return np.asarray(multiplicity, np.int64)


def with_singles(translation: Translation, pairs: Matrix) -> Matrix:
    """A copy of the pair matrix, with the single literals added that stand for some of the user's pairs."""
    singles = singles_of(len(pairs))
    result = pair_matrix(singles[of_pairs(translation, singles) > 0], len(pairs))
    result |= pairs
    return result


def count(translation: Translation, pairs: Matrix, present: NDArray[np.bool_] | None = None) -> int:
    """How many of the user's pairs follow from the pair matrix and the `present` literals, which by default are all."""
    weights, singles = np.repeat(translation.aliases, 2), of_pairs(translation, singles_of(len(pairs)))
    total = 0
    for bit in range(int(weights.max(initial=0)).bit_length()):
        plane = pack((weights >> bit & 1).astype(np.bool_)[None])
        for at in range(0, len(pairs), LINES_PER_CHUNK):
            partners = np.bitwise_count(pairs[at : at + LINES_PER_CHUNK] & plane).sum(axis=1, dtype=np.int64)
            total += int(partners @ weights[at : at + LINES_PER_CHUNK]) << bit
    with_fixed = int(singles.sum() if present is None else singles[present].sum())
    return total // 2 + with_fixed + comb(translation.num_fixed, 2)
