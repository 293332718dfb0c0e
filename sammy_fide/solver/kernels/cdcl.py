"""A small conflict-driven SAT solver with one trail, open to the other kernels.

They use it for unit propagation (`assume`, `backtrack`) and to complete partial configurations (`search`). Most of
their questions are easy and there are millions, so it has little more than watched literals, first-UIP learning and a
move-to-front order. Hard questions go to CaDiCaL. An instance belongs to one thread.

A reason is a clause's place in the arena, NO_REASON, or -3 - l for a binary clause whose other literal is l.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.pair import pair
from cython.cimports.libcpp.vector import vector
from cython.cimports.sammy_fide.solver.kernels.bits import to_array
from cython.cimports.sammy_fide.solver.kernels.cdcl import (
    END,
    NO_REASON,
    PREFERRED_ONLY,
    REFUTED,
    SATISFIED,
    TO_THE_END,
    UNFINISHED,
    WHILE_HOPEFUL,
    Watch,
)
from cython.cimports.sammy_fide.solver.kernels.native import Bits, Ints, Wide, prefetch, put, word

from sammy_fide.model.errors import StoppedError

SHARED_SIZE = cython.declare(cython.int, 8)


def occurrences(num_variables: int, clauses: cython.int[::1]) -> Any:
    """By literal: in line 0 the number of its binary clauses, and in line 1 that of its others."""
    result = np.zeros((2, 2 * num_variables), np.int32)
    counts: cython.int[:, ::1] = result
    start: cython.Py_ssize_t = 0
    with cython.nogil:
        for end in range(clauses.shape[0]):
            if clauses[end] == END:
                for i in range(start, end):
                    counts[cython.cast(cython.int, end - start != 2), clauses[i]] += 1
                start = end + 1
    return result


@cython.cclass
class Cdcl:
    num_variables: cython.int
    void: cython.bint
    ticks: Wide
    conflicts: Wide

    def __init__(self, num_variables: int, clauses: cython.int[::1], halt: cython.uchar[::1]) -> None:
        """`clauses` is flat, each closed by -1. Once `halt[0]` is set, a search raises StoppedError."""
        n: cython.int = num_variables
        self.num_variables = n
        self.halt = halt
        self.max_learned = 4000
        self.value.resize(2 * n)
        self.implied.resize(2 * n)
        self.watches.resize(2 * n)
        self.level.resize(n)
        self.reason.resize(n)
        self.seen.resize(n)
        self.phase.resize(n, 1)
        counts = occurrences(n, clauses)
        binary: cython.int[::1] = counts[0]
        long: cython.int[::1] = counts[1]
        with cython.nogil:
            for v in range(n):
                self.older.push_back(v + 1 if v + 1 < n else -1)
                self.newer.push_back(v - 1)
            self.newest = self.cursor = 0 if n else -1
            for literal in range(2 * n):  # in one go, so that the lists of a literal are neighbours in memory
                self.implied[literal].reserve(binary[literal ^ 1])
                self.watches[literal ^ 1].reserve(min(long[literal ^ 1], 2 + long[literal ^ 1] * 3 // 4))
        self.extend(clauses)

    def extend(self, clauses: cython.int[::1]) -> None:
        """Add flat clauses."""
        with cython.nogil:
            start: cython.Py_ssize_t = 0
            for i in range(clauses.shape[0]):
                if clauses[i] == END:
                    self.add(cython.address(clauses[start]), i - start)
                    start = i + 1

    def solve(self, preferred: cython.int[::1], required: cython.int, row: word[::1]) -> bool:
        """Add a valid configuration to the empty `row`; see `search`."""
        with cython.nogil:
            found: cython.bint = self.search(
                cython.address(preferred[0]) if preferred.shape[0] else cython.NULL, preferred.shape[0], required
            )
            if found:
                self.export(cython.address(row[0]))
            self.backtrack(0)
        return found

    def allows(self, literals: cython.int[::1], ticks: Wide) -> bool | None:
        """Whether some valid configuration holds them all. None if the counter passes `ticks` before that is known."""
        with cython.nogil:
            first: Ints = cython.address(literals[0]) if literals.shape[0] else cython.NULL
            answer: cython.int = self.decide(first, literals.shape[0], literals.shape[0], ticks, TO_THE_END)
            self.backtrack(0)
        return None if answer == UNFINISHED else answer == SATISFIED

    def stored_literals(self) -> int:
        """The length of the arena, which is most of the memory that learning takes."""
        return self.arena.size()

    def fixed(self) -> Any:
        """The literals known to hold in every configuration."""
        return to_array(self.trail)

    def refute(self, interactions: cython.int[:, ::1], ticks: Wide) -> int:
        """The position of the first feasible interaction, or -1. Those before it are refuted, and become clauses.

        It also gives -1 once the counter has passed `ticks`.
        """
        clause = cython.declare(vector[cython.int])
        clause.resize(interactions.shape[1])
        found: cython.int = -1
        with cython.nogil:
            for i in range(interactions.shape[0]):
                if self.halt[0]:
                    with cython.gil:
                        raise StoppedError
                conflicts: Wide = self.conflicts
                literals: Ints = cython.address(interactions[i, 0])
                answer: cython.int = self.decide(literals, clause.size(), clause.size(), ticks, TO_THE_END)
                self.backtrack(0)
                if answer != REFUTED:
                    found = i if answer == SATISFIED else -1
                    break
                if self.conflicts > conflicts:  # otherwise propagation knows it already
                    for k in range(interactions.shape[1]):
                        clause[k] = literals[k] ^ 1
                    self.add(clause.data(), clause.size())
        return found

    def closures(self, interactions: cython.int[:, ::1], rows: word[:, ::1]) -> Any:
        """Add to row i what interaction i propagates to. Returns which gave no conflict."""
        result = np.zeros(interactions.shape[0], np.uint8)
        consistent: cython.uchar[::1] = result
        with cython.nogil:
            for i in range(interactions.shape[0]):
                if self.assume_all(cython.address(interactions[i, 0]), interactions.shape[1]):
                    consistent[i] = 1
                    self.export(cython.address(rows[i, 0]))
                self.backtrack(0)
        return result.view(np.bool_)

    def add(self, literals: Ints, size: cython.int) -> cython.int:
        """Add a clause. No decision may be in force."""
        assert self.depth() == 0
        self.lesson.clear()
        for i in range(size):
            literal: cython.int = literals[i]
            mark: cython.char = self.seen[literal >> 1]
            if self.value[literal] > 0 or mark == 2 - (literal & 1):
                size = -1
                break
            if self.value[literal] == 0 and not mark:
                self.seen[literal >> 1] = 1 + (literal & 1)
                self.lesson.push_back(literal)
        for literal in self.lesson:
            self.seen[literal >> 1] = 0
        if size < 0 or self.void:
            return 0
        if self.lesson.size() > 1:
            self._attach(self.lesson.data(), self.lesson.size())
        elif self.lesson.empty():
            self.void = True
        else:
            self.assign(self.lesson[0], NO_REASON)
            self.void = not self.propagate()

    def _attach(self, literals: Ints, size: cython.int) -> cython.int:
        """Store a clause, and return the reason that it gives its first literal."""
        if size == 2:
            self.implied[literals[0] ^ 1].push_back(literals[1])
            self.implied[literals[1] ^ 1].push_back(literals[0])
            return -3 - literals[1]
        watch = cython.declare(Watch)
        watch.clause = self.arena.size()
        self.arena.push_back(size)
        for i in range(size):
            self.arena.push_back(literals[i])
        for i in range(2):
            watch.blocker = literals[1 - i]
            self.watches[literals[i]].push_back(watch)
        return watch.clause

    def depth(self) -> cython.int:
        return self.starts.size()

    def assign(self, literal: cython.int, reason: cython.int) -> cython.int:
        self.value[literal] = 1
        self.value[literal ^ 1] = -1
        self.level[literal >> 1] = self.starts.size()
        self.reason[literal >> 1] = reason
        self.trail.push_back(literal)
        prefetch(self.implied.data() + literal)
        prefetch(self.watches.data() + (literal ^ 1))

    def propagate(self) -> cython.bint:
        """Run unit propagation to its end. On False, `conflict` is a clause whose literals are all false."""
        value: cython.p_schar = self.value.data()
        while self.head < cython.cast(cython.int, self.trail.size()):
            false: cython.int = self.trail[self.head] ^ 1
            self.head += 1
            soon: cython.int = self.trail[min(self.head + 2, cython.cast(cython.int, self.trail.size()) - 1)]
            prefetch(self.implied[soon].data())
            prefetch(self.watches[soon ^ 1].data())
            others: Ints = self.implied[false ^ 1].data()
            count: cython.int = self.implied[false ^ 1].size()
            self.ticks += 4 + count // 4 + self.watches[false].size()
            for i in range(count):
                if value[others[i]] == 0:
                    self.assign(others[i], -3 - false)
                elif value[others[i]] < 0:
                    self.conflict.assign(1, false)
                    self.conflict.push_back(others[i])
                    return False
            watches: cython.pointer[Watch] = self.watches[false].data()
            count = self.watches[false].size()
            for i in range(count):  # these reads overlap, which those of the next loop cannot
                prefetch(self.arena.data() + (watches[i].clause if value[watches[i].blocker] <= 0 else 0))
            kept: cython.int = 0
            failed: cython.bint = False
            for i in range(count):
                watch: Watch = watches[i]
                if not failed and value[watch.blocker] <= 0:
                    literals: Ints = self.arena.data() + watch.clause + 1
                    other: cython.int = literals[0] ^ literals[1] ^ false
                    watch.blocker = other
                    if value[other] <= 0:
                        size: cython.int = (literals - 1)[0]
                        k: cython.int = 2
                        while k < size and value[literals[k]] < 0:
                            k += 1
                        self.ticks += 2 + k // 4
                        if k < size and value[literals[k]] > 0:
                            watch.blocker = literals[k]
                        elif k < size:
                            literals[0], literals[1], literals[k] = other, literals[k], false
                            self.watches[literals[1]].push_back(watch)
                            continue
                        elif value[other] == 0:
                            literals[0], literals[1] = other, false
                            self.assign(other, watch.clause)
                        else:
                            failed = True
                            self.conflict.assign(literals, literals + size)
                watches[kept] = watch
                kept += 1
            self.watches[false].resize(kept)
            if failed:
                return False
        return True

    def assume(self, literal: cython.int) -> cython.bint:
        """Open a level with this literal and propagate. After False the caller must backtrack."""
        self.starts.push_back(self.trail.size())
        if self.value[literal]:
            return self.value[literal] > 0
        self.assign(literal, NO_REASON)
        return self.propagate()

    def assume_all(self, literals: Ints, count: cython.int) -> cython.bint:
        for i in range(1, count):
            if self.value[literals[i]] < 0:
                return False
        for i in range(count):  # noqa: SIM110  (a generator would need the GIL)
            if not self.assume(literals[i]):
                return False
        return True

    def backtrack(self, level: cython.int) -> cython.int:
        """Keep the first `level` decisions and what they imply."""
        if level < self.depth():
            self.head = self.starts[level]
            for i in range(self.head, cython.cast(cython.int, self.trail.size())):
                literal: cython.int = self.trail[i]
                self.value[literal] = self.value[literal ^ 1] = 0
            self.trail.resize(self.head)
            self.starts.resize(level)
            self.cursor = self.newest

    def antecedents(self, literal: cython.int, single: Ints, first: cython.pointer[Ints]) -> cython.int:
        """Point `first` to the false literals that forced this true one, and count them. `single` is scratch."""
        reason: cython.int = self.reason[literal >> 1]
        if reason >= 0:
            first[0] = self.arena.data() + reason + 2
            return self.arena[reason] - 1
        single[0] = -3 - reason
        first[0] = single
        return reason != NO_REASON

    def _learn(self) -> cython.int:
        """Learn the first-UIP clause of the conflict, jump back and assert it."""
        self.lesson.assign(1, 0)
        self.touched.clear()
        single: cython.int = 0
        literals: Ints = self.conflict.data()
        size: cython.int = self.conflict.size()
        position: cython.int = self.trail.size()
        pending: cython.int = 0
        while True:
            for i in range(size):
                v: cython.int = literals[i] >> 1
                if not self.seen[v] and self.level[v]:
                    self.seen[v] = 1
                    self.touched.push_back(v)
                    if self.level[v] == self.depth():
                        pending += 1
                    else:
                        self.lesson.push_back(literals[i])
            position -= 1
            while not self.seen[self.trail[position] >> 1]:
                position -= 1
            pending -= 1
            if not pending:
                break
            size = self.antecedents(self.trail[position], cython.address(single), cython.address(literals))
        literals = self.lesson.data()
        literals[0] = self.trail[position] ^ 1
        size = 1
        for i in range(1, cython.cast(cython.int, self.lesson.size())):
            if not self._is_redundant(literals[i]):
                literals[size] = literals[i]
                if self.level[literals[size] >> 1] > self.level[literals[1] >> 1]:
                    literals[1], literals[size] = literals[size], literals[1]
                size += 1
        for v in self.touched:
            self.seen[v] = 0
            self._bump(v)
        if size <= SHARED_SIZE and self.shared.size() < 1 << 22:
            self.shared.insert(self.shared.end(), literals, literals + size)
            self.shared.push_back(END)
        self.backtrack(self.level[literals[1] >> 1] if size > 1 else 0)
        reason: cython.int = self._attach(literals, size) if size > 1 else NO_REASON
        if size > SHARED_SIZE:
            self.learned.push_back(reason)
        return self.assign(literals[0], reason)

    def _is_redundant(self, literal: cython.int) -> cython.bint:
        single: cython.int = 0
        literals: Ints = cython.NULL
        size: cython.int = self.antecedents(literal ^ 1, cython.address(single), cython.address(literals))
        for i in range(size):
            if not self.seen[literals[i] >> 1] and self.level[literals[i] >> 1]:
                return False
        return size > 0

    def _bump(self, variable: cython.int) -> cython.int:
        if variable != self.newest:
            self.older[self.newer[variable]] = self.older[variable]
            if self.older[variable] >= 0:
                self.newer[self.older[variable]] = self.newer[variable]
            self.older[variable] = self.newest
            self.newer[self.newest] = variable
            self.newest = variable

    def _forget(self) -> cython.int:
        """Drop the longer half of the long learned clauses. No decision may be in force."""
        ranked = cython.declare(vector[pair[cython.int, cython.int]])
        for clause in self.learned:
            ranked.push_back(pair[cython.int, cython.int](self.arena[clause], clause))
        sort(ranked.begin(), ranked.end())
        self.learned.clear()
        for i in range(ranked.size()):
            if i < ranked.size() // 2:
                self.learned.push_back(ranked[i].second)
            else:
                self.arena[ranked[i].second] *= -1
        self.max_learned += 300
        return self._compact()

    def _compact(self) -> cython.int:
        """Move to a new arena without the clauses whose size is marked negative.

        Places in the arena are held by watches, `learned` and reasons. With no decision in force, every assigned
        variable is fixed, and nobody asks for the reason of a fixed one.
        """
        assert self.depth() == 0
        fresh = cython.declare(vector[cython.int])
        at: cython.size_t = 0
        while at < self.arena.size():
            size: cython.int = self.arena[at]
            if size > 0:
                place: cython.int = fresh.size()
                fresh.insert(fresh.end(), self.arena.begin() + at, self.arena.begin() + at + 1 + size)
                self.arena[at] = place  # from here on the old arena is a forwarding table
            at += 1 + (size if size > 0 else -size)
        for literal in range(2 * self.num_variables):
            kept: cython.int = 0
            for i in range(self.watches[literal].size()):
                watch: Watch = self.watches[literal][i]
                watch.clause = self.arena[watch.clause]
                if watch.clause >= 0:
                    self.watches[literal][kept] = watch
                    kept += 1
            self.watches[literal].resize(kept)
        for i in range(self.learned.size()):
            self.learned[i] = self.arena[self.learned[i]]
        for fixed in self.trail:
            self.reason[fixed >> 1] = NO_REASON
        self.arena.swap(fresh)

    def search(self, preferred: Ints, count: cython.int, required: cython.int) -> cython.bint:
        """Find a valid configuration with each `preferred` literal that the formula and the earlier ones allow.

        Returns False if no valid configuration holds the first `required` of them. No decision may be in force; the
        caller reads the assignment, and then backtracks.
        """
        return self.decide(preferred, count, required, cython.cast(Wide, 1) << 62, TO_THE_END) == SATISFIED

    def decide(
        self, preferred: Ints, count: cython.int, required: cython.int, ticks: Wide, extent: cython.int
    ) -> cython.int:
        """`search`, but UNFINISHED once the counter passes `ticks` or the `extent` is reached."""
        assert self.depth() == 0
        granted: cython.int = 0
        hopeful: cython.bint = False  # whether a preferred literal that is not required has been granted
        restart: Wide = self.conflicts + 100
        interval: Wide = 100
        while not self.void:
            if not self.propagate():
                self.conflicts += 1
                if self.depth() == 0:
                    self.void = True
                    break
                self._learn()
                granted = 0
                if self.halt[0]:
                    self.backtrack(0)
                    with cython.gil:
                        raise StoppedError
                if self.ticks > ticks:
                    return UNFINISHED
                continue
            if self.conflicts >= restart:
                interval += interval // 8
                restart = self.conflicts + interval
                self.backtrack(0)
                granted = 0
            if self.depth() == 0 and cython.cast(cython.int, self.learned.size()) > self.max_learned:
                self._forget()
            hopeful = hopeful and granted > 0
            while granted < count and self.value[preferred[granted]]:
                if granted < required and self.value[preferred[granted]] < 0:
                    return REFUTED
                hopeful = hopeful or (granted >= required and self.value[preferred[granted]] > 0)
                granted += 1
            if granted == count and (extent == PREFERRED_ONLY or (extent == WHILE_HOPEFUL and not hopeful)):
                return UNFINISHED
            while granted == count and self.cursor >= 0 and self.value[2 * self.cursor]:
                self.cursor = self.older[self.cursor]
            if granted == count and self.cursor < 0:
                return SATISFIED
            self.starts.push_back(self.trail.size())
            self.assign(preferred[granted] if granted < count else 2 * self.cursor + self.phase[self.cursor], NO_REASON)
        return REFUTED

    def export(self, row: Bits) -> cython.int:
        """Add the trail's literals to the row."""
        for literal in self.trail:
            put(row, literal)
