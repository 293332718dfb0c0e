"""The exclusion graph, and a tabu search on it for large exclusive sets.

Its vertices are interactions, and two are adjacent if propagating both gives a conflict. So its cliques are the
exclusive sets.
"""

from typing import Any

import cython
from cython.cimports.libcpp.vector import vector
from cython.cimports.sammy_fide.solver.kernels.bits import to_array
from cython.cimports.sammy_fide.solver.kernels.cdcl import Cdcl
from cython.cimports.sammy_fide.solver.kernels.native import (
    Bits,
    Wide,
    count_common,
    drop,
    first_common,
    fold_rows,
    has,
    list_bits,
    list_both,
    or_into,
    put,
    random_below,
    word,
)

from sammy_fide.solver.kernels.bits import zeros


@cython.final
@cython.cclass
class ExclusionGraph:
    """The graph on a pool of feasible pairs, at two bits per two pairs, filled in as needed.

    Most edges show as a clash between what each pair propagates alone, and those come for a whole vertex at once. The
    rest take a propagation of both pairs, which is spent only where that one edge would let a set grow.
    A "pair" may be an interaction of any length here.
    """

    solver: Cdcl
    pairs: cython.int[:, ::1]
    implying: word[:, ::1]  # by literal: the pairs that propagate it
    friends: word[:, ::1]  # by pair: those not known to exclude it, itself among them
    tested: word[:, ::1]
    ready: vector[cython.char]
    contested: vector[cython.char]  # by literal: whether any pair propagates it
    everyone: vector[word]
    never: vector[word]
    single: vector[word]
    inside: vector[word]
    members: vector[cython.int]
    best: vector[cython.int]
    found: vector[cython.int]
    free_at: vector[Wide]
    words: cython.long
    steps: Wide
    random: word
    ticks = cython.declare(Wide, visibility="readonly")

    def __init__(self, solver: Cdcl, pairs: cython.int[:, ::1], seed: int) -> None:
        size: cython.int = pairs.shape[0]
        self.solver, self.pairs, self.random = solver, pairs, seed
        self.implying = zeros(2 * solver.num_variables, size)
        self.friends, self.tested = zeros(size, size), zeros(size, size)
        self.words = self.friends.shape[1]
        self.ready.resize(size)
        self.free_at.resize(size)
        self.found.resize(size)
        self.contested.resize(2 * solver.num_variables)
        self.everyone.resize(self.words)
        self.never.resize(self.words)
        self.single.resize(self.words)
        self.inside.resize(self.words)
        with cython.nogil:
            for p in range(size):
                put(self.everyone.data(), p)
                if p == 0 or pairs[p, 0] != pairs[p - 1, 0]:
                    solver.backtrack(0)
                    solver.assume(pairs[p, 0])
                for k in range(1, pairs.shape[1]):
                    solver.assume(pairs[p, k])
                for literal in solver.trail:
                    put(cython.address(self.implying[literal, 0]), p)
                    self.contested[literal] = 1
                self.ticks += 2 * solver.trail.size()
                solver.backtrack(1)
            solver.backtrack(0)

    def current(self) -> Any:
        return to_array(self.members)

    def largest(self) -> Any:
        """The largest exclusive set that `start_from` or `search` has met, as vertices."""
        return to_array(self.best)

    def start_from(self, exclusive: cython.int[::1]) -> None:
        """Continue from vertices that are known to exclude each other."""
        with cython.nogil:
            while not self.members.empty():
                self._leave(self.members.back())
            for i in range(exclusive.shape[0]):
                self._join(exclusive[i])
            for p in self.members:
                for i in range(list_both(self._friends(p), self.inside.data(), self.words, self.found.data())):
                    if self.found[i] != p:
                        self._connect(p, self.found[i])

    def grow(self, order: cython.int[::1]) -> Any:
        """An exclusive set, made by taking each vertex in this order that excludes all taken before."""
        with cython.nogil:
            while not self.members.empty():
                self._leave(self.members.back())
            for i in range(order.shape[0]):
                if not has(self.inside.data(), order[i]) and self._excludes_all(order[i]):
                    self._join(order[i])
            self.ticks += order.shape[0] * (20 + self.words // 4)
        return self.current()

    def compatible(
        self, left: cython.int[::1], right: cython.int[::1], values: cython.double[::1], above: cython.double
    ) -> Any:
        """The non-edges between the lists whose two values sum to more than `above`. `right` falls in value."""
        result = cython.declare(vector[cython.int])
        with cython.nogil:
            for i in range(left.shape[0]):
                self._prepare(left[i])
                for k in range(right.shape[0]):
                    if values[left[i]] + values[right[k]] <= above:
                        break
                    p, q = left[i], right[k]
                    if p != q and has(self._friends(p), q) and not self._test(p, q):
                        result.push_back(p)
                        result.push_back(q)
        return to_array(result).reshape(-1, 2)

    def search(self, ticks: Wide, enough: cython.size_t) -> None:
        """Add a vertex where possible, else swap one in, and now and then force one in. Ends at `enough` members."""
        with cython.nogil:
            ticks += self.ticks + self.solver.ticks
            while self.ticks + self.solver.ticks < ticks and self.best.size() < enough and not self.solver.halt[0]:
                self._step()

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _step(self) -> cython.int:
        self.steps += 1
        self.ticks += 50 + self.words + min(self.members.size(), 40 + self.members.size() // 3) * self.words // 6
        friends: Bits = cython.address(self.friends[0, 0])
        never: Bits = self.never.data()
        members: cython.p_int = self.members.data()
        fold_rows(
            never,
            self.single.data(),
            self.everyone.data(),
            self.words,
            friends,
            self.words,
            members,
            self.members.size(),
        )
        p: cython.int = self._pick(never, self.members.size() >= self.best.size())
        if p < 0 and random_below(cython.address(self.random), 200):
            for i in range(self.words):
                self.single[i] &= ~self.inside[i]
            p = self._pick(self.single.data(), False)
        if p < 0:
            p = self._least_opposed()
            if has(self.inside.data(), p):
                return 0
        self._prepare(p)
        for i in range(list_both(self._friends(p), self.inside.data(), self.words, self.found.data())):
            other: cython.int = self.found[i]
            if not self._test(p, other):
                self._leave(other)
                self.free_at[other] = self.steps + 5 + random_below(cython.address(self.random), 10)
        self._join(p)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _pick(self, candidates: Bits, any_will_do: cython.bint) -> cython.int:
        """A random candidate that is not tabu, or -1."""
        count: cython.int = list_bits(candidates, self.words, self.found.data())
        self.ticks += count
        while count:
            at: cython.int = random_below(cython.address(self.random), count)
            if any_will_do or self.free_at[self.found[at]] <= self.steps:
                return self.found[at]
            count -= 1
            self.found[at] = self.found[count]
        return -1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _least_opposed(self) -> cython.int:
        """Of a few random vertices, the one that would push the fewest members out."""
        best: cython.int = 0
        fewest: cython.int = 1 << 30
        for _ in range(12):
            p: cython.int = random_below(cython.address(self.random), self.pairs.shape[0])
            opposed: cython.int = 0
            for member in self.members:
                opposed += has(cython.address(self.friends[member, 0]), p)
            self.ticks += 2 * self.members.size()
            if opposed < fewest and not has(self.inside.data(), p):
                best, fewest = p, opposed
        return best

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _excludes_all(self, p: cython.int) -> cython.bint:
        self._prepare(p)
        while count_common(self._friends(p), self.inside.data(), self.words, 1):
            if not self._test(p, first_common(self._friends(p), self.inside.data())):
                return False
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _join(self, p: cython.int) -> cython.int:
        self._prepare(p)
        put(self.inside.data(), p)
        self.members.push_back(p)
        if self.members.size() > self.best.size():
            self.best = self.members

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _leave(self, p: cython.int) -> cython.int:
        at: cython.int = self.members.size() - 1
        while self.members[at] != p:
            at -= 1
        self.members[at] = self.members.back()
        self.members.pop_back()
        drop(self.inside.data(), p)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _friends(self, p: cython.int) -> Bits:
        return cython.address(self.friends[p, 0])

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _assume(self, p: cython.int) -> cython.bint:
        return self.solver.assume_all(cython.address(self.pairs[p, 0]), self.pairs.shape[1])

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _prepare(self, p: cython.int) -> cython.int:
        """Fill in the vertex's line of `friends`: the vertices that it is not known to exclude."""
        row: Bits = self._friends(p)
        if not self.ready[p]:
            self.ready[p] = 1
            consistent: cython.bint = self._assume(p)
            assert consistent, "an infeasible pair would exclude every other"
            for literal in self.solver.trail:
                if self.contested[literal ^ 1]:
                    or_into(row, cython.address(self.implying[literal ^ 1, 0]), self.words)
                    self.ticks += 2 + self.words // 6
            self.solver.backtrack(0)
            for i in range(self.words):
                row[i] = self.everyone[i] & ~row[i]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _test(self, p: cython.int, q: cython.int) -> cython.bint:
        """Whether p and q exclude each other after all, which only propagating both together can tell."""
        if has(cython.address(self.tested[min(p, q), 0]), max(p, q)):
            return False
        put(cython.address(self.tested[min(p, q), 0]), max(p, q))
        consistent: cython.bint = self._assume(p) and self._assume(q)
        self.solver.backtrack(0)
        if not consistent:
            self._connect(p, q)
        return not consistent

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _connect(self, p: cython.int, q: cython.int) -> cython.int:
        self._prepare(p)
        self._prepare(q)
        drop(self._friends(p), q)
        drop(self._friends(q), p)


def nearly_exclusive(pairs: word[:, ::1], allowing: word[:, ::1], slack: cython.long) -> Any:
    """The part of a pair matrix whose pairs fit at most `slack` partial rows. `allowing[l]`: the rows without not-l."""
    result = zeros(pairs.shape[0], pairs.shape[0])
    kept: word[:, ::1] = result
    words: cython.long = allowing.shape[1]
    partners = cython.declare(vector[cython.int])
    sizes = cython.declare(vector[cython.int])
    anywhere = cython.declare(vector[word])
    partners.resize(pairs.shape[0])
    anywhere.resize(words)
    with cython.nogil:
        for a in range(pairs.shape[0]):
            row: Bits = cython.address(allowing[a, 0])
            sizes.push_back(count_common(row, row, words, 64 * words))
            or_into(anywhere.data(), row, words)
        total: cython.long = count_common(anywhere.data(), anywhere.data(), words, 64 * words)
        for a in range(pairs.shape[0]):
            if 2 * sizes[a] > total + slack:  # the rarer literal of such a pair is allowed by at most half of the rows
                continue
            for i in range(list_bits(cython.address(pairs[a, 0]), pairs.shape[1], partners.data())):
                b: cython.int = partners[i]
                if sizes[a] <= sizes[b] and sizes[a] + sizes[b] <= total + slack:
                    own: Bits = cython.address(allowing[a, 0])
                    if count_common(own, cython.address(allowing[b, 0]), words, slack + 1) <= slack:
                        put(cython.address(kept[a, 0]), b)
                        put(cython.address(kept[b, 0]), a)
    return result
