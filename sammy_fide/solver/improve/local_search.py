"""Weighted local search on pairs: drop a row, walk until the rest covers everything again, and repeat."""

import numpy as np
from numpy.typing import NDArray

from sammy_fide.solver.arrays import Matrix, Pairs, unpack
from sammy_fide.solver.cover.pairs.coverage import sweep_seconds, uncovered
from sammy_fide.solver.cover.pairs.problem import PairProblem
from sammy_fide.solver.improve.walks import Walker, heaviest
from sammy_fide.solver.kernels.bits import row_sizes, transpose
from sammy_fide.solver.kernels.improve.pair_tally import PairTally
from sammy_fide.solver.kernels.improve.walk import Walk
from sammy_fide.solver.kernels.improve.weights import PairWeights
from sammy_fide.solver.portfolio.board import Board
from sammy_fide.solver.portfolio.strategy import Context
from sammy_fide.solver.steps import SLICE, TICK, Steps

MAX_CELLS = 20_000_000  # rows times concrete variables in one walk
LEAST_MOVING = 64  # rows, however wide: fewer leave a dropped row's pairs nowhere to go
FIRST_PATIENCE = 150 * SLICE  # ticks without success before a walk starts over
POST_INTERVAL = 40  # sweeps: the board checks each post with one, and early on every slice would bring a post

HeadStart = tuple[Pairs, NDArray[np.int32]]
"""Pairs, and the weight that each has gained before a walk begins."""


def search_locally(context: Context[PairProblem]) -> Steps:
    if context.problem.closure is not None:
        yield from LocalSearch(context.problem, context.rng).shrink(context.board)


class LocalSearch:
    def __init__(self, problem: PairProblem, rng: np.random.Generator, head_start: HeadStart | None = None) -> None:
        self.problem, self.rng, self._head_start = problem, rng, head_start
        self._walker = Walker(problem, rng)
        self._patience, self._effort = float(FIRST_PATIENCE), SLICE // 64

    def start(self, wanted: Matrix, rows: Matrix, locks: Matrix) -> Walk:
        weights = PairWeights(len(wanted))
        if self._head_start is not None:
            weights.raise_all(*self._head_start)
        return self._walker.start(PairTally(wanted, rows, weights), locks)

    def shrink(self, board: Board) -> Steps:
        """Start over when another strategy gets ahead and, with ever more patience, when stuck."""
        outbox = _Outbox(board, POST_INTERVAL * sweep_seconds(self.problem.feasible, board.size))
        try:
            while not board.solved:
                yield from self._descend(board, outbox)
                outbox.send()
        except GeneratorExit:  # the time is up
            outbox.send()
            raise

    def _descend(self, board: Board, outbox: "_Outbox") -> Steps:
        """One walk from the board's sample, which loses a row whenever it covers everything."""
        sample = board.rows.copy()
        moving = self._choose_rows(sample, board.exclusive)
        locked = moving[: len(self.problem.locks)]
        wanted = self.problem.wanted if moving.all() else uncovered(self.problem.wanted, sample[~moving])
        walk = self.start(wanted, sample[moving], self.problem.locks[locked])
        yield (2 - moving.all()) * sweep_seconds(wanted, len(sample))
        size, idle = len(sample), 0
        while idle < self._patience and size <= board.size and not board.solved:
            before, rows = walk.ticks, None
            self._effort = min(SLICE, self._effort + self._effort // 2)  # a small model is over before slices are long
            while walk.ticks < before + self._effort and walk.run(before + self._effort - walk.ticks):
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
                board.hard = heaviest(walk)
            yield (walk.ticks - before) * TICK
        if idle >= self._patience:
            self._patience *= 1.5

    def _choose_rows(self, sample: Matrix, exclusive: Pairs) -> NDArray[np.bool_]:
        """Every row that can change or, of too many, those that hold no member of the exclusive set and some others."""
        cnf, locks = self.problem.cnf, self.problem.locks
        moving = np.ones(len(sample), np.bool_)
        moving[: len(locks)] = row_sizes(locks) < cnf.num_variables
        limit = max(LEAST_MOVING, MAX_CELLS // cnf.num_concrete)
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
    """Holds the newest sample back until so many nominal seconds have passed since the last, or it meets the bound."""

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
    """The sample with its moving rows replaced by these fewer ones. Locked rows keep their places."""
    places = np.flatnonzero(moving)
    sample[places[: len(rows)]] = rows
    return np.delete(sample, places[len(rows) :], axis=0)
