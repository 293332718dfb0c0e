"""The tally for an explicit list of interactions of any length: the rare ones, since the rest look after themselves.

A flip of literal a in a row concerns the interactions of a that lie within the row. Those of a are kept in runs that
share their rarest other literal. A rare literal is in few rows, so one test skips most runs whole, and the entries of
the others are told by their third literal without a look at the record.

An interaction lists its literals from rare to frequent, and a shorter one repeats its last. The open lists hold every
uncovered interaction and some that have been covered since, which are dropped when they are met.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.libcpp.vector import vector
from cython.cimports.sammy_fide.solver.kernels.bits import to_array
from cython.cimports.sammy_fide.solver.kernels.improve.list_tally import ANYWHERE, Entry, Record, Run
from cython.cimports.sammy_fide.solver.kernels.improve.tally import Tally
from cython.cimports.sammy_fide.solver.kernels.native import (
    Bits,
    Ints,
    Wide,
    drop,
    has,
    has_all,
    holding_all,
    lowest,
    put,
    random_below,
    word,
)


@cython.cclass
class ListTally(Tally):
    def __init__(self, rows: Any, num_literals: int, width: int) -> None:
        super().__init__(rows, num_literals)
        self.width = width
        self.picked.resize(width)
        self.entries.resize(num_literals)
        self.runs.resize(num_literals)
        self.open_with.resize(num_literals)

    def __len__(self) -> int:
        return self.records.size()

    def add(self, interactions: cython.int[:, ::1], multiplicity: Any = 1, gained: Any = 0) -> None:
        """Track these feasible interactions too. One that is there already then counts twice."""
        assert interactions.shape[1] == self.width
        multiplicities: cython.int[::1] = np.broadcast_to(multiplicity, interactions.shape[0]).astype(np.int32)
        weights: cython.int[::1] = (np.asarray(multiplicities) + gained).astype(np.int32)
        words: cython.long = self.columns.shape[1]
        scratch = cython.declare(vector[word])
        scratch.resize(words)
        record = cython.declare(Record)
        first: cython.int = self.records.size()
        with cython.nogil:
            for i in range(interactions.shape[0]):
                literals: Ints = cython.address(interactions[i, 0])
                rows: Bits = holding_all(
                    cython.address(self.columns[0, 0]), words, literals, self.width, scratch.data()
                )
                record.count = record.holders = record.listed = 0
                record.weight = weights[i]
                for at in range((self.size + 63) // 64):
                    bits: word = rows[at]
                    while bits:
                        record.count += 1
                        record.holders ^= 64 * at + lowest(bits)
                        bits &= bits - 1
                self.members.insert(self.members.end(), literals, literals + self.width)
                self.multiplicity.push_back(multiplicities[i])
                self.records.push_back(record)
                if record.count == 0:
                    self._uncover(first + i)
                elif record.count == 1:
                    self._credit(record.holders, first + i, record.weight)
            self._index(first)
        self.ticks += 60 * interactions.shape[0] + self.num_literals

    def prune(self) -> None:
        """Forget the items that are covered and weigh nothing."""
        kept: cython.int = 0
        with cython.nogil:
            self.open_list.clear()
            for literal in range(self.num_literals):
                self.entries[literal].clear()
                self.runs[literal].clear()
                self.open_with[literal].clear()
            self.missing = 0
            for item in range(cython.cast(cython.int, self.records.size())):
                if self.records[item].weight or not self.records[item].count:
                    self.records[kept], self.multiplicity[kept] = self.records[item], self.multiplicity[item]
                    for k in range(self.width):
                        self._literals(kept)[k] = self._literals(item)[k]
                    self.records[kept].listed = 0
                    if not self.records[kept].count:
                        self._uncover(kept)
                    kept += 1
            self.ticks += 5 * self.records.size() + 50 * kept + self.num_literals
            self.records.resize(kept)
            self.multiplicity.resize(kept)
            self.members.resize(cython.cast(Wide, kept) * self.width)
            self._index(0)

    def raised(self) -> Any:
        found = cython.declare(vector[cython.int])
        for item in range(self.records.size()):
            if self._gained(item) > 0:
                found.insert(found.end(), self._literals(item), self._literals(item) + self.width)
                found.push_back(self._gained(item))
        return to_array(found).reshape(-1, self.width + 1)

    def remove_row(self, r: cython.int) -> None:
        with cython.nogil:
            for literal in range(64 * self.rows.shape[1]):
                if has(cython.address(self.rows[r, 0]), literal):
                    self.take(r, literal)
            self.size -= 1
            self._move_row(self.size, r)

    def _move_row(self, source: cython.int, target: cython.int) -> cython.int:
        """Into an empty row. The records know rows by number, so it goes literal by literal."""
        for literal in range(64 * self.rows.shape[1]):
            if has(cython.address(self.rows[source, 0]), literal):
                ListTally.give(self, target, literal)
        for literal in range(64 * self.rows.shape[1]):
            if has(cython.address(self.rows[source, 0]), literal):
                ListTally.take(self, source, literal)

    def _literals(self, item: cython.int) -> Ints:
        return self.members.data() + cython.cast(Wide, item) * self.width

    def _gained(self, item: cython.int) -> cython.int:
        return self.records[item].weight + self.bonus - self.multiplicity[item]

    def _index(self, first: cython.int) -> cython.int:
        """Append runs for the items from `first` on: a bucket for each literal, then a counting sort within it."""
        buckets = cython.declare(vector[vector[Entry]])  # here `third` holds the second literal
        places = cython.declare(vector[cython.int])
        seconds = cython.declare(vector[cython.int])
        entry = cython.declare(Entry)
        run = cython.declare(Run)
        buckets.resize(self.num_literals)
        places.resize(self.num_literals)
        last: cython.int = self.width - 1
        for item in range(first, cython.cast(cython.int, self.records.size())):
            literals: Ints = self._literals(item)
            for k in range(self.width):
                if k == 0 or literals[k] != literals[k - 1]:
                    entry.third, entry.item = literals[0 if k else min(last, 1)], item
                    buckets[literals[k]].push_back(entry)
        for literal in range(self.num_literals):
            seconds.clear()
            for entry in buckets[literal]:
                if not places[entry.third]:
                    seconds.push_back(entry.third)
                places[entry.third] += 1
            run.end = self.entries[literal].size()
            for second in seconds:
                run.second = second
                run.end += places[second]
                places[second] = run.end - places[second]
                self.runs[literal].push_back(run)
            self.entries[literal].resize(run.end)
            if cython.cast(cython.int, self.found.size()) < run.end:
                self.found.resize(run.end)
            for entry in buckets[literal]:
                at: cython.int = places[entry.third]
                places[entry.third] += 1
                literals = self._literals(entry.item)
                early: cython.bint = literal == literals[0] or literal == literals[min(last, 1)]
                self.entries[literal][at].third = literals[min(last, 2 if early else 1)]
                self.entries[literal][at].item = entry.item
            for second in seconds:
                places[second] = 0

    def _within(self, row: Bits, literal: cython.int) -> cython.int:
        """List in `found` the items of this literal that the row, which has it, holds."""
        entries: cython.pointer[Entry] = self.entries[literal].data()
        found: Ints = self.found.data()
        count: cython.int = 0
        start: cython.int = 0
        self.ticks += 10 + self.runs[literal].size()
        for run in self.runs[literal]:
            if has(row, run.second):
                self.ticks += (run.end - start) // 2
                for i in range(start, run.end):
                    found[count] = entries[i].item
                    count += has(row, entries[i].third)
            start = run.end
        if self.width > 3:
            listed, count = count, 0
            for i in range(listed):
                found[count] = found[i]
                count += has_all(row, self._literals(found[i]), self.width)
        self.ticks += 5 * count
        self.num_found = count
        return count

    def _credit(self, r: cython.int, item: cython.int, weight: cython.int) -> cython.int:
        literals: Ints = self._literals(item)
        self.ticks += 10
        for k in range(self.width):
            if k == 0 or literals[k] != literals[k - 1]:
                self.loss[literals[k] >> 1, r] += weight

    def _uncover(self, item: cython.int) -> cython.int:
        literals: Ints = self._literals(item)
        listed: cython.int = self.records[item].listed
        self.missing += self.multiplicity[item]
        if not listed >> ANYWHERE:
            self.open_list.push_back(item)
        for k in range(self.width):
            if not listed >> k & 1 and (k == 0 or literals[k] != literals[k - 1]):
                self.open_with[literals[k]].push_back(item)
        self.records[item].listed = 1 << ANYWHERE | (1 << self.width) - 1

    def take(self, r: cython.int, literal: cython.int) -> cython.int:
        row: Bits = cython.address(self.rows[r, 0])
        assert has(row, literal), "the row lacks the literal"
        if literal < self.num_literals:
            for i in range(self._within(row, literal)):
                item: cython.int = self.found[i]
                record: cython.pointer[Record] = self.records.data() + item
                record.count -= 1
                record.holders ^= r
                if record.count == 1:
                    self._credit(record.holders, item, record.weight)
                elif record.count == 0:
                    self._credit(r, item, -record.weight)
                    self._uncover(item)
            drop(cython.address(self.columns[literal, 0]), r)
        drop(row, literal)

    def give(self, r: cython.int, literal: cython.int) -> cython.int:
        row: Bits = cython.address(self.rows[r, 0])
        put(row, literal)
        if literal < self.num_literals:
            put(cython.address(self.columns[literal, 0]), r)
            for i in range(self._within(row, literal)):
                item: cython.int = self.found[i]
                record: cython.pointer[Record] = self.records.data() + item
                if record.count == 1:
                    self._credit(record.holders, item, -record.weight)
                elif record.count == 0:
                    self._credit(r, item, record.weight)
                    self.missing -= self.multiplicity[item]
                record.count += 1
                record.holders ^= r

    def pick(self, random: Bits) -> cython.int:
        while True:
            at: cython.int = random_below(random, self.open_list.size())
            item: cython.int = self.open_list[at]
            if not self.records[item].count:
                self.picked_item = item
                for k in range(self.width):
                    self.picked[k] = self._literals(item)[k]
                return 0
            self.records[item].listed &= ~(1 << ANYWHERE)
            self.open_list[at] = self.open_list.back()
            self.open_list.pop_back()

    def raise_picked(self, amount: cython.int) -> cython.int:
        self.records[self.picked_item].weight += amount

    def fade(self, percent: cython.int) -> cython.int:
        self.ticks += self.records.size()
        for item in range(self.records.size()):
            gained: Wide = self._gained(item)
            change: cython.int = gained * percent // 100 - gained
            self.records[item].weight += change
            if change and self.records[item].count == 1:
                self._credit(self.records[item].holders, item, change)

    def gain(self, row: Bits, flips: Ints, count: cython.int) -> Wide:
        total: Wide = 0
        for i in range(count):
            literal: cython.int = flips[i]
            if literal >= self.num_literals:
                continue
            items: Ints = self.open_with[literal].data()
            at: cython.int = self.open_with[literal].size()
            self.ticks += 1 + 2 * at
            while at:
                at -= 1
                item: cython.int = items[at]
                literals: Ints = self._literals(item)
                if self.records[item].count:
                    k: cython.int = 0
                    while literals[k] != literal:
                        k += 1
                    self.records[item].listed &= ~(1 << k)
                    items[at] = self.open_with[literal].back()
                    self.open_with[literal].pop_back()
                elif has_all(row, literals, self.width):
                    total += self.records[item].weight + self.bonus
            drop(row, literal)  # so that an interaction of two flips counts once
        for i in range(count):
            put(row, flips[i])
        return total
