"""The tally at strength 2, which knows every wanted pair without a count for any.

Two bit matrices mark the pairs that no row and that just one row covers. When a row loses a literal, only that
literal's pairs within the row can change state, and one fold over the rows that still hold it sorts them into "never"
and "once". When a row gains a literal, the matrices alone tell. With `listed`, `wanted` and the weights' own matrix
that is five bits a pair. A pair (l, l) stands for the single literal.

`wanted` is borrowed and only read, so walks on several threads share it. `weights` is changed, and serves one tally.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.sammy_fide.solver.kernels.improve.tally import Tally
from cython.cimports.sammy_fide.solver.kernels.improve.weights import PairWeights
from cython.cimports.sammy_fide.solver.kernels.native import (
    Bits,
    Ints,
    Wide,
    drop,
    first_common,
    fold_rows,
    has,
    list_bits,
    list_both,
    put,
    random_below,
)

from sammy_fide.solver.kernels.bits import zeros


@cython.final
@cython.cclass
class PairTally(Tally):
    weights: PairWeights

    def __init__(self, wanted: Any, rows: Any, weights: PairWeights) -> None:
        super().__init__(rows, len(wanted))
        self.wanted, self.weights, self.words = wanted, weights, wanted.shape[1]
        self.sole, self.open, self.listed = (zeros(len(wanted), len(wanted)) for _ in range(3))
        self.picked.resize(2)
        self.open_count.resize(self.num_literals)
        self.holders.resize(self.size)
        self.partners.resize(self.num_literals)
        self.mask.resize(self.words)
        self.never.resize(self.words)
        self.single.resize(self.words)
        with cython.nogil:
            for a in range(self.num_literals):
                self._fold(a, cython.address(self.wanted[a, 0]))
                for i in range(list_bits(self.never.data(), self.words, self.partners.data())):
                    if a <= self.partners[i]:
                        self._uncover(a, self.partners[i])
                for i in range(list_bits(self.single.data(), self.words, self.partners.data())):
                    if a <= self.partners[i]:
                        self._set_sole(-1, a, self.partners[i], True)

    def raised(self) -> Any:
        return self.weights.raised_pairs()

    def open_pairs(self) -> Any:
        """A view of the matrix of uncovered pairs."""
        return np.asarray(self.open)

    def remove_row(self, r: cython.int) -> None:
        """Remove row r. No pair has a count of rows, so the last row can move into its place as it is."""
        last: cython.int = self.size - 1
        with cython.nogil:
            for literal in range(self.num_literals):
                if has(cython.address(self.rows[r, 0]), literal):
                    self.take(r, literal)
            for literal in range(self.num_literals):
                if has(cython.address(self.rows[last, 0]), literal):
                    drop(cython.address(self.columns[literal, 0]), last)
                    put(cython.address(self.columns[literal, 0]), r)
            self.rows[r, :] = self.rows[last, :]
            self.loss[:, r] = self.loss[:, last]
        self.size = last

    def _credit(self, r: cython.int, a: cython.int, b: cython.int, weight: cython.int) -> cython.int:
        self.loss[a >> 1, r] += weight
        if a != b:
            self.loss[b >> 1, r] += weight

    def _uncover(self, a: cython.int, b: cython.int) -> cython.int:
        put(cython.address(self.open[a, 0]), b)
        put(cython.address(self.open[b, 0]), a)
        self.open_count[a] += 1
        self.open_count[b] += 1
        self.missing += self.weights.multiplicity(a, b)
        a, b = min(a, b), max(a, b)
        if not has(cython.address(self.listed[a, 0]), b):
            put(cython.address(self.listed[a, 0]), b)
            self.open_list.push_back((cython.cast(Wide, a) << 32) + b)

    def _set_sole(self, r: cython.int, a: cython.int, b: cython.int, sole: cython.bint) -> cython.int:
        """Note that row r has become, or ceased to be, the pair's only cover. An r of -1 is the row that holds it."""
        self.ticks += 12
        if r < 0:
            r = first_common(cython.address(self.columns[a, 0]), cython.address(self.columns[b, 0]))
        if sole:
            put(cython.address(self.sole[a, 0]), b)
            put(cython.address(self.sole[b, 0]), a)
            return self._credit(r, a, b, self.weights.get(a, b))
        drop(cython.address(self.sole[a, 0]), b)
        drop(cython.address(self.sole[b, 0]), a)
        return self._credit(r, a, b, -self.weights.get(a, b))

    def _fold(self, literal: cython.int, wanted: Bits) -> cython.int:
        """Sort the wanted partners of the literal into `never` and `single`, by how many rows they share with it."""
        count: cython.int = list_bits(
            cython.address(self.columns[literal, 0]), self.columns.shape[1], self.holders.data()
        )
        self.ticks += 20 + count + min(count, 64) * self.words // 16
        rows: Bits = cython.address(self.rows[0, 0])
        holders: Ints = self.holders.data()
        fold_rows(self.never.data(), self.single.data(), wanted, self.words, rows, self.rows.shape[1], holders, count)

    def take(self, r: cython.int, literal: cython.int) -> cython.int:
        row: Bits = cython.address(self.rows[r, 0])
        assert has(row, literal), "the row lacks the literal"
        if literal < self.num_literals:
            mask: Bits = self.mask.data()
            wanted: Bits = cython.address(self.wanted[literal, 0])
            for i in range(self.words):
                mask[i] = wanted[i] & row[i]
            drop(cython.address(self.columns[literal, 0]), r)
            self._fold(literal, mask)
            for i in range(list_bits(self.never.data(), self.words, self.partners.data())):
                self._set_sole(r, literal, self.partners[i], False)
                self._uncover(literal, self.partners[i])
            for i in range(list_bits(self.single.data(), self.words, self.partners.data())):
                self._set_sole(-1, literal, self.partners[i], True)
        drop(row, literal)

    def give(self, r: cython.int, literal: cython.int) -> cython.int:
        row: Bits = cython.address(self.rows[r, 0])
        put(row, literal)
        if literal < self.num_literals:
            self.ticks += 10 + self.words // 4
            for i in range(list_both(cython.address(self.sole[literal, 0]), row, self.words, self.partners.data())):
                self._set_sole(-1, literal, self.partners[i], False)
            put(cython.address(self.columns[literal, 0]), r)
            if self.open_count[literal]:
                for i in range(list_both(cython.address(self.open[literal, 0]), row, self.words, self.partners.data())):
                    b: cython.int = self.partners[i]
                    drop(cython.address(self.open[literal, 0]), b)
                    drop(cython.address(self.open[b, 0]), literal)
                    self.open_count[literal] -= 1
                    self.open_count[b] -= 1
                    self.missing -= self.weights.multiplicity(literal, b)
                    self._set_sole(r, literal, b, True)

    def fade(self, percent: cython.int) -> cython.int:
        self.ticks += self.weights.keys.size()
        for slot in range(self.weights.keys.size()):
            if self.weights.extra[slot]:
                a: cython.int = self.weights.keys[slot] >> 32
                b: cython.int = self.weights.keys[slot]
                extra: Wide = self.weights.extra[slot]
                change: cython.int = extra * percent // 100 - extra
                self.weights.extra[slot] = extra + change
                if not self.weights.extra[slot]:
                    drop(cython.address(self.weights.raised[a, 0]), b)
                    drop(cython.address(self.weights.raised[b, 0]), a)
                if has(cython.address(self.sole[a, 0]), b):
                    r: cython.int = first_common(cython.address(self.columns[a, 0]), cython.address(self.columns[b, 0]))
                    self._credit(r, a, b, change)

    def raise_picked(self, amount: cython.int) -> cython.int:
        return self.weights.add(self.picked[0], self.picked[1], amount)

    def pick(self, random: Bits) -> cython.int:
        while True:
            at: cython.int = random_below(random, self.open_list.size())
            key: Wide = self.open_list[at]
            if has(cython.address(self.open[key >> 32, 0]), key):
                self.picked[0], self.picked[1] = key >> 32, key
                return 0
            drop(cython.address(self.listed[key >> 32, 0]), key)
            self.open_list[at] = self.open_list.back()
            self.open_list.pop_back()

    def gain(self, row: Bits, flips: Ints, count: cython.int) -> Wide:
        total: Wide = 0
        hidden: cython.int = 0
        for i in range(count):
            a: cython.int = flips[i]
            if a < self.num_literals and self.open_count[a]:
                self.ticks += 8 + self.words // 8
                for k in range(list_both(cython.address(self.open[a, 0]), row, self.words, self.partners.data())):
                    total += self.weights.get(a, self.partners[k])
                    self.ticks += 3
                drop(row, a)  # so that a pair of two flips counts once
                hidden = i + 1
        for i in range(hidden):
            put(row, flips[i])
        return total

    def overlap(self, r: cython.int, flips: Ints, count: cython.int) -> Wide:
        total: Wide = 0
        earlier: Ints = self.partners.data()
        size: cython.int = 0
        for i in range(count):
            a: cython.int = flips[i] ^ 1
            if a < self.num_literals and self.loss[a >> 1, r]:
                sole: Bits = cython.address(self.sole[a, 0])
                for k in range(size):
                    if has(sole, earlier[k]):
                        total += self.weights.get(a, earlier[k])
                self.ticks += size
                earlier[size] = a
                size += 1
        return total
