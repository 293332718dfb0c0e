"""Lists of interactions as NumPy arrays, and set operations on them."""

import numpy as np
from numpy.typing import NDArray

from sammy_fide.solver.bitsets import Matrix
from sammy_fide.solver.kernels.cover.counts import cover_counts

Interactions = NDArray[np.int32]
"""Shape (k, width): the literals of one interaction a line. A shorter one repeats its last literal."""

Pairs = NDArray[np.int32]
"""Interactions of width 2."""

Literals = NDArray[np.int32]


NO_PAIRS: Pairs = np.empty((0, 2), np.int32)
"""The empty list. The functions here take it for one of any width."""


def holds(matrix: Matrix, pairs: Pairs) -> NDArray[np.bool_]:
    """For each of the pairs, whether the pair matrix has it."""
    words = matrix[pairs[:, 0], pairs[:, 1] >> 6]
    return np.asarray(words >> (pairs[:, 1] & 63).astype(np.uint64) & np.uint64(1), np.bool_)


def unheld(interactions: Interactions, columns: Matrix) -> Interactions:
    """The interactions that no row holds. The rows are given by their columns."""
    return np.compress(cover_counts(interactions, columns, 1) == 0, interactions, axis=0)


def widened(interactions: Interactions, width: int) -> Interactions:
    """The same interactions in lines of this width, each with its last literal repeated."""
    if not len(interactions):
        return np.empty((0, width), np.int32)
    assert interactions.shape[1] <= width
    return np.ascontiguousarray(interactions[:, np.minimum(np.arange(width), interactions.shape[1] - 1)], np.int32)


def stacked(*lists: Interactions) -> Interactions:
    """The lists one after another, widened to the widest that is not empty."""
    width = max((own.shape[1] for own in lists if len(own)), default=lists[0].shape[1] if lists else 1)
    return np.concatenate([own if own.shape[1] == width else widened(own, width) for own in (*lists, NO_PAIRS)])


def keys(interactions: Interactions) -> np.ndarray:
    """A sortable key for each interaction, whatever the order of its literals.

    Lists of one width have comparable keys.
    """
    if interactions.shape[1] > 2:
        ordered = np.ascontiguousarray(np.sort(interactions, axis=1))
        return ordered.view(np.dtype((np.void, ordered.itemsize * ordered.shape[1]))).ravel()
    a, b = interactions[:, 0].astype(np.int64), interactions[:, -1].astype(np.int64)
    return np.asarray(np.minimum(a, b) << 32 | np.maximum(a, b), np.int64)


def has_repeats(values: np.ndarray) -> bool:
    """Whether a value occurs twice. It avoids `np.unique`, whose plain form takes 10 ms to import `numpy.ma`."""
    ordered = np.sort(values)
    return bool((ordered[1:] == ordered[:-1]).any())


def distinct(*lists: Interactions) -> Interactions:
    """The interactions of all lists, each where it first occurs."""
    interactions = stacked(*lists)
    return interactions[np.sort(np.unique(keys(interactions), return_index=True)[1])]


def is_among(interactions: Interactions, others: Interactions) -> NDArray[np.bool_]:
    """For each of the interactions, whether it is one of the others."""
    both = keys(stacked(interactions, others))
    wanted, known = both[: len(interactions)], np.sort(both[len(interactions) :])
    return np.searchsorted(known, wanted, "right") > np.searchsorted(known, wanted)


def without(interactions: Interactions, others: Interactions) -> Interactions:
    return interactions[~is_among(interactions, others)]


def singles_of(num_literals: int) -> Pairs:
    """Each literal as an interaction of its own."""
    return np.repeat(np.arange(num_literals, dtype=np.int32), 2).reshape(-1, 2)
