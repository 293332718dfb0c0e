"""Grows a partial row together with its *witness*: a valid configuration that holds it, and so vouches for it.

Propagation alone lets in literals that no configuration allows together, and a full search for each costs as much as
the formula is large. So the witness is mended where the row has changed. The new literals are propagated and flipped
into it. Only a clause that has lost a true literal can then be broken. It gets one of its open literals on trial, which
is propagated and flipped in likewise. A literal that is in the row, if only on trial, never flips again, so this ends;
and when no flip is left to check, no clause is broken. The trial literals then leave the row, and stay in the witness.

There is no backtracking, so a mend can get stuck where a solution exists. Then the solver is asked, as far as time
allows. Whatever fails leaves row and witness as they were.

An instance borrows its solver and its propagator, and belongs to their thread.
"""

from typing import Any

import cython
from cython.cimports.libc.string import memcpy, memset
from cython.cimports.sammy_fide.solver.kernels.bits import to_array
from cython.cimports.sammy_fide.solver.kernels.cdcl import END, PREFERRED_ONLY, REFUTED, SATISFIED, TO_THE_END, Cdcl
from cython.cimports.sammy_fide.solver.kernels.cover.witness import CONFLICT, FITS, STUCK
from cython.cimports.sammy_fide.solver.kernels.native import BLOCK, Bits, Ints, Wide, has, list_bits, word
from cython.cimports.sammy_fide.solver.kernels.propagator import Propagator

FREE_TICKS = cython.declare(Wide, 10_000_000)  # for searches: so a small model never loses a row to a stuck mend
FOREVER = cython.declare(Wide, 1 << 62)


@cython.cclass
class Witnesses:
    def __init__(self, solver: Cdcl, propagator: Propagator) -> None:
        self.solver, self.propagator, self.free_ticks = solver, propagator, FREE_TICKS
        self.base.resize(max(1, (2 * solver.num_variables + 64 * BLOCK - 1) // (64 * BLOCK)) * BLOCK)
        with cython.nogil:
            for literal in range(2 * solver.num_variables):
                self.price.push_back(propagator.implied[literal].size() + propagator.occurs[literal ^ 1].size())
            found: cython.bint = solver.search(cython.NULL, 0, 0)
            assert found, "the formula is void"
            solver.export(self.base.data())
            solver.backtrack(0)

    def take_lessons(self) -> Any:
        clauses = to_array(self.lessons)
        self.lessons.clear()
        return clauses

    def hear(self, clauses: cython.int[::1]) -> None:
        """Add the clauses that another thread's instance has learnt."""
        self.solver.extend(clauses)
        self.propagator.extend(clauses)

    def learn(self, literals: Ints, size: cython.int) -> cython.int:
        """Tell the propagator a clause that the solver knows."""
        self.propagator.add(literals, size)
        self.lessons.insert(self.lessons.end(), literals, literals + size)
        self.lessons.push_back(END)

    def begin(self, row: Bits, witness: Bits, literals: Ints, count: cython.int) -> cython.bint:
        """`extend` for an empty row, whose witness is overwritten. False means that no configuration holds them."""
        memcpy(witness, self.base.data(), 8 * self.base.size())
        self.propagator.ticks += self.base.size() // 8
        if self._mend(row, witness, literals, count) == FITS:
            return True
        return self._search(row, witness, literals, count, FOREVER)

    def extend(self, row: Bits, witness: Bits, literals: Ints, count: cython.int) -> cython.bint:
        """Add the literals and what they propagate, which the propagator's `pushed` then lists.

        This cannot fail if the witness holds them already.
        """
        outcome: cython.int = self._mend(row, witness, literals, count)
        allowed: Wide = self.free_ticks + self.propagator.ticks // 64 - self.searched
        if outcome != STUCK or allowed <= 0:
            return outcome == FITS
        before: Wide = self.solver.ticks
        found: cython.bint = self._search(row, witness, literals, count, before + allowed)
        self.searched += self.solver.ticks - before
        return found

    def refutes(self, a: cython.int, b: cython.int) -> cython.bint:
        """A quick try: whether the pair fails by propagation, or under both values of the last obstacle."""
        preferred = cython.declare(cython.int[3], [a, b, self.obstacle])
        answer: cython.int = self.solver.decide(preferred, 3, 2, FOREVER, PREFERRED_ONLY)
        self._end_search()
        return answer == REFUTED

    def _mend(self, row: Bits, witness: Bits, literals: Ints, count: cython.int) -> cython.int:
        if not self.propagator.push_all(row, literals, count):
            return CONFLICT
        own: cython.size_t = self.propagator.pushed.size()
        self.flips.clear()
        self._follow(witness, 0)
        checked: cython.size_t = 0
        while checked < self.flips.size():
            lost: cython.int = self.flips[checked] ^ 1
            checked += 1
            self.propagator.ticks += 2 + self.propagator.occurs[lost].size()
            for entry in self.propagator.occurs[lost]:
                if has(witness, entry.first) | has(witness, entry.second):
                    continue
                if not self._satisfy(row, witness, entry.clause):
                    for literal in self.flips:
                        witness[literal >> 6] ^= cython.cast(word, 3) << (literal & 62)
                    self.propagator.undo(row, 0)
                    return STUCK
        self.propagator.undo(row, own)
        return FITS

    def _follow(self, witness: Bits, start: cython.size_t) -> cython.int:
        """Flip into the witness what has been pushed from this position on."""
        for i in range(start, self.propagator.pushed.size()):
            literal: cython.int = self.propagator.pushed[i]
            if not has(witness, literal):
                witness[literal >> 6] ^= cython.cast(word, 3) << (literal & 62)
                self.flips.push_back(literal)

    def _satisfy(self, row: Bits, witness: Bits, clause: cython.int) -> cython.bint:
        """Try the clause's open literals. If one fails its negation follows, and if that fails too it is stuck."""
        literals: Ints = self.propagator.arena.data() + clause + 1
        while self.propagator.is_broken(witness, clause):
            choice: cython.int = -1
            for i in range((literals - 1)[0]):
                if not has(row, literals[i] ^ 1) and (choice < 0 or self.price[literals[i]] < self.price[choice]):
                    choice = literals[i]
            if choice < 0:
                return False
            start: cython.size_t = self.propagator.pushed.size()
            before: Wide = self.propagator.ticks
            fits: cython.bint = self.propagator.push_more(row, choice)
            self.price[choice] = min(self.propagator.ticks - before, 1 << 28) * (1 if fits else 4)
            if not fits and not self.propagator.push_more(row, choice ^ 1):
                self.obstacle = choice
                return False
            self._follow(witness, start)
        return True

    def _search(self, row: Bits, witness: Bits, literals: Ints, count: cython.int, ticks: Wide) -> cython.bint:
        """A new witness from the solver."""
        self.preferred.resize(count + 1 + 2 * self.solver.num_variables)
        memcpy(self.preferred.data(), literals, count * cython.sizeof(cython.int))
        size: cython.int = count + list_bits(row, self.base.size(), self.preferred.data() + count)
        self.preferred[size] = self.obstacle
        found: cython.bint = self.solver.decide(self.preferred.data(), size + 1, size, ticks, TO_THE_END) == SATISFIED
        if found:
            memset(witness, 0, 8 * self.base.size())
            self.solver.export(witness)
        self._end_search()
        return found and self.propagator.push_all(row, literals, count)

    def _end_search(self) -> cython.int:
        """Hand the short clauses that a search has learnt to the propagator, where they help every later push."""
        self.solver.backtrack(0)
        start: cython.size_t = 0
        for i in range(self.solver.shared.size()):
            if self.solver.shared[i] == END:
                self.learn(self.solver.shared.data() + start, i - start)
                start = i + 1
        self.solver.shared.clear()
