"""Weighted local search on pairs, which finds most of the small samples.

From a complete sample it drops the row that is the only cover of the least weight (`Walk.drop_cheapest_row`). The pairs
that only this row held are now uncovered. A walk then changes the remaining rows, one valid configuration into another,
until they cover everything again. That is a complete sample with a row fewer, and the next row is dropped. From
time to time, the newest such sample is posted.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sammy_fide.solver.bitsets import Matrix, row_sizes, transpose, unpack
from sammy_fide.solver.cover.pairs.coverage import sweep_seconds, uncovered
from sammy_fide.solver.cover.pairs.problem import PairProblem
from sammy_fide.solver.improve.walks import Walker
from sammy_fide.solver.interactions import Pairs
from sammy_fide.solver.kernels.improve.pair_tally import PairTally
from sammy_fide.solver.kernels.improve.walk import Walk
from sammy_fide.solver.kernels.improve.weights import PairWeights
from sammy_fide.solver.portfolio.board import Board
from sammy_fide.solver.portfolio.strategy import Context
from sammy_fide.solver.steps import SLICE, TICK, Steps

HeadStart = tuple[Pairs, NDArray[np.int32]]
"""Pairs, and the weight that each has gained before a walk begins."""


@dataclass(frozen=True)
class LocalSearchParams:
    max_cells: int = 20_000_000  # rows times concrete variables in one walk; the other rows stay as they are
    least_moving: int = 64  # rows in a walk, however wide: fewer leave a dropped row's pairs nowhere to go
    first_patience: int = 150 * SLICE  # ticks without success before a walk starts over
    post_interval: int = 40  # sweeps' time between two posts: the board checks each post with a sweep


def search_locally(context: Context[PairProblem], params: LocalSearchParams) -> Steps:
    if context.problem.closure is not None:
        yield from LocalSearch(context.problem, context.rng, params).shrink(context.board)


class LocalSearch:
    """The search on one problem. With a `head_start`, its walks begin with those pairs made heavy."""

    def __init__(
        self,
        problem: PairProblem,
        rng: np.random.Generator,
        params: LocalSearchParams,
        head_start: HeadStart | None = None,
    ) -> None:
        self.problem, self.rng, self._params, self._head_start = problem, rng, params, head_start
        self._walker = Walker(problem, rng)
        self._patience, self._slice = float(self._params.first_patience), SLICE // 64

    def start(self, wanted: Matrix, rows: Matrix, locks: Matrix) -> Walk:
        """A walk on these rows, which are to cover the pair matrix `wanted`."""
        weights = PairWeights(len(wanted))
        if self._head_start is not None:
            weights.raise_all(*self._head_start)
        return self._walker.start(PairTally(wanted, rows, weights), locks)

    def shrink(self, board: Board) -> Steps:
        """Post ever smaller samples to the board, until it is solved.

        The walk starts over from the board's sample when another strategy gets ahead, and, with ever more patience,
        when it is stuck.
        """
        outbox = _Outbox(board, self._params.post_interval * sweep_seconds(self.problem.feasible, board.size))
        try:
            while not board.solved:
                yield from self._descend(board, outbox)
                outbox.send()
        except GeneratorExit:  # the time is up
            outbox.send()
            raise

    def _descend(self, board: Board, outbox: "_Outbox") -> Steps:
        """One walk from the board's sample, which drops a row whenever it covers everything.

        Its samples go to the outbox.
        """
        sample = board.rows.copy()
        moving = self._choose_rows(sample, board.exclusive)
        locked = moving[: len(self.problem.locks)]
        wanted = self.problem.wanted if moving.all() else uncovered(self.problem.wanted, sample[~moving])
        walk = self.start(wanted, sample[moving], self.problem.locks[locked])
        yield (2 - moving.all()) * sweep_seconds(wanted, len(sample))
        size, idle = len(sample), 0
        while idle < self._patience and size <= board.size and not board.solved:
            before, rows = walk.ticks, None
            self._slice = min(SLICE, self._slice + self._slice // 2)  # a small model is over before slices are long
            while walk.ticks < before + self._slice and walk.run(before + self._slice - walk.ticks):
                rows = walk.tally.current_rows()
                if len(rows) <= max(1, locked.sum()) or len(rows) + (~moving).sum() <= board.bound:
                    break
                walk.drop_cheapest_row()
            if rows is not None:
                outbox.rows = _merge(sample, moving, rows)
                size, idle = len(outbox.rows), 0
                if len(rows) == walk.tally.size:
                    return
            outbox.send_if_due((walk.ticks - before) * TICK)
            idle += walk.ticks - before
            if idle > SLICE:
                board.hard = self._walker.heaviest(walk)
            yield (walk.ticks - before) * TICK
        if idle >= self._patience:
            self._patience *= 1.5

    def _choose_rows(self, sample: Matrix, exclusive: Pairs) -> NDArray[np.bool_]:
        """For each row, whether the walk may change it: all but the fully locked ones, unless they are too many.

        Then up to half are rows that hold no member of the exclusive set, since only such a row can be spared, and the
        others are random.
        """
        cnf, locks = self.problem.cnf, self.problem.locks
        moving = np.ones(len(sample), np.bool_)
        moving[: len(locks)] = row_sizes(locks) < cnf.num_variables
        limit = max(self._params.least_moving, self._params.max_cells // cnf.num_concrete)
        if moving.sum() > limit:
            columns = transpose(sample, 2 * cnf.num_concrete)
            pinned = np.zeros(columns.shape[1], np.uint64)
            for a, b in exclusive.tolist():
                pinned |= columns[a] & columns[b]
            rank = self.rng.random(len(sample)) + ~moving
            spare = self.rng.permutation(np.flatnonzero(~unpack(pinned, len(sample)) & moving))
            rank[spare[: limit // 2]] -= 1
            rank[-1] = -1  # not locked, so there is a row to drop
            moving[np.argsort(rank, kind="stable")[limit:]] = False
        return moving


class _Outbox:
    """Posts only the newest sample every `interval` nominal seconds, or at the bound, as each post is checked."""

    def __init__(self, board: Board, interval: float) -> None:
        self.rows: Matrix | None = None
        self._board, self._interval, self._waited = board, interval, 0.0

    def send_if_due(self, seconds: float) -> None:
        self._waited += seconds
        if self.rows is not None and (self._waited >= self._interval or len(self.rows) <= self._board.bound):
            self.send()

    def send(self) -> None:
        if (rows := self.rows) is not None:
            self.rows, self._waited = None, 0.0
            self._board.post_sample(rows)


def _merge(sample: Matrix, moving: NDArray[np.bool_], rows: Matrix) -> Matrix:
    """The sample with its moving rows replaced by `rows`, which may be fewer. Locked rows keep their places."""
    places = np.flatnonzero(moving)
    sample[places[: len(rows)]] = rows
    return np.delete(sample, places[len(rows) :], axis=0)
