"""Unit propagation on any number of partial configurations over one clause database.

Watched literals would need lists per configuration, gigabytes for 38,000 of them. So a configuration here is only its
bitset of literals, clauses are found by full occurrence lists, and each clause remembers the literal that last
satisfied it, whichever row that was in.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.libcpp.vector import vector
from cython.cimports.sammy_fide.solver.kernels.cdcl import END
from cython.cimports.sammy_fide.solver.kernels.native import Bits, Ints, Wide, drop, has, put, word
from cython.cimports.sammy_fide.solver.kernels.propagator import Occurrence

from sammy_fide.solver.kernels.cdcl import occurrences


@cython.cclass
class Propagator:
    implied: vector[vector[cython.int]]
    occurs: vector[vector[Occurrence]]  # by literal: its long clauses
    arena: vector[cython.int]  # each long clause: its size, then its literals, the one that last satisfied it first
    pushed: vector[cython.int]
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
        return 0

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
                put(row, literals[i])
                self.pushed.push_back(literals[i])
        if consistent and self._propagate(row, 0):
            return True
        self.undo(row, 0)
        return False

    def push_more(self, row: Bits, literal: cython.int) -> cython.bint:
        """Go on from the last push with a literal whose variable is open. On False only this one is taken back."""
        start: cython.size_t = self.pushed.size()
        put(row, literal)
        self.pushed.push_back(literal)
        if self._propagate(row, start):
            return True
        self.undo(row, start)
        return False

    def undo(self, row: Bits, keep: cython.size_t) -> cython.int:
        """Take back all but the first `keep` of `pushed`."""
        for i in range(keep, self.pushed.size()):
            drop(row, self.pushed[i])
        self.pushed.resize(keep)
        return 0

    def is_broken(self, row: Bits, clause: cython.int) -> cython.bint:
        """Whether the row holds no literal of this long clause."""
        literals: Ints = self.arena.data() + clause + 1
        for i in range((literals - 1)[0]):
            if has(row, literals[i]):
                literals[0], literals[i] = literals[i], literals[0]
                self.ticks += 2 + i
                return False
        return True

    def _propagate(self, row: Bits, start: cython.size_t) -> cython.bint:
        """Binary clauses first: they are cheap, find most conflicts, and satisfy many long clauses."""
        binary: cython.size_t = start
        long: cython.size_t = start
        while long < self.pushed.size():
            if binary < self.pushed.size():
                self.ticks += 4 + self.implied[self.pushed[binary]].size() // 2
                for literal in self.implied[self.pushed[binary]]:
                    if not has(row, literal):
                        if has(row, literal ^ 1):
                            return False
                        put(row, literal)
                        self.pushed.push_back(literal)
                binary += 1
                continue
            entries: cython.pointer[Occurrence] = self.occurs[self.pushed[long] ^ 1].data()
            count: cython.int = self.occurs[self.pushed[long] ^ 1].size()
            self.ticks += count
            for entry in range(count):
                first, second = entries[entry].first, entries[entry].second
                if has(row, first) | has(row, second) | (not (has(row, first ^ 1) | has(row, second ^ 1))):
                    continue
                self.ticks += 4
                literals: Ints = self.arena.data() + entries[entry].clause + 1
                found: cython.int = 0
                for i in range((literals - 1)[0]):
                    literal = literals[i]
                    if not has(row, literal ^ 1):
                        if has(row, literal):
                            literals[0], literals[i] = literal, literals[0]
                            break
                        literals[i] = literals[found]
                        literals[found] = literal
                        found += 1
                        if found == 2:
                            break
                else:
                    if not found:
                        return False
                    put(row, literals[0])
                    self.pushed.push_back(literals[0])
            long += 1
        return True
