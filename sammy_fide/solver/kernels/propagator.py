"""Unit propagation on any number of partial configurations over one clause database.

Watched literals would need lists per configuration, gigabytes for 38,000 of them. So a configuration here is only its
bitset of literals, clauses are found by full occurrence lists, and each clause remembers the literal that last
satisfied it, whichever row that was in.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.sammy_fide.solver.kernels.cdcl import END
from cython.cimports.sammy_fide.solver.kernels.native import Bits, Ints, Wide, drop, has, prefetch, put, word
from cython.cimports.sammy_fide.solver.kernels.propagator import Occurrence

from sammy_fide.solver.kernels.cdcl import occurrences


@cython.cclass
class Propagator:
    ticks: Wide

    def __init__(self, num_variables: int, clauses: cython.int[::1]) -> None:
        self.implied.resize(2 * num_variables)
        self.occurs.resize(2 * num_variables)
        counts: cython.int[:, ::1] = occurrences(num_variables, clauses)
        with cython.nogil:
            for literal in range(counts.shape[1]):  # in one go, so that the lists of a literal are neighbours in memory
                self.implied[literal].reserve(counts[0, literal ^ 1])
                self.occurs[literal ^ 1].reserve(counts[1, literal ^ 1])
        self.extend(clauses)

    def extend(self, clauses: cython.int[::1]) -> None:
        """Add flat clauses. Units are ignored. Rows that exist are not revisited."""
        with cython.nogil:
            start: cython.Py_ssize_t = 0
            for i in range(clauses.shape[0]):
                if clauses[i] == END:
                    self.add(cython.address(clauses[start]), i - start)
                    start = i + 1

    def pack(self, row: word[::1], interactions: cython.int[:, ::1], start: cython.int = 0) -> Any:
        """Push each interaction that still fits, going round from index `start`. Returns which the row holds."""
        result = np.zeros(interactions.shape[0], np.uint8)
        held: cython.uchar[::1] = result
        with cython.nogil:
            for step in range(interactions.shape[0]):
                i: cython.int = (start + step) % interactions.shape[0]
                held[i] = self.push_all(
                    cython.address(row[0]), cython.address(interactions[i, 0]), interactions.shape[1]
                )
        return result.view(np.bool_)

    def count_fits(self, rows: word[:, ::1], interactions: cython.int[:, ::1], limit: cython.int) -> Any:
        """For each interaction, how many of the rows would take it, up to `limit`."""
        result = np.zeros(interactions.shape[0], np.int32)
        fits: cython.int[::1] = result
        with cython.nogil:
            for r in range(rows.shape[0]):
                for i in range(interactions.shape[0]):
                    literals: Ints = cython.address(interactions[i, 0])
                    if fits[i] < limit and self.push_all(cython.address(rows[r, 0]), literals, interactions.shape[1]):
                        self.undo(cython.address(rows[r, 0]), 0)
                        fits[i] += 1
        return result

    def add(self, literals: Ints, size: cython.int) -> cython.int:
        entry = cython.declare(Occurrence)
        if size == 2:
            self.implied[literals[0] ^ 1].push_back(literals[1])
            self.implied[literals[1] ^ 1].push_back(literals[0])
        elif size > 2:
            entry.clause = self.arena.size()
            for i in range(size):
                entry.first, entry.second = literals[(i + 1) % size], literals[(i + 2) % size]
                self.occurs[literals[i]].push_back(entry)
            self.arena.push_back(size)
            self.arena.insert(self.arena.end(), literals, literals + size)

    def push_all(self, row: Bits, literals: Ints, count: cython.int) -> cython.bint:
        """Add the literals and what follows, listing the new ones in `pushed`. On False the row is as it was."""
        self.pushed.clear()
        for i in range(count):
            if has(row, literals[i] ^ 1):
                return False
        consistent: cython.bint = True
        for i in range(count):
            consistent &= not has(row, literals[i] ^ 1)
            if not has(row, literals[i]):
                self._put(row, literals[i])
        if consistent and self._propagate(row, 0):
            return True
        self.undo(row, 0)
        return False

    def push_more(self, row: Bits, literal: cython.int) -> cython.bint:
        """Go on from the last push with a literal whose variable is open. On False only this one is taken back."""
        start: cython.size_t = self.pushed.size()
        self._put(row, literal)
        if self._propagate(row, start):
            return True
        self.undo(row, start)
        return False

    def undo(self, row: Bits, keep: cython.size_t) -> cython.int:
        """Take back all but the first `keep` of `pushed`."""
        for i in range(keep, self.pushed.size()):
            drop(row, self.pushed[i])
        self.pushed.resize(keep)

    def is_broken(self, row: Bits, clause: cython.int) -> cython.bint:
        """Whether the row holds no literal of this long clause."""
        literals: Ints = self.arena.data() + clause + 1
        for i in range((literals - 1)[0]):
            if has(row, literals[i]):
                literals[0], literals[i] = literals[i], literals[0]
                self.ticks += 2 + i
                return False
        return True

    def _put(self, row: Bits, literal: cython.int) -> cython.int:
        put(row, literal)
        self.pushed.push_back(literal)
        prefetch(self.implied.data() + literal)
        prefetch(self.occurs.data() + (literal ^ 1))

    def _propagate(self, row: Bits, start: cython.size_t) -> cython.bint:
        """Binary clauses first: they are cheap, find most conflicts, and satisfy many long clauses.

        On a large formula the time goes to waiting for memory. So a literal passes through three queues, and each
        stage asks in advance for what the next will read: its binary clauses, its occurrences, and their clauses.
        """
        binary: cython.size_t = start
        long: cython.size_t = start
        settled: cython.size_t = 0
        self.suspects.clear()
        while True:
            if binary < self.pushed.size():
                true: cython.int = self.pushed[binary]
                binary += 1
                prefetch(self.occurs[true ^ 1].data())
                prefetch(self.implied[self.pushed[min(binary + 1, self.pushed.size() - 1)]].data())
                self.ticks += 4 + self.implied[true].size() // 2
                for literal in self.implied[true]:
                    if not has(row, literal):
                        if has(row, literal ^ 1):
                            return False
                        self._put(row, literal)
            elif long < self.pushed.size():
                entries: cython.pointer[Occurrence] = self.occurs[self.pushed[long] ^ 1].data()
                count: cython.int = self.occurs[self.pushed[long] ^ 1].size()
                long += 1
                self.ticks += count
                for i in range(count):
                    first, second = entries[i].first, entries[i].second
                    is_met: cython.bint = has(row, first) | has(row, second)
                    if not is_met and has(row, first ^ 1) | has(row, second ^ 1):
                        prefetch(self.arena.data() + entries[i].clause)
                        self.suspects.push_back(entries[i].clause)
            elif settled < self.suspects.size():
                if not self._settle(row, self.suspects[settled]):
                    return False
                settled += 1
            else:
                return True

    def _settle(self, row: Bits, clause: cython.int) -> cython.bint:
        """If the clause has one literal left, put it in the row. False if it has none."""
        self.ticks += 4
        literals: Ints = self.arena.data() + clause + 1
        found: cython.int = 0
        for i in range((literals - 1)[0]):
            literal: cython.int = literals[i]
            if not has(row, literal ^ 1):
                if has(row, literal):
                    literals[0], literals[i] = literal, literals[0]
                    return True
                literals[i] = literals[found]
                literals[found] = literal
                found += 1
                if found == 2:
                    return True
        if found:
            self._put(row, literals[0])
        return found
