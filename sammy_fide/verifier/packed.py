"""Rows as bits in 64-bit words, and which pairs of columns they hold together."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Indices = NDArray[np.intp]
Words = NDArray[np.uint64]

_WORDS_PER_STEP = 1 << 19  # looked up at a time, which should fit the processor's cache
_LEAST_GROUPS = 4  # of rows in a step, so that looking for finished lines costs less than the step


def pack(cells: NDArray[np.bool_]) -> Words:
    """The last axis as bits, padded with zeros."""
    packed = np.zeros((*cells.shape[:-1], (cells.shape[-1] + 63) // 64 * 8), np.uint8)
    packed[..., : (cells.shape[-1] + 7) // 8] = np.packbits(cells, axis=-1, bitorder="little")
    return packed.view(np.uint64)


def unpack(packed: Words | NDArray[np.uint8]) -> NDArray[np.bool_]:
    return np.unpackbits(packed.view(np.uint8), axis=-1, bitorder="little").view(np.bool_)


def positions(words: Words) -> Indices:
    """The set bits of one line, ascending."""
    return unpack(words).nonzero()[0]


@dataclass(frozen=True)
class PairSet:
    """Pairs of columns: `lines[i]` goes with each column whose bit is set in `partners[i]`."""

    lines: Indices
    partners: Words

    def __bool__(self) -> bool:
        """Whether there is a pair. The methods return no empty lines, so counting lines is enough."""
        return bool(len(self.lines))

    def within(self, mask: Words) -> "PairSet":
        """The pairs whose second column is in the mask."""
        partners = self.partners & mask
        kept = partners.any(axis=1)
        return PairSet(self.lines[kept], partners[kept])

    def outside(self, rows: Words) -> "PairSet":
        """The pairs that none of these rows holds. Most lines are finished by the first rows, and then cost nothing."""
        rest, start = self, 0
        while rest and start < len(rows):
            # A table of 2^size unions pays off only if about as many lines look into it.
            size = min(8, len(rest.lines).bit_length())
            stop = start + size * max(_LEAST_GROUPS, _WORDS_PER_STEP // rest.partners.size)
            rest, start = rest.within(~_met(rows[start:stop], rest.lines, size)), stop
        return rest

    def inside(self, rows: Words) -> "PairSet":
        """The pairs that one of these rows holds."""
        rest = self.outside(rows)
        mask = np.full_like(self.partners, ~np.uint64(0))
        mask[np.searchsorted(self.lines, rest.lines)] = ~rest.partners
        return self.within(mask)


def _met(rows: Words, lines: Indices, size: int) -> Words:
    """For each of `lines`, the union of the rows that hold it.

    This is a Boolean matrix product by the method of the Four Russians. The rows are cut into groups of `size`, and
    each group gets a table with the unions of all its subsets. A column's bits in a group are its key to that table.
    """
    groups, width = -(-len(rows) // size), rows.shape[1]
    grouped = np.zeros((size, groups, width), np.uint64)
    grouped.reshape(-1, width)[: len(rows)] = rows
    # Each cell is a byte of 0 or 1, so shifting whole words by up to 7 keeps every bit in its byte.
    shifted = unpack(grouped).view(np.uint64) << np.arange(size, dtype=np.uint64)[:, None, None]
    keys = np.bitwise_or.reduce(shifted, axis=0).view(np.uint8).take(lines, axis=1)

    unions = np.zeros((1 << size, groups, width), np.uint64)
    for bit in range(size):
        np.bitwise_or(unions[: 1 << bit], grouped[bit], out=unions[1 << bit : 2 << bit])
    places = keys.astype(np.intp) * groups + np.arange(groups)[:, None]
    met: Words = np.bitwise_or.reduce(unions.reshape(-1, width).take(places, axis=0), axis=0)
    return met
