"""The array types that the solver passes around, and conversions between them. See `kernels.bits` for the layouts."""

import numpy as np
from numpy.typing import NDArray

from sammy_fide.solver.kernels.bits import zeros
from sammy_fide.solver.kernels.cover.counts import cover_counts

Matrix = NDArray[np.uint64]
"""Rows, columns or a pair matrix."""

Interactions = NDArray[np.int32]
"""Shape (k, width): the literals of one interaction a line. A shorter one repeats its last literal."""

Pairs = NDArray[np.int32]
"""Interactions of width 2."""

Literals = NDArray[np.int32]

Clauses = NDArray[np.int32]
"""Flat: each clause's literals, then -1."""

NO_PAIRS: Pairs = np.empty((0, 2), np.int32)
"""Also no interactions of any other width, for the functions here."""


def unpack(matrix: Matrix, width: int) -> NDArray[np.bool_]:
    return np.unpackbits(matrix.view(np.uint8), axis=-1, count=width, bitorder="little").view(np.bool_)


def pack(table: NDArray[np.bool_]) -> Matrix:
    matrix: Matrix = zeros(*table.shape)
    matrix.view(np.uint8)[:, : -(-table.shape[1] // 8)] = np.packbits(table, axis=1, bitorder="little")
    return matrix


def from_signed(signed: NDArray[np.int32]) -> NDArray[np.int32]:
    """Literals that are signed as in DIMACS, with variable v as v - 1. A 0, which closes a clause, becomes -1."""
    return np.where(signed == 0, -1, 2 * (np.abs(signed) - 1) + (signed < 0)).astype(np.int32)


def literals_of(row: Matrix) -> Literals:
    return np.flatnonzero(unpack(row, 64 * len(row))).astype(np.int32)


def holds(matrix: Matrix, pairs: Pairs) -> NDArray[np.bool_]:
    """Which of the pairs are in the pair matrix."""
    words = matrix[pairs[:, 0], pairs[:, 1] >> 6]
    return np.asarray(words >> (pairs[:, 1] & 63).astype(np.uint64) & np.uint64(1), np.bool_)


def unheld(interactions: Interactions, columns: Matrix) -> Interactions:
    """Those that none of the rows with these columns holds."""
    return np.compress(cover_counts(interactions, columns, 1) == 0, interactions, axis=0)


def negations(rows: Matrix) -> Matrix:
    even = np.uint64(0x5555555555555555)
    return np.asarray((rows & even) << np.uint64(1) | (rows >> np.uint64(1)) & even, np.uint64)


def widened(interactions: Interactions, width: int) -> Interactions:
    """The same interactions, with their last literal repeated."""
    if not len(interactions):
        return np.empty((0, width), np.int32)
    assert interactions.shape[1] <= width
    return np.ascontiguousarray(interactions[:, np.minimum(np.arange(width), interactions.shape[1] - 1)], np.int32)


def stacked(*lists: Interactions) -> Interactions:
    """One list, as wide as the widest that is not empty."""
    width = max((own.shape[1] for own in lists if len(own)), default=lists[0].shape[1] if lists else 1)
    return np.concatenate([own if own.shape[1] == width else widened(own, width) for own in (*lists, NO_PAIRS)])


def keys(interactions: Interactions) -> np.ndarray:
    """One value for each, whichever literal comes first. Values of lists of the same width can be compared."""
    if interactions.shape[1] > 2:
        ordered = np.ascontiguousarray(np.sort(interactions, axis=1))
        return ordered.view(np.dtype((np.void, ordered.itemsize * ordered.shape[1]))).ravel()
    a, b = interactions[:, 0].astype(np.int64), interactions[:, -1].astype(np.int64)
    return np.asarray(np.minimum(a, b) << 32 | np.maximum(a, b), np.int64)


def has_repeats(values: np.ndarray) -> bool:
    """Not by `np.unique`, whose plain form takes 10 ms to import `numpy.ma`."""
    ordered = np.sort(values)
    return bool((ordered[1:] == ordered[:-1]).any())


def distinct(*lists: Interactions) -> Interactions:
    """The interactions of all lists, each where it first occurs."""
    interactions = stacked(*lists)
    return interactions[np.sort(np.unique(keys(interactions), return_index=True)[1])]


def is_among(interactions: Interactions, others: Interactions) -> NDArray[np.bool_]:
    both = keys(stacked(interactions, others))
    wanted, known = both[: len(interactions)], np.sort(both[len(interactions) :])
    return np.searchsorted(known, wanted, "right") > np.searchsorted(known, wanted)


def without(interactions: Interactions, others: Interactions) -> Interactions:
    return interactions[~is_among(interactions, others)]


def singles_of(num_literals: int) -> Pairs:
    return np.repeat(np.arange(num_literals, dtype=np.int32), 2).reshape(-1, 2)


def draw_seed(rng: np.random.Generator) -> int:
    return int(rng.integers(1 << 63))
