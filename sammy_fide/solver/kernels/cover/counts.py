"""Which pairs a set of rows covers, and how often. Nothing here stores a count per pair."""

from typing import Any

import cython
import numpy as np
from cython.cimports.libc.string import memset
from cython.cimports.libcpp.vector import vector
from cython.cimports.sammy_fide.solver.kernels.native import (
    BLOCK,
    Bits,
    Ints,
    Wide,
    count_common,
    drop,
    holding_all,
    list_bits,
    lowest,
    tally_block,
    word,
)

BATCH = cython.declare(cython.int, 32)


def remove_covered(
    pairs: word[:, ::1], rows: word[:, ::1], columns: word[:, ::1], times: cython.int, part: int, parts: int
) -> None:
    """Clear the pairs that at least `times` (1 to 3) rows cover, in the lines of every `parts`-th variable.

    Not every `parts`-th line: positive literals are mostly rare, and cost far less than negative ones.
    """
    holders = cython.declare(vector[cython.int])
    holders.resize(64 * columns.shape[1])
    literal: cython.int = 2 * part
    step: cython.int = 2 * parts - 1
    if rows.shape[0] == 0:
        return
    with cython.nogil:
        while literal < pairs.shape[0]:
            count: cython.int = -1
            for index in range(pairs.shape[1] // BLOCK):
                at: cython.int = index * BLOCK
                block: Bits = cython.address(pairs[literal, at])
                bits: word = 0
                for k in range(BLOCK):
                    bits |= block[k]
                if bits:
                    if count < 0:
                        count = list_bits(cython.address(columns[literal, 0]), columns.shape[1], holders.data())
                    sweep_block(block, at, literal, holders.data(), count, times, rows, columns)
            literal += step if literal & 1 else 1


def sweep_block(
    block: Bits,
    at: cython.int,
    literal: cython.int,
    holders: Ints,
    count: cython.int,
    times: cython.int,
    rows: word[:, ::1],
    columns: word[:, ::1],
) -> cython.int:
    """Go through the literal's rows while that pays, then ask the columns about each partner that is left."""
    seen = cython.declare(word[24])
    memset(seen, 0, cython.sizeof(seen))
    lines: Wide = columns.shape[1] // BLOCK
    left: cython.int = 64 * BLOCK
    done: cython.int = 0
    while done < count and left:
        before: cython.int = left
        batch: cython.int = min(BATCH, count - done)
        left = tally_block(seen, block, times, cython.address(rows[0, at]), rows.shape[1], holders + done, batch)
        done += batch
        if (before - left) * lines < 4 * BATCH and left * lines < 2 * (count - done):
            break
    own: Bits = cython.address(columns[literal, 0])
    for k in range(BLOCK):
        block[k] &= ~seen[(times - 1) * BLOCK + k]
        bits: word = block[k] if done < count else 0
        while bits:
            other: Bits = cython.address(columns[64 * (at + k) + lowest(bits), 0])
            if count_common(own, other, columns.shape[1], times) >= times:
                drop(block + k, lowest(bits))
            bits &= bits - 1


def cover_counts(interactions: cython.int[:, ::1], columns: word[:, ::1], limit: cython.long = 1 << 30) -> Any:
    """How many rows hold each interaction. Counts from `limit` up are not exact."""
    result = np.empty(interactions.shape[0], np.int32)
    counts: cython.int[::1] = result
    last: cython.int = interactions.shape[1] - 1
    words: cython.long = columns.shape[1]
    scratch = cython.declare(vector[word])
    scratch.resize(words)
    with cython.nogil:
        for i in range(interactions.shape[0]):
            literals: Ints = cython.address(interactions[i, 0])
            rows: Bits = holding_all(cython.address(columns[0, 0]), words, literals, max(1, last), scratch.data())
            counts[i] = count_common(rows, cython.address(columns[literals[last], 0]), words, limit)
    return result


def cover_weights(pairs: cython.int[:, ::1], columns: word[:, ::1], weights: cython.double[::1]) -> Any:
    """For each pair, the total weight of the rows that hold it. Totals from 1 up are not exact."""
    result = np.empty(pairs.shape[0], np.float64)
    totals: cython.double[::1] = result
    with cython.nogil:
        for i in range(pairs.shape[0]):
            total: cython.double = 0
            for at in range((weights.shape[0] + 63) // 64):
                bits: word = columns[pairs[i, 0], at] & columns[pairs[i, 1], at]
                while bits and total < 1:
                    total += weights[64 * at + lowest(bits)]
                    bits &= bits - 1
            totals[i] = total
    return result


def first_holders(pairs: cython.int[:, ::1], columns: word[:, ::1]) -> Any:
    """For each pair, the first row that holds it, or -1."""
    result = np.full(pairs.shape[0], -1, np.int32)
    holders: cython.int[::1] = result
    with cython.nogil:
        for i in range(pairs.shape[0]):
            for at in range(columns.shape[1]):
                bits: word = columns[pairs[i, 0], at] & columns[pairs[i, 1], at]
                if bits:
                    holders[i] = 64 * at + lowest(bits)
                    break
    return result
