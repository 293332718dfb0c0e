"""The given rows that will not change any more, for choosing among the repairs of another."""

import numpy as np
from numpy.typing import NDArray

from sammy_fide.solver.interactions import Literals


class SettledRows:
    """Rows as packed sets of their concrete literals. `concrete` has a flag for each literal."""

    def __init__(self, concrete: NDArray[np.bool_], capacity: int) -> None:
        self._concrete = concrete
        self._rows = np.zeros((capacity, (len(concrete) + 7) // 8), np.uint8)
        self._count = 0

    def add(self, row: Literals) -> None:
        self._rows[self._count] = self._packed(row)
        self._count += 1

    def prefers(self, row: Literals, other: Literals) -> bool:
        """Whether `row` has more pairs that no settled row has than `other` does.

        Both give values to the same cells.
        """
        differing = (row != other) & self._concrete[row]
        return self._new_pairs(row, row[differing]) > self._new_pairs(other, other[differing])

    def _new_pairs(self, row: Literals, literals: Literals) -> int:
        """The number of the row's pairs that include one of `literals` and that no settled row has."""
        partners, count = self._packed(row), 0
        for literal in set(literals.tolist()):
            byte, bit = literal >> 3, np.uint8(1 << (literal & 7))
            partners[byte] &= ~bit
            seen = np.bitwise_or.reduce(self._rows[self._rows[:, byte] & bit > 0], axis=0)
            count += int(np.bitwise_count(partners & ~seen).sum())
        return count

    def _packed(self, row: Literals) -> NDArray[np.uint8]:
        held = np.zeros(len(self._concrete), np.bool_)
        held[row] = True
        return np.packbits(held & self._concrete, bitorder="little")
