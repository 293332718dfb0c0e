"""Local search for the last rows: a walk on the hardest pairs alone, and then on ever more.

When the plain local search is stuck, a few hundred pairs are in each other's way. Each move among them uncovers dozens
of easy pairs, so nearly all steps go to covering those again, which undoes the move. On the hard pairs alone, the
*core*, a walk succeeds within a moment. The pairs that its rows miss then join the core, the hardest first, while the
weights that the walk has learnt protect the earlier ones. Many a cover of the core leaves no room for the rest, so an
attempt that stalls is given up for a new one.
"""

from collections.abc import Generator
from dataclasses import dataclass

import numpy as np

from sammy_fide.solver.bitsets import Matrix, pair_matrix
from sammy_fide.solver.cover.pairs.coverage import some_pairs, sweep_seconds, uncovered
from sammy_fide.solver.cover.pairs.problem import PairProblem
from sammy_fide.solver.improve.walks import Walker
from sammy_fide.solver.interactions import Pairs, distinct, holds
from sammy_fide.solver.kernels.improve.pair_tally import PairTally
from sammy_fide.solver.kernels.improve.walk import Walk
from sammy_fide.solver.kernels.improve.weights import PairWeights
from sammy_fide.solver.portfolio.board import Board
from sammy_fide.solver.portfolio.strategy import Context
from sammy_fide.solver.steps import SLICE, TICK, Steps


@dataclass(frozen=True)
class HardFirstParams:
    max_cells: int = 400_000  # rows times concrete variables: a larger sample is not stuck, but short of time
    first_core: int = 300  # the hardest pairs, on which an attempt begins
    growth: float = 1.5  # of the core in each stage
    max_core: int = 12_000  # by then the remaining pairs are easy, and all of them join
    stage_seconds: float = 0.5  # nominal; most stages that succeed take a tenth of this
    ranking_seconds: float = 0.4  # nominal, of walking on all pairs to see which are hard
    attempts: int = 8  # on one ranking


def cover_hardest_first(context: Context[PairProblem], params: HardFirstParams) -> Steps:
    problem, board = context.problem, context.board
    if problem.closure is not None and board.bound * problem.cnf.num_concrete <= params.max_cells:
        search = _Search(problem, board, context.rng, params)
        while len(rows := board.rows) > board.bound:
            yield from search.shrink(rows)


class _Search:
    def __init__(self, problem: PairProblem, board: Board, rng: np.random.Generator, params: HardFirstParams) -> None:
        self._problem, self._board, self._rng, self._params = problem, board, rng, params
        self._walker = Walker(problem, rng)

    def shrink(self, sample: Matrix) -> Steps:
        """Drop a row, rank the pairs by a short walk on all, and make some attempts with that ranking.

        Posts a success.
        """
        wanted = self._problem.wanted
        walk = self._start(wanted, sample, PairWeights(len(wanted)))
        walk.drop_cheapest_row()
        is_covered = yield from self._walk(walk, self._params.ranking_seconds)
        rows, hard = walk.tally.current_rows(), self._walker.heaviest(walk)
        for _ in range(self._params.attempts):
            if not is_covered and len(rows) < self._board.size:
                is_covered, rows = yield from self._attempt(rows, hard)
        if is_covered:
            self._board.post_sample(rows)

    def _attempt(self, rows: Matrix, hard: Pairs) -> Generator[float, None, tuple[bool, Matrix]]:
        """Cover a growing core of the `hard` pairs.

        Returns whether all pairs are covered in the end, and the last rows.
        """
        wanted, params = self._problem.wanted, self._params
        core, weights = hard[: params.first_core], PairWeights(len(wanted))
        while True:
            walk = self._start(wanted if len(core) > params.max_core else pair_matrix(core, len(wanted)), rows, weights)
            is_covered = yield from self._walk(walk, params.stage_seconds)
            rows = walk.tally.current_rows()
            if not is_covered:  # the pairs that stall a walk are the best start for a refutation
                self._board.hard = self._walker.heaviest(walk)
            if not is_covered or not (missing := uncovered(wanted, rows)).any():
                return is_covered, rows
            joining = hard[holds(missing, hard)], some_pairs(missing, params.max_core, self._rng)
            core = distinct(core, *joining)[: int(params.growth * len(core)) + 1]

    def _start(self, wanted: Matrix, rows: Matrix, weights: PairWeights) -> Walk:
        return self._walker.start(PairTally(wanted, rows, weights), self._problem.locks)

    def _walk(self, walk: Walk, seconds: float) -> Generator[float, None, bool]:
        """Walk for at most so long, and only while the board has more rows.

        Returns whether the walk covers its pairs.
        """
        yield 3 * sweep_seconds(self._problem.wanted, walk.tally.size)
        end = walk.ticks + seconds / TICK
        while walk.tally.missing and walk.ticks < end and walk.tally.size < self._board.size:
            before = walk.ticks
            walk.run(SLICE)
            yield (walk.ticks - before) * TICK
        return not walk.tally.missing
