"""Weighted local search at any strength: the same walk as for pairs, with books on the rare interactions only.

An interaction that many rows hold survives a great many moves. So the walk watches a list of those that few rows hold,
and is blind to the rest. Now and then a sweep finds what it has lost unawares; that joins the list, and no row goes
until it is covered again. Only a sample that a full sweep has passed is posted. As the rows change, so does what is
rare, and the list is drawn anew.
"""

from collections.abc import Generator

import numpy as np

from sammy_fide.solver.arrays import Interactions, Matrix, distinct, stacked
from sammy_fide.solver.cover.tuples.problem import TupleProblem
from sammy_fide.solver.improve.walks import Walker, heaviest
from sammy_fide.solver.kernels.improve.list_tally import ListTally
from sammy_fide.solver.kernels.improve.walk import Walk
from sammy_fide.solver.portfolio.board import Board
from sammy_fide.solver.portfolio.strategy import Context
from sammy_fide.solver.steps import SLICE, TICK, Steps

MAX_LISTED = 3_000_000  # about 200 MB; a longer list makes each flip slower, a shorter one loses more unawares
MAX_TIMES = 8  # an interaction in this many rows is not listed
MAX_CELLS = 200_000_000  # rows times concrete variables, at 8 bytes each
MAX_EXCEPTIONS = 300_000
CHECK_INTERVAL = 15  # sweeps' worth of walking between two checks
REDRAW_INTERVAL = 12  # the same between two lists, in what the last one cost


def search_on_lists(context: Context[TupleProblem]) -> Steps:
    problem, board = context.problem, context.board
    if problem.closure is not None and board.size * problem.cnf.num_concrete <= MAX_CELLS:
        search = _ListSearch(problem, board, context.rng)
        while not board.solved:
            yield from search.descend()


class _ListSearch:
    def __init__(self, problem: TupleProblem, board: Board, rng: np.random.Generator) -> None:
        self._problem, self._goal, self._board, self._rng = problem, problem.goal, board, rng
        self._walker = Walker(problem, rng)
        self._sweep = problem.goal.sweep_seconds(board.size)
        self._times = MAX_TIMES
        self._exceptions: Interactions = np.empty((0, problem.goal.width), np.int32)  # lost once, though not lean
        self._effort = SLICE // 64
        self._list_seconds = self._list_age = 0.0

    def descend(self) -> Steps:
        """Drop rows from the board's sample, until another strategy gets ahead."""
        board = self._board
        walk = yield from self._start(board.rows)
        size = board.size  # of the last sample that covered the list
        unchecked: Matrix | None = None  # that sample, if no sweep has passed it
        since_check = since_cover = 0.0
        while size <= board.size and not board.solved:
            before = walk.ticks
            is_covered = walk.run(self._effort)
            self._effort = min(SLICE, self._effort + self._effort // 2)  # a small model is over before slices are long
            seconds = (walk.ticks - before) * TICK + 1e-4
            since_check, since_cover = since_check + seconds, since_cover + seconds
            self._list_age += seconds
            yield seconds
            if is_covered:
                unchecked, size, since_cover = walk.tally.current_rows(), walk.tally.size, 0.0
                if size < board.size and (since_check >= CHECK_INTERVAL * self._sweep or size <= board.bound):
                    if not (yield from self._check(walk)):
                        unchecked, since_check = None, np.inf
                        continue
                    since_check = 0.0
                if size >= board.size:
                    unchecked = None
                if size > board.bound:
                    walk.drop_cheapest_row()
            elif unchecked is not None and since_cover > 2 * CHECK_INTERVAL * self._sweep:
                walk = yield from self._start(unchecked, walk)  # stuck: secure what it had reached
                unchecked, since_check = None, np.inf
            elif self._list_age > REDRAW_INTERVAL * self._list_seconds and not self._is_whole:
                board.hard = heaviest(walk)
                walk = yield from self._start(walk.tally.current_rows(), walk)

    def _start(self, rows: Matrix, earlier: Walk | None = None) -> Generator[float, None, Walk]:
        """A walk with a new list, which keeps the weights that the earlier one has learnt."""
        goal, sweeps = self._goal, 1
        while (rare := goal.rare(rows, MAX_LISTED, self._rng, times=self._times)).stride > 1 and self._times > 2:
            self._times, sweeps = max(2, self._times - rare.stride.bit_length() + 1), sweeps + 1
        self._is_whole = len(rows) < self._times
        if 2 * len(rare.interactions) < MAX_LISTED:
            self._times = min(self._times + 1, 16)
        tally = ListTally(rows, 2 * self._problem.cnf.num_concrete, goal.width)
        tally.add(rare.interactions)
        tally.add(self._exceptions)
        if earlier is not None:
            raised = earlier.tally.raised()
            tally.add(np.ascontiguousarray(raised[:, :-1]), gained=raised[:, -1] // 2)
        self._list_seconds, self._list_age = 2 * sweeps * self._sweep + tally.ticks * TICK + 1e-3, 0.0
        yield self._list_seconds
        return self._walker.start(tally, self._problem.locks)

    def _check(self, walk: Walk) -> Generator[float, None, bool]:
        """Post the walk's rows if they cover everything. Otherwise add what they lack to its list."""
        rows = walk.tally.current_rows()
        lost = self._goal.rare(rows, MAX_LISTED // 4, self._rng).interactions
        yield self._sweep
        if not len(lost):
            lost = self._goal.rare(rows, MAX_LISTED // 4, self._rng, lean=False).interactions
            self._exceptions = distinct(stacked(lost, self._exceptions))[:MAX_EXCEPTIONS]
            yield self._sweep
        if len(lost):
            walk.tally.add(lost)
            return False
        self._board.post_sample(rows)
        yield self._sweep
        return True
