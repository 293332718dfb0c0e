"""Bit matrices as NumPy arrays, in the layouts that `kernels.bits` describes.

Variable v has the literals 2v (selected) and 2v + 1 (deselected), so `literal ^ 1` is a literal's negation.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from sammy_fide.solver.kernels import bits

Matrix = NDArray[np.uint64]
"""Lines of bits: rows (sets of literals), columns (sets of rows), or a pair matrix (each literal's partners)."""

# The compiled functions, with the types that Cython's own annotations hide.
zeros: Callable[[int, int], Matrix] = bits.zeros
transpose: Callable[[Matrix, int], Matrix] = bits.transpose
row_sizes: Callable[[Matrix], NDArray[np.int64]] = bits.row_sizes
pair_matrix: Callable[[NDArray[np.int32], int], Matrix] = bits.pair_matrix


def unpack(matrix: Matrix, width: int) -> NDArray[np.bool_]:
    """The first `width` bits of each line, as Booleans."""
    return np.unpackbits(matrix.view(np.uint8), axis=-1, count=width, bitorder="little").view(np.bool_)


def pack(table: NDArray[np.bool_]) -> Matrix:
    matrix = zeros(*table.shape)
    matrix.view(np.uint8)[:, : -(-table.shape[1] // 8)] = np.packbits(table, axis=1, bitorder="little")
    return matrix


def literals_of(row: Matrix) -> NDArray[np.int32]:
    """The literals that one row holds."""
    return np.flatnonzero(unpack(row, 64 * len(row))).astype(np.int32)


def negations(rows: Matrix) -> Matrix:
    """For each row, the negations of the literals that it holds."""
    even = np.uint64(0x5555555555555555)
    return np.asarray((rows & even) << np.uint64(1) | (rows >> np.uint64(1)) & even, np.uint64)
