"""Find the pairs of literals that no row holds, and decide which of them are feasible."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from sammy_fide.verifier.cells import members, pack_columns
from sammy_fide.verifier.oracle import Oracle
from sammy_fide.verifier.packed import Indices, unpack

_BLOCK = 512  # literals transposed, or rows gathered, at a time; a multiple of 8
_FIRST_BATCH = 16  # rows


class PairSweep:
    """Goes through all pairs over some variables without ever storing them.

    The literals are sorted from rare to frequent, and each pair is handled from its rarer side. A rare literal has
    few rows to look through, and a frequent one meets the yet more frequent ones within its first few rows.
    """

    def __init__(self, variables: Sequence[int], holders: Sequence[int], rows: int, oracle: Oracle) -> None:
        """`holders` has the rows of each literal. Only the set `rows` counts, and those rows must be valid."""
        self._oracle, self._counted = oracle, list(members(rows))
        signed = [literal for variable in variables for literal in (variable, -variable)]
        signed.sort(key=lambda literal: (holders[literal] & rows).bit_count())
        self._literals = np.array(signed, np.int64)
        self._position = np.full(len(holders), -1, np.intp)
        self._position[self._literals] = np.arange(len(signed))

        self._columns = np.zeros((len(signed), _padded_bytes(rows.bit_length())), np.uint8)
        for column, literal in zip(self._columns, signed, strict=True):
            column[:] = np.frombuffer((holders[literal] & rows).to_bytes(len(column), "little"), np.uint8)
        self._rows = np.zeros((rows.bit_length(), _padded_bytes(len(signed))), np.uint8)
        for start in range(0, len(signed), _BLOCK):
            oracle.job.check()
            block = pack_columns(unpack(self._columns[start : start + _BLOCK])[:, : len(self._rows)])
            self._rows[:, start // 8 : start // 8 + block.shape[1]] = block

        self._random = np.random.default_rng(0)
        self._witnesses = np.zeros((_FIRST_BATCH, self._rows.shape[1]), np.uint8)  # solutions met on the way
        self._num_witnesses = 0

    def gaps(self) -> Iterator[tuple[int, NDArray[np.int64], NDArray[np.int64]]]:
        """Yield each literal with its partners in pairs that no row holds: the feasible ones, and the infeasible."""
        for index, literal in enumerate(self._literals.tolist()):
            self._oracle.job.check()
            unmet = self._unmet(index)
            if len(unmet):
                feasible = self._feasible(index, unmet)
                yield literal, self._literals[unmet[feasible]], self._literals[unmet[~feasible]]

    def cells(self, literals: Sequence[int]) -> NDArray[np.bool_]:
        """A table of rows by these literals: the rows that count, and then the solutions that `gaps` has met.

        Once `gaps` has run to its end, these rows hold every feasible pair.
        """
        rows = np.concatenate([self._rows[self._counted], self._witnesses[: self._num_witnesses]])
        return unpack(rows)[:, self._position[list(literals)]]

    def _unmet(self, index: int) -> Indices:
        """The later literals, of other variables, that share no row with this one."""
        first_word = index // 64
        wanted = np.zeros(self._rows.shape[1] * 8, np.bool_)
        wanted[index + 1 : len(self._literals)] = True
        wanted[self._position[-self._literals[index]]] = False
        unmet = np.packbits(wanted, bitorder="little").view(np.uint64)[first_word:]

        # Looking at one more row costs about as much as comparing two columns. Do whichever is left fewer times.
        rows, words = np.flatnonzero(unpack(self._columns[index])), self._rows.view(np.uint64)
        stride = 1 + len(rows) // _FIRST_BATCH  # neighbouring rows are often alike, so spread each batch out
        offset = 0
        while offset < stride and int(np.bitwise_count(unmet).sum()) > min(offset * _FIRST_BATCH, len(rows) // 2):
            unmet &= ~np.bitwise_or.reduce(words[rows[offset::stride], first_word:], axis=0)
            offset += 1
        partners = np.flatnonzero(unpack(unmet)) + 64 * first_word
        if offset == stride or not len(partners):
            return partners
        columns = self._columns.view(np.uint64)
        blocks = np.array_split(partners, 1 + len(partners) // _BLOCK)
        met: NDArray[np.bool_] = np.concatenate([(columns[block] & columns[index]).any(axis=1) for block in blocks])
        return partners[~met]

    def _feasible(self, index: int, partners: Indices) -> NDArray[np.bool_]:
        """Which of these partners some solution holds together with the literal. For a complete sample: none."""
        literal = int(self._literals[index])
        feasible = np.zeros(len(partners), np.bool_)
        if not self._columns[index].any() and not self._oracle.allows([literal]):
            return feasible
        undecided = np.arange(len(partners))
        if self._num_witnesses:
            excluded = [-implied for implied in self._oracle.implied([literal])]
            undecided = undecided[~np.isin(self._literals[partners], excluded)]
        witnesses = self._witnesses_with(index)
        while len(undecided):
            held = next(witnesses, None)
            if held is None:
                held = self._new_witness(literal, self._literals[partners[undecided]])
            if held is None:
                break
            found = unpack(held)[partners[undecided]]
            feasible[undecided[found]] = True
            undecided = undecided[~found]
        return feasible

    def _witnesses_with(self, index: int) -> Iterator[NDArray[np.uint8]]:
        """What the solutions so far hold together with this literal, in batches of growing size."""
        known = self._witnesses[: self._num_witnesses]
        holding = np.flatnonzero(known[:, index // 8] & (1 << index % 8))[::-1]
        start, size = 0, _FIRST_BATCH
        while start < len(holding):
            yield np.bitwise_or.reduce(known[holding[start : start + size]], axis=0)
            start, size = start + size, min(2 * size, _BLOCK)

    def _new_witness(self, literal: int, partners: NDArray[np.int64]) -> NDArray[np.uint8] | None:
        """Find and keep a solution that holds the literal and one of the partners. Returns its packed row, or None."""
        if self._num_witnesses:  # the sample is incomplete, so make each further solution settle many pairs
            self._oracle.prefer(self._random.permutation(self._literals).tolist())
            self._oracle.prefer(self._random.permutation(partners).tolist())
        solution = self._oracle.solution_with_any([literal], partners.tolist())
        if solution is None:
            return None
        if self._num_witnesses == len(self._witnesses):
            self._witnesses = np.concatenate([self._witnesses, np.zeros_like(self._witnesses)])
        values = np.array(solution[: len(self._position) // 2])
        held = np.packbits(values[np.abs(self._literals) - 1] == self._literals, bitorder="little")
        self._witnesses[self._num_witnesses, : len(held)] = held
        self._num_witnesses += 1
        return held


def _padded_bytes(bits: int) -> int:
    return (bits + 63) // 64 * 8
