"""Preprocessing by resolution: subsumption, strengthening and bounded variable elimination (Eén and Biere, 2005)."""

from typing import Any

import cython
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.pair import pair
from cython.cimports.libcpp.vector import vector
from cython.cimports.sammy_fide.solver.kernels.bits import to_array
from cython.cimports.sammy_fide.solver.kernels.cdcl import END
from cython.cimports.sammy_fide.solver.kernels.native import Wide, word

MAX_RESOLUTIONS = cython.declare(cython.int, 20_000)
MAX_RESOLVENT = cython.declare(cython.int, 400)


@cython.final
@cython.cclass
class Eliminator:
    """A clause set with occurrence lists. A removed clause is empty, and its occurrences are dropped lazily."""

    clauses: vector[vector[cython.int]]
    signature: vector[word]
    occurs: vector[vector[cython.int]]
    mark: vector[cython.char]
    pending: vector[cython.int]  # clauses that may subsume others
    scratch: vector[cython.int]
    undo: vector[cython.int]
    budget: Wide

    def __init__(self, clauses: cython.int[::1], image: cython.int[::1], budget: Wide) -> None:
        """Read the clauses with each literal l replaced by image[l], where -2 stands for true and -3 for false."""
        self.budget = budget
        self.occurs.resize(image.shape[0])
        self.mark.resize(image.shape[0])
        with cython.nogil:
            satisfied: cython.bint = False
            for i in range(clauses.shape[0]):
                if clauses[i] == END:
                    for marked in self.scratch:
                        self.mark[marked] = 0
                    if not satisfied:
                        self._add()
                    self.scratch.clear()
                    satisfied = False
                    continue
                literal: cython.int = image[clauses[i]]
                if literal == -2 or (literal >= 0 and self.mark[literal ^ 1]):
                    satisfied = True
                elif literal >= 0 and not self.mark[literal]:
                    self.mark[literal] = 1
                    self.scratch.push_back(literal)
            self._subsume()

    def eliminate(self, allowed: cython.uchar[::1]) -> Any:
        """Resolve away allowed variables where that adds no clauses, and clear their flags.

        Returns, flat and in order, each eliminated variable's clauses that hold its positive literal, that literal
        first. Going through them backwards, and selecting the variable only if one needs it, extends any model.
        """
        order = cython.declare(vector[pair[Wide, cython.int]])
        with cython.nogil:
            progress: cython.bint = True
            while progress and self.budget > 0:
                progress = False
                order.clear()
                for v in range(allowed.shape[0]):
                    if allowed[v]:
                        order.push_back(pair[Wide, cython.int](self._live(2 * v) * self._live(2 * v + 1), v))
                sort(order.begin(), order.end())
                for entry in order:
                    if self.budget > 0 and self._resolve_away(entry.second):
                        allowed[entry.second] = 0
                        progress = True
        return to_array(self.undo)

    def result(self) -> Any:
        flat = cython.declare(vector[cython.int])
        for c in range(self.clauses.size()):
            if not self.clauses[c].empty():
                flat.insert(flat.end(), self.clauses[c].begin(), self.clauses[c].end())
                flat.push_back(END)
        return to_array(flat)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _add(self) -> cython.int:
        signature: word = 0
        for literal in self.scratch:
            self.occurs[literal].push_back(self.clauses.size())
            signature |= cython.cast(word, 1) << ((literal >> 1) & 63)
        self.pending.push_back(self.clauses.size())
        self.clauses.push_back(self.scratch)
        self.signature.push_back(signature)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _live(self, literal: cython.int) -> Wide:
        """Clean the literal's occurrence list, and return its length."""
        kept: cython.int = 0
        self.budget -= self.occurs[literal].size()
        for i in range(self.occurs[literal].size()):
            if not self.clauses[self.occurs[literal][i]].empty():
                self.occurs[literal][kept] = self.occurs[literal][i]
                kept += 1
        self.occurs[literal].resize(kept)
        return kept

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _subsume(self) -> cython.int:
        """Let each pending clause remove the clauses that it subsumes, and shorten those that it nearly does."""
        while not self.pending.empty() and self.budget > 0:
            c: cython.int = self.pending.back()
            self.pending.pop_back()
            rarest: cython.int = -1
            fewest: Wide = 0
            for literal in self.clauses[c]:
                self.mark[literal] = 1
                count: Wide = self.occurs[literal].size() + self.occurs[literal ^ 1].size()
                if rarest < 0 or count < fewest:
                    rarest, fewest = literal, count
            self.budget -= fewest
            for sign in range(2 if rarest >= 0 else 0):
                for i in range(self.occurs[rarest ^ sign].size()):
                    other: cython.int = self.occurs[rarest ^ sign][i]
                    if other != c and not self.signature[c] & ~self.signature[other]:
                        self._reduce(other, self.clauses[c].size())
            for literal in self.clauses[c]:
                self.mark[literal] = 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _reduce(self, c: cython.int, size: cython.int) -> cython.int:
        """Apply the marked clause, of this size, to clause c."""
        same: cython.int = 0
        opposite: cython.int = -1
        self.budget -= self.clauses[c].size()
        for literal in self.clauses[c]:
            same += self.mark[literal]
            if self.mark[literal ^ 1]:
                opposite = literal
        if same == size:
            self.clauses[c].clear()
        elif same == size - 1 and opposite >= 0 and self.clauses[c].size() > 1:
            self.scratch.clear()
            for literal in self.clauses[c]:
                if literal != opposite:
                    self.scratch.push_back(literal)
            self.clauses[c].clear()
            self._add()

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _resolve(self, c: cython.int, d: cython.int, v: cython.int) -> cython.bint:
        """Put the resolvent into `scratch`. False if it is a tautology."""
        self.scratch.clear()
        self.budget -= self.clauses[c].size() + self.clauses[d].size()
        for literal in self.clauses[c]:
            if literal >> 1 != v:
                self.mark[literal] = 1
                self.scratch.push_back(literal)
        useful: cython.bint = True
        for literal in self.clauses[d]:
            if self.mark[literal ^ 1]:
                useful = False
                break
            if literal >> 1 != v and not self.mark[literal]:
                self.scratch.push_back(literal)
        for literal in self.clauses[c]:
            self.mark[literal] = 0
        return useful

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _resolve_away(self, v: cython.int) -> cython.bint:
        if self._live(2 * v) * self._live(2 * v + 1) > MAX_RESOLUTIONS:
            return False
        room: Wide = self.occurs[2 * v].size() + self.occurs[2 * v + 1].size()
        for c in self.occurs[2 * v]:
            for d in self.occurs[2 * v + 1]:
                if self._resolve(c, d, v):
                    room -= 1
                    if room < 0 or cython.cast(cython.int, self.scratch.size()) > MAX_RESOLVENT:
                        return False
        for c in self.occurs[2 * v]:
            for d in self.occurs[2 * v + 1]:
                if self._resolve(c, d, v):
                    self._add()
            self.undo.push_back(2 * v)
            for literal in self.clauses[c]:
                if literal != 2 * v:
                    self.undo.push_back(literal)
            self.undo.push_back(END)
        for sign in range(2):
            for c in self.occurs[2 * v + sign]:
                self.clauses[c].clear()
        self._subsume()
        return True
