"""A sample as sets of rows: for each literal, the rows that hold it."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from sammy_fide.model.formula import Formula
from sammy_fide.model.sample import Sample
from sammy_fide.verifier.oracle import Job

_BLOCK = 512  # rows unpacked at a time; a multiple of 8


class Cells:
    """The cells of a sample, matched to a formula's literals by name.

    `holders` is indexed by literal, a negative one counting from the end. An undecided cell holds neither literal.
    A row holds both if it gives two names of one variable different values.
    """

    def __init__(self, formula: Formula, sample: Sample, job: Job) -> None:
        self.all_rows = (1 << len(sample)) - 1
        self.holders = [0] * (2 * formula.num_variables + 1)
        self.unknown_features = tuple(name for name in sample.features if name not in formula.features)

        selected = np.zeros((len(sample.features), (len(sample) + 7) // 8), np.uint8)
        decided = np.zeros_like(selected)
        for start in range(0, len(sample), _BLOCK):
            job.check()
            place = np.s_[:, start // 8 : (start + _BLOCK) // 8]
            selected[place] = pack_columns(sample.selected(start, start + _BLOCK))
            decided[place] = pack_columns(sample.decided(start, start + _BLOCK))
        for name, on, known in zip(sample.features, selected, decided, strict=True):
            if literal := formula.features.get(name):
                self.holders[literal] |= as_set(on & known)
                self.holders[-literal] |= as_set(~on & known)

    def undecided(self, variable: int) -> int:
        return self.all_rows ^ (self.holders[variable] | self.holders[-variable])

    def choices(self, row: int) -> list[int]:
        """The literals that one row holds."""
        bit, top = 1 << row, len(self.holders) // 2
        return [literal for literal in range(-top, top + 1) if self.holders[literal] & bit]


def pack_columns(cells: NDArray[np.bool_] | NDArray[np.uint8]) -> NDArray[np.uint8]:
    """`packbits(cells.T)` for cells of 0 and 1. Packing first leaves an eighth of the bytes to transpose."""
    packed = np.zeros(((len(cells) + 7) // 8, cells.shape[1]), np.uint8)
    for bit in range(8):
        part = cells[bit::8].view(np.uint8)
        packed[: len(part)] |= part * np.uint8(1 << bit)
    return packed.T


def as_set(packed: NDArray[np.uint8]) -> int:
    """Packed bits as a set of rows."""
    return int.from_bytes(packed.tobytes(), "little")


def members(bits: int) -> Iterator[int]:
    """The positions of the set bits, ascending."""
    packed = np.frombuffer(bits.to_bytes((bits.bit_length() + 7) // 8, "little"), np.uint8)
    return iter(np.flatnonzero(np.unpackbits(packed, bitorder="little")).tolist())
