"""Bit matrices: two-dimensional arrays of 64-bit words whose rows are padded to whole vector blocks.

The solver keeps three kinds. `rows[r]` holds the literals of configuration r (variable v gives literals 2v and 2v+1).
`columns[l]` holds the rows that contain literal l. A pair matrix is symmetric, and `pairs[a]` holds a's partners.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.libcpp.vector import vector
from cython.cimports.sammy_fide.solver.kernels.native import (
    BLOCK,
    Bits,
    Wide,
    count_common,
    list_bits,
    popcount,
    put,
    random_word,
    vector_level,
    word,
)


def vector_path() -> str:
    """The instruction set in use."""
    return ("portable", "avx2", "avx512")[vector_level()]


def zeros(height: int, width: int) -> Any:
    """An empty matrix with room for `width` bits a row. Rows start on cache lines; untouched pages cost no memory."""
    words = max(1, -(-width // (64 * BLOCK))) * BLOCK
    memory = np.zeros(height * words + BLOCK, np.uint64)
    start = -memory.ctypes.data % 64 // 8
    return memory[start : start + height * words].reshape(height, words)


def transpose(matrix: word[:, ::1], width: cython.int) -> Any:
    """The first `width` bit columns of the matrix, as rows."""
    result = zeros(width, matrix.shape[0])
    target: word[:, ::1] = result
    tile = cython.declare(word[64])
    with cython.nogil:
        for top in range(0, matrix.shape[0], 64):
            for left in range(0, width, 64):
                seen: word = 0
                for i in range(64):
                    tile[i] = matrix[top + i, left >> 6] if top + i < matrix.shape[0] else 0
                    seen |= tile[i]
                if seen:
                    _transpose_tile(tile)
                    for i in range(min(64, width - left)):
                        target[left + i, top >> 6] = tile[i]
    return result


@cython.cfunc
@cython.nogil
@cython.exceptval(-1)
def _transpose_tile(tile: Bits) -> cython.int:
    """Transpose 64 x 64 bits by swapping ever smaller off-diagonal squares."""
    mask: word = ~cython.cast(word, 0) >> 32
    size: cython.int = 32
    while size:
        i: cython.int = 0
        while i < 64:
            swap: word = ((tile[i] >> size) ^ tile[i + size]) & mask
            tile[i] ^= swap << size
            tile[i + size] ^= swap
            i = (i + size + 1) & ~size
        size >>= 1
        mask ^= mask << size


def row_sizes(matrix: word[:, ::1]) -> Any:
    """The number of bits in each row."""
    result = np.zeros(matrix.shape[0], np.int64)
    sizes: Wide[::1] = result
    with cython.nogil:
        for i in range(matrix.shape[0]):
            row: Bits = cython.address(matrix[i, 0])
            sizes[i] = count_common(row, row, matrix.shape[1], 64 * matrix.shape[1])
    return result


def draw_pairs(matrix: word[:, ::1], limit: Wide, seed: word, first: cython.int = 0) -> Any:
    """The pairs a <= b of a pair matrix as an array of shape (k, 2): all, or about `limit` spread evenly at random.

    The matrix may be just the lines from literal `first` on.
    """
    sizes: Wide[::1] = row_sizes(matrix)
    total: Wide = np.sum(sizes)
    stride: cython.double = max(1.0, total / (2.0 * limit))
    found = cython.declare(vector[cython.int])
    partners = cython.declare(vector[cython.int])
    partners.resize(64 * matrix.shape[1])
    with cython.nogil:
        skip: Wide = _gap(stride, cython.address(seed))
        for a in range(matrix.shape[0]):
            row: Bits = cython.address(matrix[a, 0])
            if skip >= sizes[a]:
                skip -= sizes[a]
                continue
            listed: cython.bint = stride < 64
            if listed:
                list_bits(row, matrix.shape[1], partners.data())
            at: cython.int = 0
            before: Wide = 0
            while skip < sizes[a]:
                b: cython.int
                if listed:
                    b = partners[skip]
                else:
                    while before + popcount(row[at]) <= skip:
                        before += popcount(row[at])
                        at += 1
                    b = 64 * at + _nth_bit(row[at], skip - before)
                if first + a <= b:
                    found.push_back(first + a)
                    found.push_back(b)
                skip += 1 + _gap(stride, cython.address(seed))
            skip -= sizes[a]
    return to_array(found).reshape(-1, 2)


@cython.cfunc
@cython.nogil
@cython.exceptval(-1)
def _gap(stride: cython.double, state: Bits) -> Wide:
    """A random whole number with mean stride - 1."""
    scale: cython.double = 1.0 / 4294967296.0
    draw: word = random_word(state)
    return cython.cast(Wide, (draw >> 32) * scale * 2 * (stride - 1) + cython.cast(cython.uint, draw) * scale)


@cython.cfunc
@cython.nogil
@cython.exceptval(-1)
def _nth_bit(bits: word, n: Wide) -> cython.int:
    for _ in range(n):
        bits &= bits - 1
    return popcount(~bits & (bits - 1))


def pair_matrix(pairs: cython.int[:, ::1], num_literals: int) -> Any:
    """The pair matrix that holds just these pairs."""
    result = zeros(num_literals, num_literals)
    matrix: word[:, ::1] = result
    for i in range(pairs.shape[0]):
        put(cython.address(matrix[pairs[i, 0], 0]), pairs[i, 1])
        put(cython.address(matrix[pairs[i, 1], 0]), pairs[i, 0])
    return result


def copy_upper_half(pairs: word[:, ::1], half: word[:, ::1], start: cython.int, end: cython.int) -> None:
    """For these lines, copy each pair a <= b of a pair matrix to line a of an empty one."""
    with cython.nogil:
        for a in range(start, end):
            for k in range(a >> 6, pairs.shape[1]):
                half[a, k] = pairs[a, k]
            half[a, a >> 6] &= ~cython.cast(word, 0) << (a & 63)


def to_array(values: vector[cython.int]) -> Any:
    result = np.empty(values.size(), np.int32)
    view: cython.int[::1] = result
    for i in range(view.shape[0]):
        view[i] = values[i]
    return result
