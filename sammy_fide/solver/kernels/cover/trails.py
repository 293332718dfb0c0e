"""Many partial configurations that grow side by side: the hot loops of the greedy construction.

Why it works: a pair that many rows already reject has few places left, so it goes first, and the easy ones fill the
gaps, mostly by accident. A new row is opened only for a pair that fits in no other.

It keeps true: each row lies within its witness, a valid configuration, so whatever a row holds is feasible and stays
covered; `columns` and `frequency` describe the rows; and the queue has been told of every literal that a row got.

A `Trails` owns its rows, witnesses, columns and queue. It adds the infeasible pairs that it finds to the borrowed
solver and propagator, which belong to its thread. It also clears them from `wanted` and `open`, and changes these in no
other way, so several `Trails` may share them and work at once.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.libc.string import memset
from cython.cimports.libcpp.vector import vector
from cython.cimports.sammy_fide.solver.kernels.bits import to_array
from cython.cimports.sammy_fide.solver.kernels.cdcl import Cdcl
from cython.cimports.sammy_fide.solver.kernels.cover.pair_queue import PairQueue
from cython.cimports.sammy_fide.solver.kernels.cover.witness import Witnesses
from cython.cimports.sammy_fide.solver.kernels.native import (
    BLOCK,
    Bits,
    Ints,
    Wide,
    count_common,
    drop,
    drop_shared,
    has,
    list_bits,
    lowest,
    put,
    word,
)
from cython.cimports.sammy_fide.solver.kernels.propagator import Propagator

from sammy_fide.solver.kernels.bits import row_sizes, transpose, zeros

DOUBT = cython.declare(cython.int, 4)  # rows that turn a pair down before it is worth deciding whether it is feasible


@cython.final
@cython.cclass
class Trails:
    """`wanted` is the pair matrix to cover, and `open` the upper half of what may still be uncovered.

    Unless `trusted`, both may hold infeasible pairs.
    """

    keeper = cython.declare(Witnesses, visibility="readonly")
    solver: Cdcl
    propagator: Propagator
    queue: PairQueue
    wanted: word[:, ::1]
    open: word[:, ::1]
    rows: word[:, ::1]  # the one after the last is empty, and serves for trials
    witnesses: word[:, ::1]
    columns: word[:, ::1]
    size = cython.declare(cython.int, visibility="readonly")
    own_ticks: Wide
    trusted: cython.bint
    frequency: vector[cython.int]  # by literal: how many rows hold it
    spawners: vector[cython.int]
    placed: vector[cython.int]
    rejected: vector[cython.int]
    scratch: vector[cython.int]

    def __init__(self, keeper: Witnesses, wanted: Any, open_pairs: Any, trusted: bool, capacity: int) -> None:
        """`capacity` is the number of rows to expect."""
        self.keeper, self.solver, self.propagator = keeper, keeper.solver, keeper.propagator
        self.wanted, self.open, self.trusted = wanted, open_pairs, trusted
        self.queue = PairQueue(len(wanted))
        self._allocate(capacity)
        self.frequency.resize(len(wanted))
        self.scratch.resize(2 * self.solver.num_variables)

    @property
    def ticks(self) -> int:
        return self.own_ticks + self.propagator.ticks + self.solver.ticks

    @property
    def queued(self) -> int:
        return self.queue.heap.size()

    def matrices(self) -> tuple[Any, Any]:
        """Views of the partial rows and of their columns, valid until a row is added."""
        return np.asarray(self.rows)[: self.size], np.asarray(self.columns)

    def configurations(self) -> Any:
        """A view of the witnesses, valid until a row is added."""
        return np.asarray(self.witnesses)[: self.size]

    def spawning_pairs(self) -> Any:
        """The pairs that needed a new row."""
        return to_array(self.spawners).reshape(-1, 2)

    def placed_pairs(self) -> Any:
        """The pairs covered on purpose."""
        return to_array(self.placed).reshape(-1, 2)

    def take_rejected(self) -> Any:
        """The pairs that `drain` has rejected since the last call. Unless `trusted`, some may be infeasible."""
        pairs = to_array(self.rejected).reshape(-1, 2)
        self.rejected.clear()
        return pairs

    def start_from(self, rows: word[:, ::1]) -> None:
        """Add partial rows that can be completed."""
        with cython.nogil:
            for i in range(rows.shape[0]):
                count: cython.int = list_bits(cython.address(rows[i, 0]), rows.shape[1], self.scratch.data())
                found: cython.bint = self._begin(self.scratch.data(), count)
                assert found, "a row cannot be completed"
                self._add_row()

    def seed(self, pairs: cython.int[:, ::1]) -> None:
        """Give each feasible pair a row of its own."""
        with cython.nogil:
            for i in range(pairs.shape[0]):
                self._spawn(pairs[i, 0], pairs[i, 1])

    def sketch(self, literals: cython.int[::1]) -> None:
        """Add a row with each of these literals that fits with the earlier ones."""
        with cython.nogil:
            self._begin(cython.NULL, 0)
            self._add_row()
            for i in range(literals.shape[0]):
                self._push(self.size - 1, literals[i], literals[i])

    def offer(self, pairs: cython.int[:, ::1]) -> None:
        """Refill the queue with those of the pairs that no row here holds."""
        with cython.nogil:
            self.queue.clear()
            length: cython.long = (self.size + 64 * BLOCK - 1) // (64 * BLOCK) * BLOCK
            for i in range(pairs.shape[0]):
                a, b = pairs[i, 0], pairs[i, 1]
                if not count_common(self._column(a), self._column(b), length, 1):
                    blocked: Wide = self.frequency[a ^ 1] + self.frequency[b ^ 1]
                    blocked -= count_common(self._column(a ^ 1), self._column(b ^ 1), length, 64 * length)
                    self.queue.add(a, b, blocked)
            self.own_ticks += pairs.shape[0] * (20 + length // 2)

    def drain(self, max_pairs: cython.int, ways: cython.int, until_rejection: cython.bint) -> None:
        """Place up to `max_pairs` queued pairs. A pair is rejected unless one of the first so many `ways` works.

        These are: a row that holds half of it, any other row, and a new one.
        """
        with cython.nogil:
            while max_pairs and not self.queue.heap.empty() and (self.rejected.empty() or not until_rejection):
                max_pairs -= 1
                index: cython.int = self.queue.pop()
                a, b = self.queue.first[index], self.queue.second[index]
                if self._fit(a, b, min(ways, 2)):
                    continue
                if ways == 3:
                    self._spawn(a, b)
                else:
                    self.rejected.push_back(a)
                    self.rejected.push_back(b)

    def replace(self, places: Any, configurations: Any) -> None:
        """Put valid configurations in place of the rows with these numbers, which they must hold.

        The columns do not see it, so `reindex` must follow before the next `offer`.
        """
        for matrix in (self.matrices()[0], self.configurations()):
            matrix[places] = configurations

    def clear(self) -> None:
        """Forget all rows."""
        self.size = 0
        self._allocate(self.rows.shape[0] - 1)
        self.frequency.assign(self.frequency.size(), 0)
        self.spawners.clear()
        self.placed.clear()

    def reindex(self) -> None:
        columns = transpose(np.asarray(self.rows), self.columns.shape[0])
        self.columns, self.frequency = columns, row_sizes(columns).tolist()

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _column(self, literal: cython.int) -> Bits:
        return cython.address(self.columns[literal, 0])

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _row(self, r: cython.int) -> Bits:
        return cython.address(self.rows[r, 0])

    @cython.cfunc
    def _allocate(self, capacity: cython.int) -> cython.int:
        capacity = (capacity // (64 * BLOCK) + 1) * 64 * BLOCK
        rows, witnesses = (zeros(capacity, 2 * self.solver.num_variables) for _ in range(2))
        columns = zeros(self.wanted.shape[0], capacity)
        if self.size:
            rows[: self.size], columns[:, : self.columns.shape[1]] = self.matrices()
            witnesses[: self.size] = self.configurations()
        self.rows, self.witnesses, self.columns = rows, witnesses, columns

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _begin(self, literals: Ints, count: cython.int) -> cython.bint:
        """Put the literals into the row after the last, if they are feasible. Returns whether they are."""
        return self.keeper.begin(self._row(self.size), cython.address(self.witnesses[self.size, 0]), literals, count)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _add_row(self) -> cython.int:
        """Keep the row that `_begin` has filled."""
        self._record(self.size)
        self.size += 1
        if self.size == self.rows.shape[0]:
            with cython.gil:
                self._allocate(self.size + self.size // 2)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _record(self, r: cython.int) -> cython.int:
        """Note the last push, which went into this row. The queue wants to see its literals arrive one by one."""
        row: Bits = self._row(r)
        for literal in self.propagator.pushed:
            drop(row, literal)
        for literal in self.propagator.pushed:
            if literal < self.columns.shape[0]:
                self.queue.notice(row, literal)
                put(self._column(literal), r)
                self.frequency[literal] += 1
            put(row, literal)
        self.own_ticks += 10 * self.propagator.pushed.size()

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _push(self, r: cython.int, a: cython.int, b: cython.int) -> cython.bint:
        pair = cython.declare(cython.int[2], [a, b])
        if not self.keeper.extend(self._row(r), cython.address(self.witnesses[r, 0]), pair, 2):
            return False
        self._record(r)
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _fit(self, a: cython.int, b: cython.int, stages: cython.int) -> cython.bint:
        """Push the pair into the first row that takes it, or find it infeasible. Rows that hold half of it go first.

        Such a row that turns the other half down gets its negation, which the witness must have. So no row is asked
        twice in vain for a literal.
        """
        words: cython.int = (self.size + 63) // 64
        failures: cython.int = 0
        self.own_ticks += 20 + words
        for stage in range(stages):
            for at in range(words):
                half: word = self._column(a)[at] | self._column(b)[at]
                bits: word = (~half if stage else half) & ~(self._column(a ^ 1)[at] | self._column(b ^ 1)[at])
                while bits and 64 * at + lowest(bits) < self.size:
                    r: cython.int = 64 * at + lowest(bits)
                    if self._push(r, a, b):
                        self.placed.push_back(a)
                        self.placed.push_back(b)
                        return True
                    if not stage:
                        opposite: cython.int = (b if has(self._row(r), a) else a) ^ 1
                        self._push(r, opposite, opposite)
                    failures += 1
                    if not self.trusted and self._is_infeasible(a, b, failures):
                        return True
                    bits &= bits - 1
        return not self.trusted and self._is_infeasible(a, b, 0)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _spawn(self, a: cython.int, b: cython.int) -> cython.bint:
        pair = cython.declare(cython.int[2], [a, b])
        if not self._begin(pair, 2):
            self._exclude(a, b)
            return False
        self._add_row()
        self.spawners.insert(self.spawners.end(), cython.address(pair[0]), cython.address(pair[0]) + 2)
        self.placed.insert(self.placed.end(), cython.address(pair[0]), cython.address(pair[0]) + 2)
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _is_infeasible(self, a: cython.int, b: cython.int, failures: cython.int) -> cython.bint:
        """Whether the pair is known to be infeasible. Its first `failures` bring a quick try, later ones a search."""
        if not has(cython.address(self.wanted[a, 0]), b):
            return True
        pair = cython.declare(cython.int[2], [a, b])
        if failures != DOUBT:
            if not (0 < failures < DOUBT and self.keeper.refutes(a, b)):
                return False
        elif self._begin(pair, 2):
            memset(self._row(self.size), 0, 8 * self.rows.shape[1])
            return False
        self._exclude(a, b)
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _exclude(self, a: cython.int, b: cython.int) -> cython.int:
        """An infeasible pair becomes a clause. With it go all pairs of either literal that propagation now refutes."""
        assert not self.trusted, "a wanted pair is infeasible"
        clause = cython.declare(cython.int[2], [a ^ 1, b ^ 1])
        self.solver.add(clause, 2)
        self.keeper.learn(clause, 2)
        for side in range(2):
            literal: cython.int = clause[side] ^ 1
            self.solver.assume(literal)
            for implied in self.solver.trail:
                other: cython.int = implied ^ 1
                if other < self.wanted.shape[0] and has(cython.address(self.wanted[literal, 0]), other):
                    drop_shared(cython.address(self.open[min(literal, other), 0]), max(literal, other))
                    drop_shared(cython.address(self.wanted[literal, 0]), other)
                    drop_shared(cython.address(self.wanted[other, 0]), literal)
            self.solver.backtrack(0)
