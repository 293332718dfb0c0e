"""Count the feasible and the covered interactions of three or more choices, without ever storing them."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice

import numpy as np

from sammy_fide.verifier.merging import Merged
from sammy_fide.verifier.oracle import Oracle
from sammy_fide.verifier.packed import Indices, PairSet, Words, pack, positions


@dataclass
class Count:
    """`missing` has the first interactions found that are feasible but not covered."""

    feasible: int = 0
    covered: int = 0
    missing: list[list[int]] = field(default_factory=list)


class TupleSweep:
    """The interactions that begin with a prefix of all but two columns are the pairs within the prefix's rows.

    The rows are the sample's, followed by witnesses: solutions that hold something feasible which the sample lacks.
    The strengths are swept in rising order, and after each, the rows hold every feasible interaction of that strength.
    So an interaction is infeasible if it has a shorter part that no row holds, and only the others that no row holds
    are put to the SAT solver. For a complete sample it refutes them all.

    Columns are taken in rising order, that is from rare to frequent: a prefix has few rows or few later columns.
    """

    def __init__(self, merged: Merged, sample_size: int, oracle: Oracle, most_listed: int) -> None:
        """The first `sample_size` rows are the sample's. With the others, they must hold every feasible pair."""
        self._merged, self._sample_size, self._oracle, self._most_listed = merged, sample_size, oracle, most_listed
        self._literals = np.array([members[0] for members in merged.classes], np.int64)
        self._store, self._size = pack(merged.cells), len(merged.cells)
        self._random = np.random.default_rng(0)

        columns = np.arange(len(self._literals))
        self._later = np.zeros((len(columns), self._store.shape[1]), np.uint64)  # feasible partners, from there on
        for column in columns.tolist():
            oracle.job.check()
            self._later[column] = np.bitwise_or.reduce(self._rows_with([column])[0], axis=0) & pack(columns > column)

        self._weights = np.array([len(members) for members in merged.classes], np.int64)
        self._weight_bits = [
            pack(self._weights >> bit & 1 == 1) for bit in range(int(self._weights.max(initial=0)).bit_length())
        ]

    def count(self, strength: int) -> Count:
        """Count the interactions of this strength. The lower strengths are swept first, for their witnesses."""
        for length in range(3, strength + 1):
            count = Count()
            self._visit([], self._merged.ways_without_columns(length), count)
        return count

    def _visit(self, prefix: list[int], ways: list[int], count: Count) -> None:
        """Add to `count` all interactions that begin with a feasible prefix of columns.

        The prefix alone stands for `ways[k]` interactions of length k, as its columns have several names.
        """
        self._oracle.job.check()
        length = len(ways) - 1
        rows, own = self._rows_with(prefix)
        later = np.bitwise_or.reduce(rows, axis=0)
        if prefix:
            later &= self._later[prefix[-1]]
        columns = positions(later)
        self._record(count, ways[length], 0 if own else ways[length], iter([prefix]), length)
        if len(prefix) < length - 2:
            for column in columns.tolist():
                self._visit([*prefix, column], self._merged.ways_with(ways, column), count)
            return

        def ways_with_one_of(chosen: Indices) -> int:
            sizes = self._weights[chosen]
            return ways[length - 1] * int(sizes.sum()) + ways[length - 2] * int(sizes @ (sizes - 1) // 2)

        lacking = positions(later & ~np.bitwise_or.reduce(rows[:own], axis=0)) if own < len(rows) else columns[:0]
        singles = ([*prefix, column] for column in lacking.tolist())
        self._record(count, ways_with_one_of(columns), len(lacking) and ways_with_one_of(lacking), singles, length)

        possible = PairSet(columns, self._later[columns] & later)
        unmet = possible.outside(rows[:own])
        infeasible = self._infeasible(prefix, unmet.outside(rows[own:]))
        refuted = self._weigh(infeasible)
        feasible, missing = self._weigh(possible) - refuted, self._weigh(unmet) - refuted
        each = ways[length - 2]
        self._record(count, each * feasible, each * missing, _difference(prefix, unmet, infeasible), length)

    def _record(self, count: Count, feasible: int, missing: int, examples: Iterator[list[int]], length: int) -> None:
        count.feasible += feasible
        count.covered += feasible - missing
        if missing and (room := self._most_listed - len(count.missing)):
            spelt = (found for columns in examples for found in self._merged.interactions(columns, length))
            count.missing += islice(spelt, room)

    def _rows_with(self, columns: list[int]) -> tuple[Words, int]:
        """The rows that hold all the columns, and how many of those rows, which come first, are the sample's."""
        cells, held = self._store[: self._size].view(np.uint8), np.ones(self._size, np.uint8)
        for column in columns:
            held &= cells[:, column // 8] >> column % 8
        numbers = held.view(np.bool_).nonzero()[0]
        return self._store.take(numbers, axis=0), int(numbers.searchsorted(self._sample_size))

    def _weigh(self, pairs: PairSet) -> int:
        """The number of pairs of literals that these pairs of columns stand for."""
        if not pairs:
            return 0
        weights = self._weights[pairs.lines]
        return sum(
            int(weights @ np.bitwise_count(pairs.partners & mask).sum(axis=1, dtype=np.int64)) << bit
            for bit, mask in enumerate(self._weight_bits)
        )

    def _infeasible(self, prefix: list[int], unmet: PairSet) -> PairSet:
        """Of the pairs that no row holds with the prefix, return the ones that no solution does.

        Each other gets a witness.
        """
        doubtful = unmet
        if len(prefix) > 1:  # for a single column, `_later` has done this
            for left_out in prefix:
                if doubtful:
                    doubtful = doubtful.inside(self._rows_with([c for c in prefix if c != left_out])[0])
        known = self._size
        for column, partners in zip(doubtful.lines.tolist(), doubtful.partners, strict=True):
            fresh = self._store[known : self._size]
            holding = fresh[fresh.view(np.uint8)[:, column // 8] >> column % 8 & 1 == 1]
            self._settle([*prefix, column], partners & ~np.bitwise_or.reduce(holding, axis=0))
        return unmet.outside(self._store[known : self._size])

    def _settle(self, columns: list[int], partners: Words) -> None:
        """Add witnesses until each partner is in a witness with the columns, or is shown to be infeasible with them."""
        given = self._literals[columns].tolist()
        open_columns = positions(partners)
        if not len(open_columns):
            return
        implied = set(self._oracle.implied(given))
        open_columns = open_columns[[-literal not in implied for literal in self._literals[open_columns].tolist()]]
        while len(open_columns):
            wanted = self._literals[open_columns]
            solution = self._oracle.solution_with_any(given, wanted.tolist())
            if solution is None:
                return
            held = np.array(solution)[np.abs(self._literals) - 1] == self._literals
            self._add_witness(pack(held))
            open_columns = open_columns[~held[open_columns]]
            # The sample is incomplete, so make each further solution settle much.
            self._oracle.prefer(self._random.permutation(self._literals).tolist())
            self._oracle.prefer(self._random.permutation(self._literals[open_columns]).tolist())

    def _add_witness(self, row: Words) -> None:
        if self._size == len(self._store):
            self._store = np.concatenate([self._store, np.zeros_like(self._store)])
        self._store[self._size] = row
        self._size += 1


def _difference(prefix: list[int], pairs: PairSet, excepted: PairSet) -> Iterator[list[int]]:
    """The prefix with each of the pairs but the excepted ones."""
    exceptions = dict(zip(excepted.lines.tolist(), excepted.partners, strict=True))
    for column, partners in zip(pairs.lines.tolist(), pairs.partners, strict=True):
        for partner in positions(partners & ~exceptions.get(column, np.uint64(0))).tolist():
            yield [*prefix, column, partner]
