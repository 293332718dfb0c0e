"""Force literals into a valid configuration and make it valid again with few, cheap flips.

`closure[l]` holds what l propagates. Flipping a literal together with its closure keeps every binary clause, and shows
beforehand what the flip costs and whether it would undo an earlier one. So only long clauses can break. Each variable
flips at most once, and there is no backtracking: the mend may fail where a solution exists.

It keeps true: `row` gives each variable one value and satisfies every binary clause; it differs from the row it
started from in just the first `count` of `flips`; `cost` is their summed loss; and every long clause that a checked
flip has falsified is in `broken`. So when `broken` runs empty, the row is valid. A flipped literal is locked, which is
why the loop ends.

The mender owns `row` and its lists, which the next `force` overwrites. It borrows `closure`, which it only reads, the
propagator, whose literals it reorders and which is therefore its own thread's, and `loss`, from `force` until `mend`.
"""

import cython
from cython.cimports.libc.string import memcpy
from cython.cimports.sammy_fide.solver.kernels.native import (
    Bits,
    Ints,
    Wide,
    has,
    list_only,
    or_into,
    put,
    random_below,
    word,
)
from cython.cimports.sammy_fide.solver.kernels.propagator import Propagator


@cython.cclass
class Mender:
    ticks: Wide

    def __init__(self, clauses: Propagator, closure: word[:, ::1], num_literals: int) -> None:
        """Literals from `num_literals` up are not concrete, and free to flip."""
        self.clauses, self.closure, self.num_literals = clauses, closure, num_literals
        self.row.resize(closure.shape[1])
        self.locked.resize(closure.shape[1])
        self.flips.resize(closure.shape[0])
        self.found.resize(closure.shape[0])

    def force(self, row: Bits, forced: Bits, loss: Ints, stride: cython.Py_ssize_t) -> cython.int:
        """Start from a copy of the row with the forced literals, which are closed under propagation, made true.

        To flip variable v costs `loss[v * stride]`.
        """
        self.loss, self.stride = loss, stride
        self.count = self.cost = 0
        self.ticks += 10 + self.row.size() // 4
        memcpy(self.row.data(), row, 8 * self.row.size())
        return self._flip_listed(list_only(forced, row, self.row.size(), self.flips.data()))

    def _loss(self, literal: cython.int) -> Wide:
        return self.loss[(literal >> 1) * self.stride]

    def _flip_listed(self, end: cython.int) -> cython.int:
        self.ticks += 3 * (end - self.count)
        for i in range(self.count, end):
            literal: cython.int = self.flips[i]
            self.row[literal >> 6] ^= cython.cast(word, 3) << (literal & 62)
            if literal < self.num_literals:
                self.cost += self._loss(literal)
        self.count = end

    def mend(self, forced: Bits, locks: Bits, limit: Wide, random: Bits) -> cython.bint:
        """Satisfy every clause, keeping `forced` and `locks` (may be null). Gives up once `cost` passes `limit`."""
        locked: Bits = self.locked.data()
        row: Bits = self.row.data()
        memcpy(locked, forced, 8 * self.row.size())
        if locks:
            or_into(locked, locks, self.row.size())
        self.broken.clear()
        checked: cython.int = 0
        while self.cost <= limit:
            while checked < self.count:
                put(locked, self.flips[checked])
                self.ticks += 2 + 2 * self.clauses.occurs[self.flips[checked] ^ 1].size()
                for entry in self.clauses.occurs[self.flips[checked] ^ 1]:
                    is_met: cython.bint = has(row, entry.first) | has(row, entry.second)
                    if not is_met and self.clauses.is_broken(row, entry.clause):
                        self.broken.push_back(entry.clause)
                checked += 1
            choice: cython.int = -1
            fewest: cython.int = 1 << 30
            options: cython.int = 0
            i: cython.int = self.broken.size()
            tried: cython.int = 0
            while i and fewest > 1 and tried < 4:  # of the newest broken clauses, the one with the fewest ways out
                i -= 1
                if not self.clauses.is_broken(row, self.broken[i]):
                    self.broken[i] = self.broken.back()
                    self.broken.pop_back()
                    continue
                literal: cython.int = self._cheapest(self.broken[i], random, cython.address(options))
                tried += 1
                if options < fewest:
                    choice, fewest = literal, options
            if choice < 0:
                return fewest > 0
            listed: cython.int = list_only(
                cython.address(self.closure[choice, 0]), self.row.data(), self.row.size(), self.flips.data() + checked
            )
            self._flip_listed(checked + listed)
        return False

    def _cheapest(self, clause: cython.int, random: Bits, options: Ints) -> cython.int:
        """The literal whose closure costs least, or -1. `options` gets an upper bound on how many are allowed."""
        literals: Ints = self.clauses.arena.data() + clause + 1
        size: cython.int = (literals - 1)[0]
        at: cython.int = random_below(random, size)
        best: cython.int = -1
        least: Wide = cython.cast(Wide, 1) << 62
        options[0] = 0
        for _ in range(size):
            at = at + 1 if at + 1 < size else 0
            literal: cython.int = literals[at]
            # A literal that propagation refutes has an empty closure.
            if has(self.locked.data(), literal ^ 1) or not has(cython.address(self.closure[literal, 0]), literal):
                continue
            if literal < self.num_literals and 4 * self._loss(literal) + 1 >= least:
                options[0] += 1
                continue
            cost: Wide = 0
            listed: cython.int = list_only(
                cython.address(self.closure[literal, 0]), self.row.data(), self.row.size(), self.found.data()
            )
            self.ticks += 10 + self.row.size() // 8 + 2 * listed
            for i in range(listed):
                flip: cython.int = self.found[i]
                if has(self.locked.data(), flip ^ 1):
                    break
                cost += 1 + (4 * self._loss(flip) if flip < self.num_literals else 0)
            else:
                options[0] += 1
                if cost < least:
                    best, least = literal, cost
        return best
