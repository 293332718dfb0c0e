"""Many partial configurations that grow side by side: the hot loops of the greedy construction.

Why it works: a pair that many rows already reject has few places left, so it goes first, and the easy ones fill the
gaps, mostly by accident. A new row is opened only for a pair that fits in no other.

It keeps true: each row is closed under the propagator's clauses as they were at its last push; `columns` and
`frequency` describe the rows; the queue has been told of every literal that a row got; and a wanted pair is missing
from `open` only if some row holds it. `complete` changes rows behind the columns' back, so `reindex` must follow before
the next `offer`.

A `Trails` owns its rows, columns and queue. It borrows and changes `wanted` and `open`, and adds the infeasible pairs
that it finds to the borrowed solver and propagator. All belong to one thread, except in `complete`.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.libc.string import memset
from cython.cimports.libcpp.vector import vector
from cython.cimports.sammy_fide.solver.kernels.bits import to_array
from cython.cimports.sammy_fide.solver.kernels.cdcl import END, Cdcl
from cython.cimports.sammy_fide.solver.kernels.cover.pair_queue import PairQueue
from cython.cimports.sammy_fide.solver.kernels.native import (
    BLOCK,
    Bits,
    Wide,
    count_common,
    drop,
    has,
    list_bits,
    list_only,
    lowest,
    put,
    random_below,
    word,
)
from cython.cimports.sammy_fide.solver.kernels.propagator import Propagator

from sammy_fide.solver.kernels.bits import row_sizes, zeros


@cython.final
@cython.cclass
class Trails:
    """Rows closed under propagation, which may still prove impossible to complete.

    `wanted` is the pair matrix to cover. If `trusted` is false it may hold infeasible pairs, which are cleared from it
    when found. `open` holds every wanted pair that is uncovered, and some that have been covered since.
    """

    solver: Cdcl
    propagator: Propagator
    queue: PairQueue
    wanted: word[:, ::1]
    open: word[:, ::1]
    rows: word[:, ::1]
    columns: word[:, ::1]
    size = cython.declare(cython.int, visibility="readonly")
    ticks = cython.declare(Wide, visibility="readonly")
    trusted: cython.bint
    wishes: vector[vector[cython.int]]  # by row: the literals put there on purpose, oldest first
    frequency: vector[cython.int]  # by literal: how many rows were given it
    spawners: vector[cython.int]
    placed: vector[cython.int]
    scratch: vector[cython.int]

    def __init__(self, solver: Cdcl, propagator: Propagator, wanted: Any, open_pairs: Any, trusted: bool) -> None:
        self.solver, self.propagator, self.trusted = solver, propagator, trusted
        self.wanted, self.open = wanted, open_pairs
        self.queue = PairQueue(len(wanted))
        self.rows = zeros(64 * BLOCK, 2 * solver.num_variables)
        self.columns = zeros(len(wanted), 64 * BLOCK)
        self.frequency.resize(len(wanted))
        self.scratch.resize(2 * solver.num_variables)

    def matrices(self) -> tuple[Any, Any]:
        """Views of the rows and of their columns, valid until a row is added."""
        return np.asarray(self.rows)[: self.size], np.asarray(self.columns)

    def spawning_pairs(self) -> Any:
        """The pairs that needed a new row. Unless `trusted`, some may since have proven infeasible."""
        return to_array(self.spawners).reshape(-1, 2)

    def placed_pairs(self) -> Any:
        """The pairs covered on purpose, with the same caveat."""
        return to_array(self.placed).reshape(-1, 2)

    def start_from(self, rows: word[:, ::1]) -> None:
        """Add rows that can be completed. Their literals will survive completion."""
        for i in range(rows.shape[0]):
            r: cython.int = self._new_row()
            count: cython.int = list_bits(cython.address(rows[i, 0]), rows.shape[1], self.scratch.data())
            self.wishes[r].assign(self.scratch.begin(), self.scratch.begin() + count)
            for k in range(count):
                self._record(r, self.scratch[k])

    def seed(self, pairs: cython.int[:, ::1], check: cython.bint) -> None:
        """Give each pair a row of its own. Without `check`, only propagation vouches for its feasibility."""
        with cython.nogil:
            for i in range(pairs.shape[0]):
                self._spawn(pairs[i, 0], pairs[i, 1], check)

    def offer(self, pairs: cython.int[:, ::1]) -> int:
        """Refill the queue with those of the pairs that are still uncovered, and count them."""
        with cython.nogil:
            self.queue.clear()
            length: cython.long = self._column_words()
            for i in range(pairs.shape[0]):
                a, b = pairs[i, 0], pairs[i, 1]
                if count_common(self._column(a), self._column(b), length, 1):
                    self._close(a, b)
                    continue
                blocked: Wide = self.frequency[a ^ 1] + self.frequency[b ^ 1]
                blocked -= count_common(self._column(a ^ 1), self._column(b ^ 1), length, 64 * length)
                self.queue.add(a, b, blocked)
            self.ticks += pairs.shape[0] * (20 + length // 2)
        return self.queue.heap.size()

    def drain(self, max_rows: cython.int, max_pairs: cython.int) -> Any:
        """Place up to `max_pairs` queued pairs. Returns the first that would need more than `max_rows` rows, if any."""
        stuck: cython.bint = False
        a: cython.int = 0
        b: cython.int = 0
        with cython.nogil:
            while not self.queue.heap.empty() and not stuck and max_pairs:
                max_pairs -= 1
                index: cython.int = self.queue.pop()
                a, b = self.queue.first[index], self.queue.second[index]
                if not has(cython.address(self.open[a, 0]), b) or self._fit(a, b):
                    continue
                stuck = self.size >= max_rows
                if not stuck:
                    self._spawn(a, b, not self.trusted)
        return (a, b) if stuck else None

    @property
    def queued(self) -> int:
        return self.queue.heap.size()

    def complete(self, solver: Cdcl, start: cython.int, stop: cython.int, seed: word) -> int:
        """Turn rows `start:stop` into valid configurations, and count those that lost a literal on the way.

        Unless the seed is 0, the rest of a row comes from all literals in random order, which favours no member of
        a group. Threads may work at once, each with its own solver, on different rows.
        """
        damaged: cython.int = 0
        lost = cython.declare(vector[cython.int])
        full = cython.declare(vector[word])
        wishes = cython.declare(vector[cython.int])
        lost.resize(2 * solver.num_variables)
        full.resize(self.rows.shape[1])
        with cython.nogil:
            for r in range(start, stop):
                row: Bits = cython.address(self.rows[r, 0])
                wishes = self.wishes[r]
                first: cython.int = wishes.size()
                for literal in range(self.columns.shape[0] if seed else 0):
                    at: cython.int = first + random_below(cython.address(seed), literal + 1)
                    wishes.push_back(0)
                    wishes[first + literal] = wishes[at]
                    wishes[at] = literal
                found: cython.bint = solver.search(wishes.data(), wishes.size(), 0)
                assert found, "the formula is void"
                memset(full.data(), 0, 8 * full.size())
                solver.export(full.data())
                solver.backtrack(0)
                damaged += list_only(row, full.data(), full.size(), lost.data()) > 0
                for i in range(self.rows.shape[1]):
                    row[i] = full[i]
        return damaged

    def reindex(self, columns: word[:, ::1]) -> None:
        """Take over the columns of the completed rows."""
        np.asarray(self.columns)[:, : columns.shape[1]] = columns
        self.frequency = row_sizes(columns).tolist()

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _column(self, literal: cython.int) -> Bits:
        return cython.address(self.columns[literal, 0])

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _column_words(self) -> cython.long:
        return (self.size + 64 * BLOCK - 1) // (64 * BLOCK) * BLOCK

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _close(self, a: cython.int, b: cython.int) -> cython.int:
        drop(cython.address(self.open[a, 0]), b)
        drop(cython.address(self.open[b, 0]), a)

    @cython.cfunc
    def _grow(self) -> cython.int:
        rows, columns = self.matrices()
        capacity = self.size + max(1, self.size // (128 * BLOCK)) * 64 * BLOCK
        self.rows = zeros(capacity, 2 * self.solver.num_variables)
        self.columns = zeros(len(columns), capacity)
        np.asarray(self.rows)[: self.size] = rows
        np.asarray(self.columns)[:, : columns.shape[1]] = columns

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _new_row(self) -> cython.int:
        if self.size == self.rows.shape[0]:
            with cython.gil:
                self._grow()
        self.size += 1
        self.wishes.resize(self.size)
        return self.size - 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _record(self, r: cython.int, literal: cython.int) -> cython.int:
        row: Bits = cython.address(self.rows[r, 0])
        if literal < self.columns.shape[0]:
            self.queue.notice(row, literal)
            put(self._column(literal), r)
            self.frequency[literal] += 1
        put(row, literal)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _push(self, r: cython.int, a: cython.int, b: cython.int) -> cython.bint:
        row: Bits = cython.address(self.rows[r, 0])
        if not self.propagator.push(row, a, b):
            return False
        self.propagator.undo(row)  # the queue wants to see the literals arrive one by one
        for literal in self.propagator.pushed:
            self._record(r, literal)
        self.ticks += 10 * self.propagator.pushed.size()
        self.wishes[r].push_back(a)
        self.wishes[r].push_back(b)
        self.placed.push_back(a)
        self.placed.push_back(b)
        self._close(a, b)
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _fit(self, a: cython.int, b: cython.int) -> cython.bint:
        """Push the pair into the first row that takes it, trying first the rows that hold half of it."""
        checked: cython.bint = self.trusted
        words: cython.int = (self.size + 63) // 64
        self.ticks += 20 + words
        for stage in range(2):
            for at in range(words):
                half: word = self._column(a)[at] | self._column(b)[at]
                bits: word = (~half if stage else half) & ~(self._column(a ^ 1)[at] | self._column(b ^ 1)[at])
                while bits and 64 * at + lowest(bits) < self.size:
                    if self._push(64 * at + lowest(bits), a, b):
                        return True
                    if not checked and not self._is_feasible(a, b, False):
                        return True
                    checked = True
                    bits &= bits - 1
        return False

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _spawn(self, a: cython.int, b: cython.int, check: cython.bint) -> cython.int:
        if self.trusted or self._is_feasible(a, b, check):
            if self._push(self._new_row(), a, b):
                self.spawners.push_back(a)
                self.spawners.push_back(b)
            else:
                assert not self.trusted, "propagation refutes a wanted pair"
                self.size -= 1
                self._is_feasible(a, b, True)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _is_feasible(self, a: cython.int, b: cython.int, thorough: cython.bint) -> cython.bint:
        """Decide by a search if `thorough`, else by propagation. An infeasible pair becomes a clause."""
        pair = cython.declare(cython.int[2], [a, b])
        feasible: cython.bint = self.solver.search(pair, 2, 2) if thorough else self.solver.assume_pair(a, b)
        self.solver.backtrack(0)
        if not feasible:
            pair[0], pair[1] = a ^ 1, b ^ 1
            self.solver.add(pair, 2)
            self.propagator.add(pair, 2)
            self._exclude_around(a)
            self._exclude_around(b)
        start: cython.size_t = 0
        for i in range(self.solver.shared.size()):
            if self.solver.shared[i] == END:
                self.propagator.add(self.solver.shared.data() + start, i - start)
                start = i + 1
        self.solver.shared.clear()
        return feasible

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _exclude_around(self, literal: cython.int) -> cython.int:
        """Clear every pair of the literal that propagation now refutes."""
        self.solver.assume(literal)
        for implied in self.solver.trail:
            if implied < self.wanted.shape[0] and has(cython.address(self.wanted[literal, 0]), implied ^ 1):
                drop(cython.address(self.wanted[literal, 0]), implied ^ 1)
                drop(cython.address(self.wanted[implied ^ 1, 0]), literal)
                self._close(literal, implied ^ 1)
        self.solver.backtrack(0)
