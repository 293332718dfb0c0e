"""Goes through all interactions of some length without storing any: one line of bits for each prefix.

The interactions that extend a prefix by one literal are a bitset, and those that the sample covers are the union of
the rows that hold the prefix. So a few dozen vector operations settle hundreds of interactions. Literals here are
positions in an order from rare to frequent, and an interaction is met in that order only. The prefix then has few
rows, and the last literal is frequent enough to turn up in the first of them.

A `Sweep` only reads the arrays that it is given, so each thread can have its own on the same ones.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.libcpp.vector import vector
from cython.cimports.sammy_fide.solver.kernels.bits import to_array
from cython.cimports.sammy_fide.solver.kernels.cdcl import Cdcl
from cython.cimports.sammy_fide.solver.kernels.native import (
    BLOCK,
    Bits,
    Ints,
    Wide,
    count_common,
    has,
    holding_all,
    keep_rare,
    list_bits,
    meet,
    or_into,
    put,
    random_below,
    random_word,
    word,
)

from sammy_fide.solver.kernels.bits import zeros

LATER = np.packbits(~np.tri(64 * BLOCK, dtype=np.bool_), axis=1, bitorder="little").view(np.uint64)


@cython.cclass
class Sweep:
    """The walk over the prefixes. `pairs[a]` holds the literals that may follow a; at length 1 it is not read."""

    length: cython.int
    pairs: word[:, ::1]
    rows: word[:, ::1]
    columns: word[:, ::1]
    halt: cython.uchar[::1]
    candidates: word[:, ::1]  # by depth: the later literals that go with each of the prefix
    holders: word[:, ::1]  # by depth: the rows that hold the prefix
    later: word[:, ::1]  # by position in a block: the positions after it
    lists: cython.int[:, ::1]
    prefix: vector[cython.int]
    line: vector[word]
    words: cython.long

    def __init__(self, length: int, pairs: Any, rows: Any, columns: Any, halt: Any) -> None:
        self.length, self.pairs, self.columns, self.halt = length, pairs, columns, halt
        self.rows = rows if len(rows) else zeros(1, len(columns))
        self.candidates, self.holders = zeros(length, len(columns)), zeros(length, len(rows))
        self.words = self.candidates.shape[1]
        self.lists = np.empty((length, 64 * self.words), np.int32)
        self.later = LATER
        self.prefix.resize(length)
        self.line.resize(self.words)
        for a in range(len(columns)):
            put(cython.address(self.candidates[0, 0]), a)
        for r in range(len(rows)):
            put(cython.address(self.holders[0, 0]), r)

    def run(self, part: cython.int, parts: cython.int) -> None:
        """Visit the interactions that begin with every `parts`-th literal. A halt leaves the visit incomplete."""
        with cython.nogil:
            self._descend(0, 0, part, parts)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _descend(self, depth: cython.int, start: cython.long, part: cython.int, parts: cython.int) -> cython.int:
        """Visit each prefix that extends the current one of this depth.

        Its candidates are valid from word `start` on.
        """
        if depth == self.length - 1:
            return self._visit(start) if part == 0 else 0
        candidates: Bits = cython.address(self.candidates[depth, 0])
        holders: Bits = cython.address(self.holders[depth, 0])
        following: Bits = cython.address(self.candidates[depth + 1, 0])
        narrowed: Bits = cython.address(self.holders[depth + 1, 0])
        listed: Ints = cython.address(self.lists[depth, 0])
        count: cython.int = list_bits(candidates + start, self.words - start, listed)
        while part < count and not self.halt[0]:
            a: cython.int = 64 * start + listed[part]
            part += parts
            self.prefix[depth] = a
            column: Bits = cython.address(self.columns[a, 0])
            meet(narrowed, holders, column, self.holders.shape[1])
            if not self._enters(depth + 1):
                continue
            first: cython.long = a // (64 * BLOCK) * BLOCK
            partners: Bits = cython.address(self.pairs[a, 0])
            meet(following + first, candidates + first, partners + first, self.words - first)
            meet(following + first, following + first, cython.address(self.later[a % (64 * BLOCK), 0]), BLOCK)
            self._descend(depth + 1, first, 0, 1)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _keep_rare(self, start: cython.long, times: cython.int) -> cython.long:
        """Leave in `line` the literals that fewer than `times` rows hold with the prefix, and count them."""
        holders: Bits = cython.address(self.holders[self.length - 1, 0])
        rows: Bits = cython.address(self.rows[0, start])
        words: cython.long = (self.rows.shape[0] + 63) // 64
        return keep_rare(self.line.data() + start, self.words - start, rows, self.words, holders, words, times)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _enters(self, depth: cython.int) -> cython.bint:
        """Whether the prefix of this length is worth extending."""
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _visit(self, start: cython.long) -> cython.int:
        """Deal with the line of the whole prefix."""


@cython.final
@cython.cclass
class Drawing(Sweep):
    """Collects the feasible interactions that fewer than `times` rows cover: all, or a fair share of about `limit`.

    It takes one in `stride`. When it has too many, it drops half of them at random and doubles the stride.
    """

    stride = cython.declare(Wide, visibility="readonly")
    times: cython.int
    limit: Wide
    random: word
    skip: Wide
    found: vector[cython.int]
    scratch: vector[word]
    reference: word[:, ::1]
    solver: Cdcl
    literals: cython.int[::1]
    assumed: vector[cython.int]  # the solver's decisions, which may have one more that failed
    dominance: cython.bint
    reasons: word[:, ::1]
    justified: word[:, ::1]

    def collect(self, times: int, limit: int, seed: int) -> None:
        self.times, self.limit, self.random, self.stride = times, limit, seed, 1

    def judge_by_rows(self, reference: Any) -> None:
        """Feasible is what one of the rows with these columns holds."""
        self.reference = reference
        self.scratch.resize(reference.shape[1])

    def judge_by_propagation(self, solver: Cdcl, literals: Any) -> None:
        """Feasible is what the prefix's propagation does not contradict. `literals` has the solver's, by position."""
        self.solver, self.literals = solver, literals

    def keep_undominated(self, reasons: Any, justified: Any) -> None:
        """Collect only interactions in which each literal a meets one of `reasons[a]`. `justified` is its transpose."""
        self.dominance, self.reasons, self.justified = True, reasons, justified

    def result(self) -> Any:
        if self.solver is not None:
            self.solver.backtrack(0)
        return to_array(self.found).reshape(-1, self.length)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _witnesses(self, depth: cython.int) -> Bits:
        columns: Bits = cython.address(self.reference[0, 0])
        return holding_all(columns, self.scratch.size(), self.prefix.data(), depth, self.scratch.data())

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _enters(self, depth: cython.int) -> cython.bint:
        """Whether the prefix is feasible. For a prefix of one or two literals, `pairs` has already seen to that."""
        holders: Bits = cython.address(self.holders[depth, 0])
        if depth < 3 or count_common(holders, holders, self.holders.shape[1], 1):
            return True
        if self.solver is None:
            holders = self._witnesses(depth)
            return count_common(holders, holders, self.scratch.size(), 1) > 0
        return self._assume_prefix(depth)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _assume_prefix(self, depth: cython.int) -> cython.bint:
        """Assume the prefix in the solver, keeping as much of the last one as the two share."""
        for k in range(depth):
            literal: cython.int = self.literals[self.prefix[k]]
            if k < cython.cast(cython.int, self.assumed.size()) and self.assumed[k] == literal:
                continue
            self.solver.backtrack(k)
            self.assumed.resize(k)
            if not self.solver.assume(literal):
                return False
            self.assumed.push_back(literal)
        self.solver.backtrack(depth)
        self.assumed.resize(depth)
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _visit(self, start: cython.long) -> cython.int:
        depth: cython.int = self.length - 1
        self._fill_line(start)
        count: cython.long = self._keep_rare(start, self.times)
        if self.skip >= count:
            self.skip -= count
            return 0
        listed: Ints = cython.address(self.lists[depth, 0])
        list_bits(self.line.data() + start, self.words - start, listed)
        by_rows: cython.bint = self.solver is None
        witnesses: Bits = self._witnesses(depth) if by_rows and depth else cython.NULL
        consistent: cython.bint = by_rows or self._assume_prefix(depth)
        while self.skip < count:
            last: cython.int = 64 * start + listed[self.skip]
            if by_rows:
                column: Bits = cython.address(self.reference[last, 0])
                feasible: cython.bint = count_common(witnesses if depth else column, column, self.scratch.size(), 1) > 0
            else:
                feasible = consistent and self.solver.value[self.literals[last]] >= 0
            if feasible:
                self._keep(last)
            self.skip += 1 + random_below(cython.address(self.random), 2 * self.stride - 1)
        self.skip -= count

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _fill_line(self, start: cython.long) -> cython.int:
        depth: cython.int = self.length - 1
        words: cython.long = self.words - start
        line: Bits = self.line.data() + start
        candidates: Bits = cython.address(self.candidates[depth, start])
        meet(
            line,
            candidates,
            cython.address(self.justified[self.prefix[0], start]) if self.dominance else candidates,
            words,
        )
        if not self.dominance:
            return 0
        for i in range(1, depth):
            or_into(line, cython.address(self.justified[self.prefix[i], start]), words)
        meet(line, line, candidates, words)
        for i in range(depth):
            reasons: Bits = cython.address(self.reasons[self.prefix[i], 0])
            met: cython.bint = False
            for j in range(depth):
                met |= has(reasons, self.prefix[j])
            if not met:
                meet(line, line, reasons + start, words)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _keep(self, last: cython.int) -> cython.int:
        if cython.cast(Wide, self.found.size()) >= self.limit * self.length and self.stride < 1 << 29:
            kept: cython.size_t = 0
            for at in range(self.found.size() // self.length):
                if random_word(cython.address(self.random)) & 1:
                    for k in range(self.length):
                        self.found[kept + k] = self.found[at * self.length + k]
                    kept += self.length
            self.found.resize(kept)
            self.stride *= 2
        self.prefix[self.length - 1] = last
        self.found.insert(self.found.end(), self.prefix.begin(), self.prefix.end())


@cython.final
@cython.cclass
class Counting(Sweep):
    """Counts the covered interactions, each as the many that it stands for when a variable has several names.

    A literal with k names stands for C(k, d) choices of d of them: the polynomial (1 + x)^k - 1. An interaction stands
    for the product of its literals' polynomials, and `totals[d]` sums their coefficients of x^d.
    """

    kind: cython.int[::1]  # by literal: its line in `masks` and `ways`
    masks: word[:, ::1]  # by kind: its literals
    ways: Wide[:, ::1]  # by kind: its polynomial
    products: Wide[:, ::1]  # by depth: that of the prefix
    totals: Wide[::1]
    sums: Wide[::1]

    def weigh(self, kind: Any, masks: Any, ways: Any) -> None:
        self.kind, self.masks, self.ways = kind, masks, ways
        self.products = np.zeros((self.length, ways.shape[1]), np.int64)
        self.products[0, 0] = 1
        self.totals, self.sums = np.zeros(ways.shape[1], np.int64), np.zeros(ways.shape[1], np.int64)

    def result(self) -> Any:
        return np.asarray(self.totals)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _enters(self, depth: cython.int) -> cython.bint:
        holders: Bits = cython.address(self.holders[depth, 0])
        kind: cython.int = self.kind[self.prefix[depth - 1]]
        for d in range(self.ways.shape[1]):
            self.products[depth, d] = 0
            for e in range(d):
                self.products[depth, d] += self.products[depth - 1, e] * self.ways[kind, d - e]
        return count_common(holders, holders, self.holders.shape[1], 1) > 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _visit(self, start: cython.long) -> cython.int:
        depth: cython.int = self.length - 1
        line: Bits = self.line.data()
        candidates: Bits = cython.address(self.candidates[depth, 0])
        for k in range(start, self.words):
            line[k] = candidates[k]
        self._keep_rare(start, 1)
        for k in range(start, self.words):
            line[k] ^= candidates[k]
        for d in range(self.sums.shape[0]):
            self.sums[d] = 0
        for kind in range(self.masks.shape[0]):
            count: Wide = count_common(
                line + start, cython.address(self.masks[kind, start]), self.words - start, 1 << 30
            )
            for d in range(1, self.sums.shape[0] - depth):
                self.sums[d] += count * self.ways[kind, d]
        for d in range(self.length, self.sums.shape[0]):
            for e in range(depth, d):
                self.totals[d] += self.products[depth, e] * self.sums[d - e]
