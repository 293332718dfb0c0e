"""The loops of the checks on samples and proofs. They trust the clauses, and nothing that a strategy has derived."""

from typing import Any

import cython
from cython.cimports.libc.string import memcpy, memset
from cython.cimports.libcpp.algorithm import reverse
from cython.cimports.libcpp.vector import vector
from cython.cimports.sammy_fide.solver.kernels.cdcl import END, SATISFIED, WHILE_HOPEFUL, Cdcl
from cython.cimports.sammy_fide.solver.kernels.cover.counts import sweep_block
from cython.cimports.sammy_fide.solver.kernels.native import (
    BLOCK,
    Bits,
    Wide,
    count_common,
    drop,
    first_common,
    has,
    list_bits,
    list_only,
    or_into,
    put,
    word,
)

from sammy_fide.solver.kernels.bits import zeros


def invalid_row(clauses: cython.int[::1], columns: word[:, ::1]) -> int:
    """A row that holds the negation of every literal of some clause, or -1. No clause may be empty."""
    words: cython.long = columns.shape[1]
    suspects = cython.declare(vector[word])
    suspects.resize(words)
    found: cython.int = -1
    start: cython.Py_ssize_t = 0
    with cython.nogil:
        for end in range(clauses.shape[0]):
            if clauses[end] != END:
                continue
            rows: Bits = cython.address(columns[clauses[start] ^ 1, 0])
            for i in range(start + 1, end - 1):
                column: Bits = cython.address(columns[clauses[i] ^ 1, 0])
                for k in range(words):
                    suspects[k] = rows[k] & column[k]
                rows = suspects.data()
            column = cython.address(columns[clauses[end - 1] ^ 1, 0])
            if count_common(rows, column, words, 1):
                found = first_common(rows, column)
                break
            start = end + 1
    return found


def compatible_members(solver: Cdcl, literals: cython.int[::1], members: cython.int[:, ::1], settled: int) -> Any:
    """The positions of two members that some valid configuration holds together, or None.

    A member is a line of indices into `literals`, and is feasible. The first `settled` are known to exclude each
    other. Each later one is compared with all before it, in three steps of rising cost: what its literals propagate
    one by one, which settles a product of two groups; what both members propagate together; and a search.
    """
    size: cython.int = members.shape[0]
    width: cython.int = members.shape[1]
    having: word[:, ::1] = zeros(literals.shape[0], size)  # by literal: the members that contain it
    barred: word[:, ::1] = zeros(literals.shape[0], size)  # by literal: the members that its propagation contradicts
    words: cython.long = having.shape[1]
    index = cython.declare(vector[cython.int])
    ready = cython.declare(vector[cython.char])
    earlier = cython.declare(vector[word])
    excluded = cython.declare(vector[word])
    rivals = cython.declare(vector[cython.int])
    preferred = cython.declare(vector[cython.int])
    index.resize(2 * solver.num_variables, -1)
    ready.resize(literals.shape[0])
    earlier.resize(words)
    excluded.resize(words)
    rivals.resize(size)
    preferred.resize(2 * width)
    first: cython.int = settled
    with cython.nogil:
        for i in range(literals.shape[0]):
            index[literals[i]] = i
        for p in range(size):
            for k in range(width):
                put(cython.address(having[members[p, k], 0]), p)
        for p in range(size):
            if p >= first:
                memset(excluded.data(), 0, 8 * words)
                for k in range(width):
                    own: cython.int = members[p, k]
                    if not ready[own]:
                        ready[own] = 1
                        _bar(solver, literals[own], index.data(), having, cython.address(barred[own, 0]))
                    or_into(excluded.data(), cython.address(barred[own, 0]), words)
                    preferred[k] = literals[own]
                for i in range(list_only(earlier.data(), excluded.data(), words, rivals.data())):
                    for k in range(width):
                        preferred[width + k] = literals[members[rivals[i], k]]
                    if _are_compatible(solver, preferred.data(), width):
                        with cython.gil:
                            return rivals[i], p
                solver.backtrack(0)
            put(earlier.data(), p)
    return None


@cython.cfunc
@cython.nogil
@cython.exceptval(-1)
def _bar(solver: Cdcl, literal: cython.int, index: cython.p_int, having: word[:, ::1], barred: Bits) -> cython.int:
    solver.assume(literal)
    for implied in solver.trail:
        if index[implied ^ 1] >= 0:
            or_into(barred, cython.address(having[index[implied ^ 1], 0]), having.shape[1])
    solver.backtrack(0)


@cython.cfunc
@cython.nogil
@cython.exceptval(-1)
def _are_compatible(solver: Cdcl, both: cython.p_int, width: cython.int) -> cython.bint:
    """`both` holds two members. The first stays assumed from one call to the next, unless a search was needed."""
    for k in range(solver.depth(), width):
        solver.assume(both[k])
    consistent: cython.bint = True
    for k in range(width, 2 * width):
        consistent = consistent and solver.value[both[k]] >= 0
    for k in range(width, 2 * width):
        consistent = consistent and solver.assume(both[k])
    if not consistent:
        solver.backtrack(width)
        return False
    solver.backtrack(0)
    consistent = solver.search(both, 2 * width, 2 * width)
    solver.backtrack(0)
    return consistent


@cython.final
@cython.cclass
class PairCounter:
    """Counts the pairs that valid rows cover, one literal at a time, and tries to refute each that they do not.

    Bit i of a row, and column i, stand for `literals[i]`. These are sorted from rare to frequent, and a pair is
    handled from its rarer side, which has fewer rows to look through. Two literals that together are in more rows
    than there are must share one, so the frequent half needs no look at all. Neither does a partner that the literal's
    propagation contradicts, since the rows are valid.

    Literal i stands for `names[i]` literals with the same column, and its pairs count so many times.
    """

    solver: Cdcl
    literals: cython.int[::1]
    names: cython.int[::1]
    rows: word[:, ::1]
    columns: word[:, ::1]
    position: vector[cython.int]  # by literal of the solver: its index in `literals`, or -1
    everything: vector[word]
    line: vector[word]
    holders: vector[cython.int]
    preferred: vector[cython.int]
    uncovered = cython.declare(Wide, visibility="readonly")
    missed = cython.declare(object, visibility="readonly")  # a feasible pair among those, if one was found

    def __init__(
        self, solver: Cdcl, literals: cython.int[::1], names: cython.int[::1], rows: word[:, ::1], columns: word[:, ::1]
    ) -> None:
        self.solver, self.literals, self.names, self.rows, self.columns = solver, literals, names, rows, columns
        self.position.resize(2 * solver.num_variables, -1)
        self.everything.resize(rows.shape[1], ~cython.cast(word, 0))
        self.line.resize(rows.shape[1])
        self.holders.resize(64 * columns.shape[1])
        self.preferred.resize(1 + literals.shape[0])
        for i in range(literals.shape[0]):
            self.position[literals[i]] = i

    def take(self, lines: cython.int[::1], ends: cython.int[::1], ticks: Wide) -> None:
        """Look at the pairs of each of these literals with those after it and before its end, both by index.

        The searches for refutations stop when the solver's counter reaches `ticks`. A halt leaves the count incomplete.
        """
        with cython.nogil:
            for i in range(lines.shape[0]):
                if self.solver.halt[0]:
                    break
                count: cython.int = self._unmet(lines[i], ends[i])
                for k in range(1, count + 1):
                    self.uncovered += cython.cast(Wide, self.names[lines[i]]) * self.names[self.preferred[k]]
                # Frequent partners go first. They tend to be implied by rarer ones, which are then settled too.
                reverse(self.preferred.begin() + 1, self.preferred.begin() + 1 + count)
                self.preferred[0] = self.literals[lines[i]]
                for k in range(1, count + 1):
                    self.preferred[k] = self.literals[self.preferred[k]]
                if self._has_feasible(count, ticks):
                    break

    def tell_apart(self, namesakes: cython.int[::1], ticks: Wide) -> None:
        """Search for a literal that can hold without the one that stands for it. `namesakes` lists them in order."""
        start: cython.int = 0
        self.preferred.resize(self.preferred.size() + namesakes.shape[0])
        with cython.nogil:
            for i in range(self.literals.shape[0]):
                count: cython.int = self.names[i] - 1
                self.preferred[0] = self.literals[i] ^ 1
                for k in range(count):
                    self.preferred[1 + k] = namesakes[start + k]
                start += count
                if self.solver.halt[0] or self._has_feasible(count, ticks):
                    break

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _unmet(self, a: cython.int, end: cython.int) -> cython.int:
        """Count the partners of a that propagation refutes. List in `preferred` its other uncovered partners."""
        line: Bits = self.line.data()
        memset(line, 0, 8 * self.line.size())
        first, last = (a + 1) >> 6, end >> 6
        memcpy(line + first, self.everything.data(), 8 * (last - first))
        for b in range(64 * last, end):
            put(line, b)
        for b in range(64 * first, a + 1):
            drop(line, b)
        if self.position[self.literals[a] ^ 1] >= 0:
            drop(line, self.position[self.literals[a] ^ 1])
        self.solver.assume(self.literals[a])
        for implied in self.solver.trail:
            if self.position[implied ^ 1] >= 0 and has(line, self.position[implied ^ 1]):
                drop(line, self.position[implied ^ 1])
                self.uncovered += cython.cast(Wide, self.names[a]) * self.names[self.position[implied ^ 1]]
        self.solver.backtrack(0)
        count: cython.int = list_bits(cython.address(self.columns[a, 0]), self.columns.shape[1], self.holders.data())
        for block in range(first // BLOCK, (end + 64 * BLOCK - 1) // (64 * BLOCK)):
            sweep_block(line + block * BLOCK, block * BLOCK, a, self.holders.data(), count, 1, self.rows, self.columns)
        return list_bits(line, self.line.size(), self.preferred.data() + 1)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _has_feasible(self, count: cython.int, ticks: Wide) -> cython.bint:
        """Whether the first of `preferred` can hold with one of the next `count`. One search settles them all."""
        if not count or self.solver.ticks >= ticks:
            return False
        if self.solver.decide(self.preferred.data(), count + 1, 1, ticks, WHILE_HOPEFUL) == SATISFIED:
            for i in range(1, count + 1):
                if self.solver.value[self.preferred[i]] > 0:
                    with cython.gil:
                        self.missed = self.preferred[0], self.preferred[i]
                    self.solver.backtrack(0)
                    return True
        self.solver.backtrack(0)
        return False
