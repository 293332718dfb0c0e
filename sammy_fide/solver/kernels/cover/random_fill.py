"""Completes 512 partial rows at random in one go, a row in each bit of a vector.

A decision gives a literal to a random set of the rows that lack its variable, and propagation follows it in all of
them at once. Early passes over the literals pick few rows each, so that the members of a group have about equal
chances, and the last pass picks all. There is no backtracking: a row that meets a conflict is given up.

It keeps true: in each row that is `alive`, a clause with no true literal has two open ones, or else one of its false
ones is `pending` there; and so is one of any two opposite literals. At the end nothing is open or pending, so those
rows are valid.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.libcpp.vector import vector
from cython.cimports.sammy_fide.solver.kernels.native import BLOCK, Bits, Ints, Wide, add_new, has, random_word, word
from cython.cimports.sammy_fide.solver.kernels.propagator import Propagator

from sammy_fide.solver.kernels.bits import transpose, zeros

BATCH = 64 * BLOCK
RARITIES = (6, 2, 0)  # by pass: a row is picked once in 2 to this power


@cython.final
@cython.cclass
class RandomFill:
    """It borrows the propagator, for its clauses, whose literals it reorders."""

    clauses: Propagator
    columns: word[:, ::1]
    pending: word[:, ::1]  # by literal: the rows in which it has not been propagated yet
    alive: word[::1]
    is_queued: vector[cython.char]
    queue: vector[cython.int]
    num_concrete: cython.int
    rng: Any
    random: word
    ticks = cython.declare(Wide, visibility="readonly")

    def __init__(self, clauses: Propagator, num_concrete: int, seed: int) -> None:
        self.clauses, self.random = clauses, seed
        self.pending = zeros(clauses.implied.size(), BATCH)
        self.is_queued.resize(clauses.implied.size())
        self.num_concrete, self.rng = num_concrete, np.random.default_rng(seed)

    def completed(self, rows: Any) -> tuple[Any, Any]:
        """Of at most `BATCH` rows: new ones that hold them, and which of these are valid configurations."""
        size: cython.int = self.pending.shape[0]
        self.columns = transpose(rows, size)
        self.alive = np.packbits(np.arange(BATCH) < len(rows), bitorder="little").view(np.uint64)
        self.pending[:, :] = self.columns
        with cython.nogil:
            for literal in range(size):
                self.is_queued[literal] = 1
                self.queue.push_back(literal)
            self._propagate()
        for rarity in RARITIES:
            self._decide(self.rng.permutation(2 * self.num_concrete).astype(np.int32), rarity)
        self._decide(np.arange(size - 1, 2 * self.num_concrete - 1, -1, dtype=np.int32), 0)
        valid = np.array([has(cython.address(self.alive[0]), r) for r in range(len(rows))], np.bool_)
        return transpose(self.columns, len(rows)), valid

    @cython.cfunc
    def _decide(self, literals: cython.int[::1], rarity: cython.int) -> cython.int:
        picked = cython.declare(word[8])
        with cython.nogil:
            self.ticks += 10 * literals.shape[0]
            for i in range(literals.shape[0]):
                literal: cython.int = literals[i]
                for k in range(BLOCK):
                    picked[k] = ~(self.columns[literal, k] | self.columns[literal ^ 1, k])
                    for _ in range(rarity if picked[k] else 0):
                        picked[k] &= random_word(cython.address(self.random))
                self._give(literal, picked)
                self._propagate()

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(-1)
    def _give(self, literal: cython.int, rows: Bits) -> cython.int:
        is_new: cython.bint = add_new(
            cython.address(self.columns[literal, 0]), cython.address(self.pending[literal, 0]), rows
        )
        if is_new and not self.is_queued[literal]:
            self.is_queued[literal] = 1
            self.queue.push_back(literal)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _propagate(self) -> cython.int:
        rows = cython.declare(word[8])
        head: cython.size_t = 0
        while head < self.queue.size():
            literal: cython.int = self.queue[head]
            head += 1
            self.is_queued[literal] = 0
            for k in range(BLOCK):
                self.alive[k] &= ~(self.pending[literal, k] & self.columns[literal ^ 1, k])
                rows[k], self.pending[literal, k] = self.pending[literal, k] & self.alive[k], 0
            self.ticks += 10 + 3 * self.clauses.implied[literal].size()
            for implied in self.clauses.implied[literal]:
                self._give(implied, rows)
            for entry in self.clauses.occurs[literal ^ 1]:
                self._visit(self.clauses.arena.data() + entry.clause + 1, rows)
        self.queue.clear()

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _visit(self, literals: Ints, rows: Bits) -> cython.int:
        """A long clause has lost a literal in these rows. It stops once each has a true literal or two open ones."""
        doubtful = cython.declare(word[8])
        has_open = cython.declare(word[8])
        forced = cython.declare(word[8])
        for k in range(BLOCK):
            doubtful[k], has_open[k] = rows[k] & self.alive[k], 0
        for i in range((literals - 1)[0]):
            true: Bits = cython.address(self.columns[literals[i], 0])
            false: Bits = cython.address(self.columns[literals[i] ^ 1, 0])
            some: word = 0
            for k in range(BLOCK):
                doubtful[k] &= ~true[k] & (false[k] | ~has_open[k])
                has_open[k] |= ~false[k]
                some |= doubtful[k]
            self.ticks += 3
            if not some:
                literals[0], literals[i] = literals[i], literals[0]
                return 0
        for k in range(BLOCK):
            self.alive[k] &= has_open[k] | ~doubtful[k]
        for i in range((literals - 1)[0]):
            for k in range(BLOCK):
                forced[k] = doubtful[k] & ~self.columns[literals[i] ^ 1, k]
            self._give(literals[i], forced)
