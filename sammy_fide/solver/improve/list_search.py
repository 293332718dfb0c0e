"""Weighted local search at any strength: the same walk as for pairs, with books on the rare interactions only.

An interaction that many rows hold survives a great many moves. So the walk watches a list of those that few rows hold,
and is blind to the rest. Now and then a sweep finds what it has lost unawares; that joins the list, and no row goes
until it is covered again. Only a sample that a full sweep has passed is posted. As the rows change, so does what is
rare, and the list is drawn anew.

Where few constraints leave nearly all interactions equally likely, and the rows are few, a great many are rare. The
walk then learns its list by heart and loses the rest. For triples there is a way out: a tally that sees all of them.
"""

from collections.abc import Generator
from math import inf

import numpy as np

from sammy_fide.solver.arrays import Interactions, Matrix, distinct
from sammy_fide.solver.cover.tuples.problem import TupleProblem
from sammy_fide.solver.improve.walks import Walker, heaviest
from sammy_fide.solver.kernels.improve.list_tally import ListTally
from sammy_fide.solver.kernels.improve.tally import Tally
from sammy_fide.solver.kernels.improve.triple_tally import TripleTally
from sammy_fide.solver.kernels.improve.walk import Walk
from sammy_fide.solver.portfolio.board import Board
from sammy_fide.solver.portfolio.strategy import Context
from sammy_fide.solver.steps import SLICE, TICK, Steps

MAX_LISTED = 3_000_000  # about 200 MB; a longer list makes each flip slower, a shorter one loses more unawares
MAX_TIMES = 8  # at first, an interaction in this many rows is not listed
MAX_CELLS = 200_000_000  # rows times concrete variables, at 8 bytes each
MAX_EXCEPTIONS = 300_000
MAX_SOLE = 20_000_000  # triples from which a `TripleTally` may start: 240 MB for a moment
MAX_PROMOTED = 50_000  # triples that it may list before it is pruned
CHECK_INTERVAL = 15  # sweeps' worth of walking between two checks
REDRAW_INTERVAL = 12  # the same between two lists, in what the last one cost
UNCHECKED_SHARE = 0.06  # of the rows may go between two checks: a failed check must not be too far from the last


def search_on_lists(context: Context[TupleProblem]) -> Steps:
    problem, board = context.problem, context.board
    if problem.closure is not None and board.size * problem.cnf.num_concrete <= MAX_CELLS:
        search = _Search(problem, board, context.rng)
        while not board.solved:
            yield from search.descend()


class _Search:
    def __init__(self, problem: TupleProblem, board: Board, rng: np.random.Generator) -> None:
        self._problem, self._board, self._books = problem, board, _Books(problem, rng)
        self._walker = Walker(problem, rng)
        self._sweep = problem.goal.sweep_seconds(board.size)
        self._effort = SLICE // 64

    def descend(self) -> Steps:
        """Drop rows from the board's sample, until another strategy gets ahead."""
        board, books = self._board, self._books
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
            books.age(walk.tally, seconds)
            yield seconds
            if is_covered:
                size, since_cover = walk.tally.size, 0.0
                is_far = size <= board.bound or size < (1 - UNCHECKED_SHARE) * board.size
                if size < board.size and (is_far or since_check >= CHECK_INTERVAL * self._sweep):
                    unchecked, since_check = None, inf  # until a check is passed
                    if not (yield from books.check(walk.tally)):
                        continue
                    board.post_sample(walk.tally.current_rows())
                    since_check = 0.0
                    yield self._sweep
                unchecked = walk.tally.current_rows() if size < board.size else None
                if size > board.bound:
                    walk.drop_cheapest_row()
            elif unchecked is not None and since_cover > 2 * CHECK_INTERVAL * self._sweep:
                walk = yield from self._start(unchecked, walk)  # stuck: secure what it had reached
                unchecked, since_check = None, inf
            elif books.is_outdated():
                board.hard = heaviest(walk)
                walk = yield from self._start(walk.tally.current_rows(), walk)

    def _start(self, rows: Matrix, earlier: Walk | None = None) -> Generator[float, None, Walk]:
        tally = yield from self._books.open(rows, earlier.tally if earlier else None)
        return self._walker.start(tally, self._problem.locks)


class _Books:
    """Decides what the walk's tally knows, and finds what it has missed."""

    def __init__(self, problem: TupleProblem, rng: np.random.Generator) -> None:
        self._goal, self._rng, self._num_literals = problem.goal, rng, 2 * problem.cnf.num_concrete
        self._sweep = problem.goal.sweep_seconds(0)
        self._times = MAX_TIMES
        self._lists_suffice = True
        self._exceptions: Interactions = np.empty((0, problem.goal.width), np.int32)  # lost once, though not lean
        self._life = 0.0  # nominal seconds for which the tally is still good
        self._last_lost = inf
        self._pruned_size = 0

    def open(self, rows: Matrix, earlier: Tally | None) -> Generator[float, None, ListTally]:
        """A new tally, which keeps half of the weights that the earlier one has learnt."""
        tally = (yield from self._listing(rows)) if self._lists_suffice else None
        if not self._lists_suffice and self._goal.width == 3:
            folding = yield from self._folding(rows)
            tally = tally if folding is None else folding
        if tally is None:
            tally = yield from self._listing(rows)
        tally.add(self._exceptions)
        if earlier is not None:
            raised = earlier.raised()
            raised = raised[raised[:, -1] >= 4]  # the many that have hardly gained would only pile up
            tally.add(np.ascontiguousarray(raised[:, :-1]), gained=raised[:, -1] // 2)
        self._last_lost, self._pruned_size = inf, len(tally)
        return tally

    def age(self, tally: ListTally, seconds: float) -> None:
        self._life -= seconds
        if isinstance(tally, TripleTally) and len(tally) > MAX_PROMOTED + 2 * self._pruned_size:
            tally.prune()
            self._pruned_size = len(tally)

    def is_outdated(self) -> bool:
        return self._life < 0

    def check(self, tally: ListTally) -> Generator[float, None, bool]:
        """Whether the tally's rows cover everything. Otherwise it learns what they lack."""
        rows, lost = tally.current_rows(), self._exceptions[:0]
        if not isinstance(tally, TripleTally):
            lost = self._goal.rare(rows, MAX_LISTED // 4, self._rng).interactions
            yield self._sweep
        if 2 * len(lost) > self._last_lost + len(rows):  # mending loses about as much as it finds
            self._life, self._lists_suffice = -1.0, False
        self._last_lost = len(lost) or inf
        if not len(lost):
            lost = self._goal.rare(rows, MAX_LISTED // 4, self._rng, lean=False).interactions
            self._exceptions = distinct(lost, self._exceptions)[:MAX_EXCEPTIONS]
            yield self._sweep
        tally.add(lost)
        return not len(lost)

    def _listing(self, rows: Matrix) -> Generator[float, None, ListTally]:
        goal, seconds = self._goal, 2 * self._sweep
        while (rare := goal.rare(rows, MAX_LISTED, self._rng, times=self._times)).stride > 1 and self._times > 2:
            self._times, seconds = max(2, self._times - rare.stride.bit_length() + 1), seconds + 2 * self._sweep
        self._lists_suffice &= self._times >= MAX_TIMES
        is_whole = len(rows) < self._times
        if 2 * len(rare.interactions) < MAX_LISTED:
            self._times = min(self._times + 1, 16)
        tally = ListTally(rows, self._num_literals, goal.width)
        tally.add(rare.interactions)
        seconds += tally.ticks * TICK + 1e-3
        self._life = inf if is_whole else REDRAW_INTERVAL * seconds
        yield seconds
        return tally

    def _folding(self, rows: Matrix) -> Generator[float, None, TripleTally | None]:
        goal = self._goal
        rare = goal.rare(rows, MAX_SOLE, self._rng, times=2)
        yield 2 * self._sweep + 20 * len(rare.interactions) * TICK
        if rare.stride > 1:
            return None
        self._life = inf
        return TripleTally(rows, goal.space.literals, goal.lean, rare.interactions)
