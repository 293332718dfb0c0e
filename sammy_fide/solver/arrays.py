"""The array types that the solver passes around, and conversions between them. See `kernels.bits` for the layouts."""

import numpy as np
from numpy.typing import NDArray

from sammy_fide.solver.kernels.bits import zeros

Matrix = NDArray[np.uint64]
"""Rows, columns or a pair matrix."""

Pairs = NDArray[np.int32]
"""Shape (k, 2): two literals a line. Twice the same literal stands for that literal alone."""

Literals = NDArray[np.int32]

Clauses = NDArray[np.int32]
"""Flat: each clause's literals, then -1."""

NO_PAIRS: Pairs = np.empty((0, 2), np.int32)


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


def negations(rows: Matrix) -> Matrix:
    even = np.uint64(0x5555555555555555)
    return np.asarray((rows & even) << np.uint64(1) | (rows >> np.uint64(1)) & even, np.uint64)


def keys(pairs: Pairs) -> NDArray[np.int64]:
    """One number per pair, whichever literal comes first."""
    a, b = pairs[:, 0].astype(np.int64), pairs[:, 1].astype(np.int64)
    return np.asarray(np.minimum(a, b) << 32 | np.maximum(a, b), np.int64)


def has_repeats(values: NDArray[np.integer]) -> bool:
    """Not by `np.unique`, whose plain form takes 10 ms to import `numpy.ma`."""
    ordered = np.sort(values)
    return bool((ordered[1:] == ordered[:-1]).any())


def distinct(*lists: Pairs) -> Pairs:
    """The pairs of all lists, each where it first occurs."""
    pairs = np.concatenate(lists)
    return pairs[np.sort(np.unique(keys(pairs), return_index=True)[1])]


def without(pairs: Pairs, others: Pairs) -> Pairs:
    return pairs[~np.isin(keys(pairs), keys(others))]


def singles_of(num_literals: int) -> Pairs:
    return np.repeat(np.arange(num_literals, dtype=np.int32), 2).reshape(-1, 2)


def draw_seed(rng: np.random.Generator) -> int:
    return int(rng.integers(1 << 63))
