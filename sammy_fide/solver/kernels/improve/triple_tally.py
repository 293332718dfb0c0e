"""The tally for all lean triples, with no list of them. It serves where too many are rare to be listed.

When row r loses or gains literal a, only the triples of a within r can change state. For each b of the row, one fold
over the other rows that hold a and b sorts every c into "never", "once" and "more often", which is all that `loss`
needs. Each such triple counts 1 there.

A triple that becomes uncovered joins the list of the base class with a weight of 0, so that it can be picked and can
gain weight. Its 1 stays with the folds, and `gain` adds it. So every uncovered lean triple is listed, and `missing` is
exact. `prune` keeps the list short.

The folds work on `ranked`, a copy of the rows by position from rare to frequent, as the masks of `Lean` are. These are
borrowed and only read.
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
    drop,
    first_common,
    fold_rows,
    has,
    list_bits,
    lowest,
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
    holders: vector[cython.int]

    def __init__(self, rows: Any, literals: Any, lean: Any, rare: cython.int[:, ::1]) -> None:
        """`rare` must be just the feasible lean triples that at most one row holds."""
        super().__init__(rows, len(literals), 3)
        self.bonus = 1
        self.literals, self.position = literals, np.argsort(literals).astype(np.int32)
        self.unrelated, self.reasons, self.justified = lean
        self.ranked = transpose(np.asarray(self.columns)[literals], len(rows))
        self.marked = zeros(len(literals), len(literals))
        self.within.resize(self.ranked.shape[1])
        self.line, self.never, self.single = self.within, self.within, self.within
        self.both.resize(self.columns.shape[1])
        self.seconds.resize(len(literals))
        self.thirds.resize(len(literals))
        self.holders.resize(len(rows))
        with cython.nogil:
            for i in range(rare.shape[0]):
                a, b, c = rare[i, 0], rare[i, 1], rare[i, 2]
                for r in range(self._list_holders(a, b)):
                    if has(cython.address(self.columns[c, 0]), self.holders[r]):
                        self._count(self.holders[r], a, b, c, 1)
                        break
                else:
                    self._promote(a, b, c)

    def remove_row(self, r: cython.int) -> None:
        """Only the list knows rows by number. What the folds have counted for the last row moves as it is."""
        last: cython.int = self.size - 1
        with cython.nogil:
            for literal in range(64 * self.rows.shape[1]):
                if has(cython.address(self.rows[r, 0]), literal):
                    self.take(r, literal)
            self._move_row(last, r)
            self.ranked[r, :] = self.ranked[last, :]
            for v in range(self.loss.shape[1] if r < last else 0):
                self.loss[r, v] += self.loss[last, v]
        self.size = last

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
        return 0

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
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _refold(self, r: cython.int, a: cython.int, sign: cython.int) -> cython.int:
        """Row r, which is not in a's column just now, is about to get a (1) or has lost it (-1)."""
        words: cython.long = self.within.size()
        at: cython.int = self.position[a]
        for k in range(words):
            self.within[k] = self.ranked[r, k] & self.unrelated[at, k]
        for i in range(list_bits(self.within.data(), words, self.seconds.data())):
            second: cython.int = self.seconds[i]
            self.ticks += 8 + 2 * (words - (second >> 6))
            if not self._fill_line(at, second):
                continue
            b: cython.int = self.literals[second]
            first: cython.long = second // (64 * BLOCK) * BLOCK
            count: cython.int = self._list_holders(a, b)
            self.ticks += 40 + count + min(count, 32) * (words - first) // 8
            never: Bits = self.never.data() + first
            single: Bits = self.single.data() + first
            rows: Bits = cython.address(self.ranked[0, first])
            fold_rows(never, single, self.line.data() + first, words - first, rows, words, self.holders.data(), count)
            for k in range(list_bits(single, words - first, self.thirds.data())):
                c: cython.int = self.literals[64 * first + self.thirds[k]]
                self._count(first_common(self.both.data(), cython.address(self.columns[c, 0])), a, b, c, -sign)
            for k in range(list_bits(never, words - first, self.thirds.data())):
                third: cython.int = 64 * first + self.thirds[k]
                self._count(r, a, b, self.literals[third], sign)
                if sign < 0 and not has(cython.address(self.marked[second, 0]), third):
                    self._promote(a, b, self.literals[third])
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _fill_line(self, a: cython.int, b: cython.int) -> cython.bint:
        """By position: the row's literals after b that form a lean triple with a and b. Returns whether any do."""
        everything: word = ~cython.cast(word, 0)
        of_a: Bits = cython.address(self.reasons[a, 0])
        of_b: Bits = cython.address(self.reasons[b, 0])
        a_met: word = everything if has(of_a, b) else 0
        b_met: word = everything if has(of_b, a) else 0
        by_a: Bits = cython.address(self.justified[a, 0])
        by_b: Bits = cython.address(self.justified[b, 0])
        unrelated: Bits = cython.address(self.unrelated[b, 0])
        within: Bits = self.within.data()
        line: Bits = self.line.data()
        later: word = everything - 1 << (b & 63)
        seen: word = 0
        for k in range(b // (64 * BLOCK) * BLOCK, b >> 6):
            line[k] = 0
        for k in range(b >> 6, cython.cast(cython.int, self.line.size())):
            line[k] = later & within[k] & unrelated[k] & (by_a[k] | by_b[k]) & (of_a[k] | a_met) & (of_b[k] | b_met)
            seen |= line[k]
            later = everything
        return seen != 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _list_holders(self, a: cython.int, b: cython.int) -> cython.int:
        """The rows that hold both: as a list in `holders`, and as a set in `both`."""
        count: cython.int = 0
        for k in range((self.size + 63) // 64):
            bits: word = self.columns[a, k] & self.columns[b, k]
            self.both[k] = bits
            while bits:
                self.holders[count] = 64 * k + lowest(bits)
                count += 1
                bits &= bits - 1
        return count

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _count(self, r: cython.int, a: cython.int, b: cython.int, c: cython.int, change: cython.int) -> cython.int:
        loss: Ints = cython.address(self.loss[r, 0])
        loss[a >> 1] += change
        loss[b >> 1] += change
        loss[c >> 1] += change
        self.ticks += 3
        return 0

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
        self.worth.push_back(1)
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
