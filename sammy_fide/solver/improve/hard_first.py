"""For the last rows: the same walk as the local search, but on the hardest pairs alone, and then on ever more.

When the local search is stuck, a few hundred pairs are in each other's way. Each move among them loses dozens of easy
ones, so nearly all steps go to mending those, and undo the move. Left to itself, the puzzle is solved within a moment.
The pairs that its rows miss then join it, the hardest first, while the weights that it has learnt protect it. Many a
solution leaves no room for the rest, so an attempt that stalls is given up, and the next one finds another.
"""

from collections.abc import Generator

import numpy as np

from sammy_fide.solver.arrays import Matrix, Pairs, distinct, holds
from sammy_fide.solver.cover.pairs.coverage import some_pairs, sweep_seconds, uncovered
from sammy_fide.solver.cover.pairs.problem import PairProblem
from sammy_fide.solver.improve.walks import Walker, heaviest
from sammy_fide.solver.kernels.bits import pair_matrix
from sammy_fide.solver.kernels.improve.pair_tally import PairTally
from sammy_fide.solver.kernels.improve.walk import Walk
from sammy_fide.solver.kernels.improve.weights import PairWeights
from sammy_fide.solver.portfolio.board import Board
from sammy_fide.solver.portfolio.strategy import Context
from sammy_fide.solver.steps import SLICE, TICK, Steps

MAX_CELLS = 400_000  # rows times concrete variables: a larger sample is not stuck, but short of time
FIRST_CORE = 300  # pairs
GROWTH = 1.5  # of the core in each stage
MAX_CORE = 12_000  # by then the rest is easy, and all of it joins
PATIENCE_SECONDS = 0.5  # nominal, for one stage; most that succeed take a tenth of it
RANKING_SECONDS = 0.4  # nominal, of walking on all pairs to see which are hard
FRUITLESS_ATTEMPTS = 8  # on one ranking


def cover_hardest_first(context: Context[PairProblem]) -> Steps:
    problem, board = context.problem, context.board
    if problem.closure is not None and board.bound * problem.cnf.num_concrete <= MAX_CELLS:
        search = _Search(problem, board, context.rng)
        while len(rows := board.rows) > board.bound:
            yield from search.shrink(rows)


class _Search:
    def __init__(self, problem: PairProblem, board: Board, rng: np.random.Generator) -> None:
        self._problem, self._board, self._rng, self._walker = problem, board, rng, Walker(problem, rng)

    def shrink(self, sample: Matrix) -> Steps:
        """Try for a row fewer, until that is done, here or elsewhere, or the ranking has had its chance."""
        wanted = self._problem.wanted
        walk = self._start(wanted, sample, PairWeights(len(wanted)))
        walk.drop_cheapest_row()
        is_covered = yield from self._walk(walk, RANKING_SECONDS)
        rows, hard = walk.tally.current_rows(), heaviest(walk)
        for _ in range(FRUITLESS_ATTEMPTS):
            if not is_covered and len(rows) < self._board.size:
                is_covered, rows = yield from self._attempt(rows, hard)
        if is_covered:
            self._board.post_sample(rows)

    def _attempt(self, rows: Matrix, hard: Pairs) -> Generator[float, None, tuple[bool, Matrix]]:
        """Whether it has covered everything, and the rows with which it ends."""
        wanted = self._problem.wanted
        core, weights = hard[:FIRST_CORE], PairWeights(len(wanted))
        while True:
            walk = self._start(wanted if len(core) > MAX_CORE else pair_matrix(core, len(wanted)), rows, weights)
            is_covered = yield from self._walk(walk, PATIENCE_SECONDS)
            rows = walk.tally.current_rows()
            if not is_covered:
                self._board.hard = heaviest(walk)  # what stalls it is the best start for a refutation
            if not is_covered or not (missing := uncovered(wanted, rows)).any():
                return is_covered, rows
            joining = hard[holds(missing, hard)], some_pairs(missing, MAX_CORE, self._rng)
            core = distinct(core, *joining)[: int(GROWTH * len(core)) + 1]

    def _start(self, wanted: Matrix, rows: Matrix, weights: PairWeights) -> Walk:
        return self._walker.start(PairTally(wanted, rows, weights), self._problem.locks)

    def _walk(self, walk: Walk, seconds: float) -> Generator[float, None, bool]:
        """Whether it covers its pairs within so long, and before the board has as few rows."""
        yield 3 * sweep_seconds(self._problem.wanted, walk.tally.size)
        end = walk.ticks + seconds / TICK
        while walk.tally.missing and walk.ticks < end and walk.tally.size < self._board.size:
            before = walk.ticks
            walk.run(SLICE)
            yield (walk.ticks - before) * TICK
        return not walk.tally.missing
