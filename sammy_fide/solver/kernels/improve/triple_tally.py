"""The tally for all undominated triples, with no list of them. It serves where too many are rare to be listed.

When row r loses or gains literal a, only the triples of a within r can change state. For each b of the row, one fold
over the other rows that hold a and b sorts every c into "never", "once" and "more often", which is all that `loss`
needs. Each such triple counts 1 there.

A triple that becomes uncovered joins the list of the base class with a weight of 0, so that it can be picked and can
gain weight. Its 1 stays with the folds, and `gain` adds it. So every uncovered undominated triple is listed, and
`missing` is exact. `prune` keeps the list short.

The folds work on `ranked`, a copy of the rows by position from rare to frequent, as the masks of `Dominance` are. These
are borrowed and only read.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.libcpp.vector import vector
from cython.cimports.sammy_fide.solver.kernels.improve.list_tally import Entry, ListTally, Record, Run
from cython.cimports.sammy_fide.solver.kernels.native import (
    BLOCK,
    Bits,
    Ints,
    count_common,
    drop,
    first_common,
    fold_set,
    has,
    lean_line,
    list_bits,
    meet,
    put,
    word,
)

from sammy_fide.solver.kernels.bits import transpose, zeros


@cython.final
@cython.cclass
class TripleTally(ListTally):
    literals: cython.int[::1]  # by position
    position: cython.int[::1]
    ranked: word[:, ::1]
    unrelated: word[:, ::1]
    reasons: word[:, ::1]
    justified: word[:, ::1]
    marked: word[:, ::1]  # by two positions: with the literal just taken, they form a listed triple
    within: vector[word]
    line: vector[word]
    never: vector[word]
    single: vector[word]
    both: vector[word]
    seconds: vector[cython.int]
    thirds: vector[cython.int]

    def __init__(self, rows: Any, literals: Any, dominance: Any, rare: cython.int[:, ::1]) -> None:
        """`rare` must be just the feasible undominated triples that at most one row holds."""
        super().__init__(rows, len(literals), 3)
        self.bonus = 1
        self.literals, self.position = literals, np.argsort(literals).astype(np.int32)
        self.unrelated, self.reasons, self.justified = dominance
        self.ranked = transpose(np.asarray(self.columns)[literals], len(rows))
        self.marked = zeros(len(literals), len(literals))
        self.within.resize(self.ranked.shape[1])
        self.line, self.never, self.single = self.within, self.within, self.within
        self.both.resize(self.columns.shape[1])
        self.seconds.resize(len(literals))
        self.thirds.resize(len(literals))
        with cython.nogil:
            for i in range(rare.shape[0]):
                a, b, c = rare[i, 0], rare[i, 1], rare[i, 2]
                both: Bits = self._holding(a, b)
                if count_common(both, cython.address(self.columns[c, 0]), self.both.size(), 1):
                    self._count(first_common(both, cython.address(self.columns[c, 0])), a, b, c, 1)
                else:
                    self._promote(a, b, c)

    def remove_row(self, r: cython.int) -> None:
        """Remove row r. The folds do not know rows by number, so their counts for the last row just move along."""
        super().remove_row(r)
        last: cython.int = self.size
        self.ranked[r, :] = self.ranked[last, :]
        for v in range(self.loss.shape[0] if r < last else 0):
            self.loss[v, r] += self.loss[v, last]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def take(self, r: cython.int, literal: cython.int) -> cython.int:
        ListTally.take(self, r, literal)
        if literal < self.num_literals:
            drop(cython.address(self.ranked[r, 0]), self.position[literal])
            self._mark_uncovered(literal, True)
            self._refold(r, literal, -1)
            self._mark_uncovered(literal, False)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def give(self, r: cython.int, literal: cython.int) -> cython.int:
        if literal < self.num_literals:
            self._refold(r, literal, 1)
            put(cython.address(self.ranked[r, 0]), self.position[literal])
        return ListTally.give(self, r, literal)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _mark_uncovered(self, literal: cython.int, marking: cython.bint) -> cython.int:
        """The listed triples that the base class has just found uncovered."""
        for i in range(self.num_found):
            if not self.records[self.found[i]].count:
                own: Ints = self.members.data() + 3 * cython.cast(cython.Py_ssize_t, self.found[i])
                b: cython.int = self.position[own[1] if own[0] == literal else own[0]]
                c: cython.int = self.position[own[1] if own[2] == literal else own[2]]
                if marking:
                    put(cython.address(self.marked[min(b, c), 0]), max(b, c))
                else:
                    drop(cython.address(self.marked[min(b, c), 0]), max(b, c))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _refold(self, r: cython.int, a: cython.int, sign: cython.int) -> cython.int:
        """Row r, which is not in a's column just now, is about to get a (1) or has lost it (-1)."""
        words: cython.long = self.within.size()
        at: cython.int = self.position[a]
        meet(self.within.data(), cython.address(self.ranked[r, 0]), cython.address(self.unrelated[at, 0]), words)
        for i in range(list_bits(self.within.data(), words, self.seconds.data())):
            second: cython.int = self.seconds[i]
            drop(self.within.data(), second)  # so the thirds come after it
            first: cython.long = second // (64 * BLOCK) * BLOCK
            self.ticks += 6 + (words - first) // 4
            if not self._fill_line(at, second, first):
                continue
            b: cython.int = self.literals[second]
            both: Bits = self._holding(a, b)
            self.ticks += 20 + 2 * (words - first)
            never: Bits = self.never.data()
            single: Bits = self.single.data()
            rows: Bits = cython.address(self.ranked[0, first])
            if not fold_set(never, single, self.line.data(), words - first, rows, words, both, self.both.size()):
                continue
            for k in range(list_bits(single, words - first, self.thirds.data())):
                c: cython.int = self.literals[64 * first + self.thirds[k]]
                self._count(first_common(both, cython.address(self.columns[c, 0])), a, b, c, -sign)
            for k in range(list_bits(never, words - first, self.thirds.data())):
                third: cython.int = 64 * first + self.thirds[k]
                self._count(r, a, b, self.literals[third], sign)
                if sign < 0 and not has(cython.address(self.marked[second, 0]), third):
                    self._promote(a, b, self.literals[third])

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _fill_line(self, a: cython.int, b: cython.int, first: cython.long) -> cython.bint:
        """Fill `line`, from word `first` on, with the members of `within` that make an undominated triple with a, b.

        Returns whether there is one.
        """
        within: Bits = self.within.data() + first
        of_a: Bits = cython.address(self.reasons[a, 0])
        of_b: Bits = cython.address(self.reasons[b, 0])
        return lean_line(
            self.line.data(),
            self.within.size() - first,
            within,
            cython.address(self.unrelated[b, first]),
            within if has(of_a, b) else of_a + first,  # if b is a reason for a, the third need not be one
            within if has(of_b, a) else of_b + first,
            cython.address(self.justified[a, first]),
            cython.address(self.justified[b, first]),
        )

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _holding(self, a: cython.int, b: cython.int) -> Bits:
        """The set of rows that hold both literals. It is valid until the next call."""
        meet(self.both.data(), cython.address(self.columns[a, 0]), cython.address(self.columns[b, 0]), self.both.size())
        return self.both.data()

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _count(self, r: cython.int, a: cython.int, b: cython.int, c: cython.int, change: cython.int) -> cython.int:
        self.loss[a >> 1, r] += change
        self.loss[b >> 1, r] += change
        self.loss[c >> 1, r] += change
        self.ticks += 3

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _promote(self, a: cython.int, b: cython.int, c: cython.int) -> cython.int:
        """List an uncovered triple, with a run of its own for each of its literals."""
        record = cython.declare(Record)
        entry = cython.declare(Entry)
        run = cython.declare(Run)
        triple = cython.declare(cython.int[5], [a, b, c, a, b])
        record.count = record.holders = record.weight = record.listed = 0
        entry.item = self.records.size()
        self.records.push_back(record)
        self.multiplicity.push_back(1)
        for k in range(3):
            self.members.push_back(triple[k])
            entry.third = triple[k + 2]
            self.entries[triple[k]].push_back(entry)
            run.second, run.end = triple[k + 1], self.entries[triple[k]].size()
            self.runs[triple[k]].push_back(run)
            if cython.cast(cython.int, self.found.size()) < run.end:
                self.found.resize(2 * run.end)
        self.ticks += 40
        return self._uncover(entry.item)
