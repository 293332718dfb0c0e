"""The moves of the weighted local search: cover one uncovered interaction by changing one valid row into another.

Every interaction has a weight. A move *gains* the weight of the interactions that it covers, and *loses* the weight of
those that only the changed row held and no longer does.

Why it works: most cells of a sample are the only cover of nothing, or of little, so a row can often take a new
interaction and lose less than it gains. An interaction that resists gains weight each time it is picked in vain. In the
end it outweighs whatever is in its way, which then has to find room elsewhere.

Between steps, every row is a valid configuration that holds its locks, the tally is exact, and the solver has no
decision in force. A row changes only in `_apply`, by a move that the mender or the solver has made valid.

A walk owns its tally. It borrows the solver and the mender, which serve one walk at a time on one thread, and `locks`,
which it only reads.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.libc.string import memset
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.pair import pair
from cython.cimports.libcpp.vector import vector
from cython.cimports.sammy_fide.solver.kernels.cdcl import Cdcl
from cython.cimports.sammy_fide.solver.kernels.improve.mender import Mender
from cython.cimports.sammy_fide.solver.kernels.improve.tally import Tally
from cython.cimports.sammy_fide.solver.kernels.native import (
    Bits,
    Wide,
    add_chosen,
    has,
    list_bits,
    list_only,
    or_into,
    random_below,
    word,
)

from sammy_fide.solver.kernels.bits import transpose

HOPELESS = cython.declare(Wide, -(1 << 60))
TENURE = cython.declare(cython.uint, 2)  # steps for which a flipped cell may not be forced back
FEWEST_RATED = cython.declare(cython.int, 6)  # rows a step: mostly, more make steps slower faster than better
MOST_RATED = cython.declare(cython.int, 64)
LATE_SHARE = cython.declare(cython.double, 0.3)  # of moves; it is a half if the forced flips' loss tells nothing
MAX_RAISED = cython.declare(Wide, 1 << 28)  # keeps losses within 32 bits


@cython.final
@cython.cclass
class Walk:
    """Changes the tally's rows, step by step, until they cover all its interactions.

    Row r keeps the literals of `locks[r]`. A step does this:

    1. Pick a random uncovered interaction. Its literals and their consequences are *forced* into the row that moves.
    2. Rate the few rows in which the forced flips lose the least weight.
    3. Let the mender make the best of these rows valid again with further flips, and score each as gain less loss.
    4. Make the best move, unless it loses weight. If it gains none, raise the weight of the picked interaction.

    A walk that `accepts_losses` makes the best move even at a loss, and adds a quarter of that loss to the weight too.
    It reaches a full cover sooner, but its partial covers are worse.
    """

    tally = cython.declare(Tally, visibility="readonly")
    steps = cython.declare(Wide, visibility="readonly")
    least_missing = cython.declare(Wide, visibility="readonly")
    max_raised = cython.declare(Wide, visibility="public")  # above it, all weights fade
    breadth = cython.declare(cython.double, visibility="public")  # the number of rows to rate
    solver: Cdcl
    mender: Mender
    locks: word[:, ::1]
    lock_columns: word[:, ::1]
    barred: vector[word]  # the rows whose locks forbid the forced flips
    best_rows: word[:, ::1]
    flipped_at: cython.int[:, ::1]
    random: word
    accepts_losses: cython.bint
    forced: vector[word]
    sums: vector[cython.uint]  # by row: the loss of the forced flips
    cheapest: vector[pair[cython.uint, cython.int]]  # such sums, each with its row
    ranked: vector[pair[Wide, cython.int]]
    scratch: vector[cython.int]
    move: vector[cython.int]
    changed: vector[cython.int]  # the rows that differ from `best_rows`
    raised: Wide  # a bound on the weight added so far, and so on what any loss has gained

    def __init__(self, tally: Tally, solver: Cdcl, mender: Mender, locks: Any, seed: int, accepts_losses: bool) -> None:
        self.tally, self.solver, self.mender, self.locks, self.random = tally, solver, mender, locks, seed
        self.accepts_losses, self.max_raised = accepts_losses, MAX_RAISED
        # Where much stays uncovered, gains differ as much as losses do, so more rows are worth rating.
        self.breadth = FEWEST_RATED if accepts_losses else MOST_RATED
        self.flipped_at = np.full(tally.losses().shape, -1000, np.int32)
        self.forced.resize(tally.rows.shape[1])
        self.lock_columns = transpose(locks, 2 * solver.num_variables)
        self.barred.resize(max(self.lock_columns.shape[1], tally.columns.shape[1]))
        self.sums.resize(tally.loss.shape[1])
        self.scratch.resize(2 * solver.num_variables)
        self._forget_best()

    @property
    def ticks(self) -> int:
        return self._ticks()

    def drop_cheapest_row(self) -> None:
        """Remove the unlocked row that is the only cover of the least weight. What it alone held becomes uncovered."""
        first = self.locks.shape[0]
        assert max(1, first) < self.tally.size, "no row may go"
        self.tally.remove_row(first + int(np.argmin(self.tally.losses()[first:].sum(axis=1))))
        self._forget_best()

    def best(self) -> Any:
        """The rows as they were when the least was uncovered, since the start or the last dropped row."""
        return np.array(self.best_rows)

    def run(self, ticks: Wide) -> bool:
        """Take steps for about so many ticks, or until everything is covered. Returns whether it is."""
        with cython.nogil:
            ticks += self._ticks()
            while self.tally.missing and self._ticks() < ticks and not self.solver.halt[0]:
                self._step()
        return self.tally.missing == 0

    @cython.cfunc
    def _forget_best(self) -> cython.int:
        self.best_rows = self.tally.current_rows()
        self.least_missing = self.tally.missing
        self.changed.clear()

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _ticks(self) -> Wide:
        return self.tally.ticks + self.mender.ticks + self.solver.ticks + 100 * self.steps

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _step(self) -> cython.int:
        self.steps += 1
        self.tally.pick(cython.address(self.random))
        memset(self.forced.data(), 0, 8 * self.forced.size())
        consistent: cython.bint = self.solver.assume_all(self.tally.picked.data(), self.tally.picked.size())
        assert consistent, "propagation refutes a wanted interaction"
        self.solver.export(self.forced.data())
        self.solver.backtrack(0)
        self._rate_rows()
        best: Wide = HOPELESS
        chosen: cython.int = -1
        mended: cython.int = 0
        for entry in self.ranked:
            promise: Wide = -(entry.first >> 10)
            if promise <= best:
                break
            mended += 1
            r: cython.int = entry.second
            self._force(r)
            locks: Bits = cython.address(self.locks[r, 0]) if r < self.locks.shape[0] else cython.NULL
            limit: Wide = self.mender.cost + 2 * (promise - best) + 8
            if self.mender.mend(self.forced.data(), locks, limit, cython.address(self.random)):
                score: Wide = self._score(r)
                if score > best:
                    best, chosen = score, r
                    self.move.assign(self.mender.flips.begin(), self.mender.flips.begin() + self.mender.count)
        if chosen >= 0 and self.accepts_losses:
            self._adapt_breadth(chosen)
        if chosen < 0 and mended:
            r = self.ranked[random_below(cython.address(self.random), mended)].second
            if self._mend_by_search(r):
                best, chosen = self._score(r), r
                self.move.assign(self.mender.flips.begin(), self.mender.flips.begin() + self.mender.count)
        if best <= 0:
            amount: cython.int = 1 + (-best // 4 if chosen >= 0 and self.accepts_losses else 0)
            self.tally.raise_picked(amount)
            self.raised += amount
        if best >= 0 or (chosen >= 0 and self.accepts_losses):
            self._apply(chosen)
        if self.raised > self.max_raised:
            self.tally.fade(25)
            self.raised //= 4

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _rate_rows(self) -> cython.int:
        """Fill `ranked` with the rows in which the forced flips lose least, the most promising first."""
        self._sum_losses()
        count: cython.size_t = cython.cast(cython.size_t, self.breadth)
        self._choose_cheapest(2 * count)
        self.ranked.clear()
        for entry in self.cheapest:
            if self.ranked.size() < count:
                self._rate(entry.second)
        sort(self.ranked.begin(), self.ranked.end())

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _adapt_breadth(self, chosen: cython.int) -> cython.int:
        """Rate more rows while the best move often comes from the dearer half of those rated, and else fewer.

        That happens where mending costs more than the forced flips, as under a limit on the selected features.
        """
        is_late: cython.bint = True
        half: cython.size_t = cython.cast(cython.size_t, self.breadth + 1) // 2
        for i in range(min(half, self.cheapest.size())):
            is_late &= self.cheapest[i].second != chosen
        self.breadth = max(FEWEST_RATED, min(MOST_RATED, self.breadth * (1 + (is_late - LATE_SHARE) / 100)))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _sum_losses(self) -> cython.int:
        """Fill `sums` with each row's loss by the forced flips, and `barred` with the rows whose locks forbid them."""
        halves: cython.long = (self.tally.size + 31) // 32
        memset(self.sums.data(), 0, 32 * halves * cython.sizeof(cython.int))
        memset(self.barred.data(), 0, 8 * self.barred.size())
        count: cython.int = list_bits(self.forced.data(), self.forced.size(), self.scratch.data())
        for i in range(count):
            literal: cython.int = self.scratch[i]
            if self.locks.shape[0]:
                or_into(
                    self.barred.data(), cython.address(self.lock_columns[literal ^ 1, 0]), self.lock_columns.shape[1]
                )
            if literal < self.tally.num_literals:
                lacking: Bits = cython.address(self.tally.columns[literal ^ 1, 0])
                add_chosen(self.sums.data(), cython.address(self.tally.loss[literal >> 1, 0]), lacking, halves)
        self.tally.ticks += count * (2 + halves) + self.tally.size

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _choose_cheapest(self, count: cython.int) -> cython.int:
        """Fill `cheapest`, in rising order of `sums`. It goes round from a random row, so that ties fall at random."""
        self.cheapest.clear()
        size: cython.int = self.tally.size
        r: cython.int = random_below(cython.address(self.random), size)
        for _ in range(size):
            r = r + 1 if r + 1 < size else 0
            at: cython.int = self.cheapest.size()
            if has(self.barred.data(), r):
                continue
            if at < count:
                self.cheapest.resize(at + 1)
            elif self.sums[r] < self.cheapest[at - 1].first:
                at -= 1
            else:
                continue
            while at and self.sums[r] < self.cheapest[at - 1].first:
                self.cheapest[at] = self.cheapest[at - 1]
                at -= 1
            self.cheapest[at].first, self.cheapest[at].second = self.sums[r], r

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _force(self, r: cython.int) -> cython.int:
        """Let the mender start from row r with the forced flips made."""
        row: Bits = cython.address(self.tally.rows[r, 0])
        self.mender.force(row, self.forced.data(), cython.address(self.tally.loss[0, r]), self.tally.loss.shape[1])

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _rate(self, r: cython.int) -> cython.int:
        """Add row r to `ranked` with the score of its forced flips, unless one of them would undo a recent flip."""
        self._force(r)
        for i in range(self.mender.count):
            literal: cython.int = self.mender.flips[i]
            concrete: cython.bint = literal < self.tally.num_literals
            if concrete and cython.cast(cython.uint, self.steps - self.flipped_at[r, literal >> 1]) <= TENURE:
                return 0
        promise: Wide = self.tally.gain(self.mender.row.data(), self.mender.flips.data(), self.mender.count)
        if 2 * promise > self.mender.cost:
            promise += self.tally.overlap(r, self.mender.flips.data(), self.mender.count)
        promise -= self.mender.cost
        tie: cython.int = random_below(cython.address(self.random), 1024)
        self.ranked.push_back(pair[Wide, cython.int](-promise * 1024 + tie, r))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _score(self, r: cython.int) -> Wide:
        """Weight gained less weight lost, if row r became the mender's row."""
        flips: cython.p_int = self.mender.flips.data()
        gain: Wide = self.tally.gain(self.mender.row.data(), flips, self.mender.count)
        return gain - self.mender.cost + self.tally.overlap(r, flips, self.mender.count)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _mend_by_search(self, r: cython.int) -> cython.bint:
        """Ask the SAT solver for a row like r that holds the picked interaction. It is slow, but exact."""
        preferred = cython.declare(vector[cython.int])
        preferred = self.tally.picked
        words: cython.long = self.forced.size()
        if r < self.locks.shape[0]:
            count: cython.int = list_bits(cython.address(self.locks[r, 0]), words, self.scratch.data())
            preferred.insert(preferred.end(), self.scratch.begin(), self.scratch.begin() + count)
        required: cython.int = preferred.size()
        count = list_only(cython.address(self.tally.rows[r, 0]), self.forced.data(), words, self.scratch.data())
        for costly in range(1, -1, -1):
            for i in range(count):
                literal: cython.int = self.scratch[i]
                if costly == (literal < self.tally.num_literals and self.tally.loss[literal >> 1, r] > 0):
                    preferred.push_back(literal)
        found: cython.bint = self.solver.search(preferred.data(), preferred.size(), required)
        if found:
            self.solver.export(self.forced.data())
            self._force(r)
        self.solver.backtrack(0)
        return found

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _apply(self, r: cython.int) -> cython.int:
        """Make the flips of `move` in row r, and remember the rows if less is uncovered than ever before."""
        for literal in self.move:
            is_locked: cython.bint = r < self.locks.shape[0] and has(cython.address(self.locks[r, 0]), literal ^ 1)
            assert not is_locked, "a lock is broken"
            self.tally.take(r, literal ^ 1)
        for literal in self.move:
            self.tally.give(r, literal)
            if literal < self.tally.num_literals:
                self.flipped_at[r, literal >> 1] = self.steps
        if cython.cast(cython.int, self.changed.size()) <= self.tally.size:
            self.changed.push_back(r)
        if self.tally.missing < self.least_missing:
            self.least_missing = self.tally.missing
            everything: cython.bint = cython.cast(cython.int, self.changed.size()) > self.tally.size
            for i in range(self.tally.size if everything else self.changed.size()):
                r = i if everything else self.changed[i]
                self.best_rows[r, :] = self.tally.rows[r, :]
            self.changed.clear()
