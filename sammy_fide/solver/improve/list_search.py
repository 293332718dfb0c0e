"""Weighted local search at any strength: the same walk as for pairs, with a tally of the rare interactions only.

An interaction that many rows hold survives a great many moves. So the walk watches a list of the interactions that few
rows hold, and is blind to the rest. Now and then a sweep finds what the walk has uncovered unawares. That joins the
list, and no row is dropped until it is covered again. A sample is posted only after a full sweep. As the rows change,
so does what is rare, and the list is drawn anew.

Where few constraints leave nearly all interactions equally likely, and the rows are few, too many are rare to be
listed. The walk then learns its list by heart and loses the rest. For triples there is a way out: a `TripleTally` sees
them all.
"""

from collections.abc import Generator
from dataclasses import dataclass
from math import inf

import numpy as np

from sammy_fide.solver.bitsets import Matrix
from sammy_fide.solver.cover.tuples.problem import TupleProblem
from sammy_fide.solver.improve.walks import Walker
from sammy_fide.solver.interactions import Interactions, distinct
from sammy_fide.solver.kernels.improve.list_tally import ListTally
from sammy_fide.solver.kernels.improve.tally import Tally
from sammy_fide.solver.kernels.improve.triple_tally import TripleTally
from sammy_fide.solver.kernels.improve.walk import Walk
from sammy_fide.solver.portfolio.board import Board
from sammy_fide.solver.portfolio.strategy import Context
from sammy_fide.solver.steps import SLICE, TICK, Steps


@dataclass(frozen=True)
class ListSearchParams:
    max_listed: int = 3_000_000  # about 200 MB; a longer list makes each flip slower, a shorter one loses more
    max_times: int = 8  # at first, an interaction in this many rows is not listed
    max_cells: int = 200_000_000  # rows times concrete variables, at 8 bytes each
    max_exceptions: int = 300_000  # dominated interactions that are listed since a walk has once lost them
    max_sole: int = 20_000_000  # triples in at most one row, from which a `TripleTally` starts: 240 MB for a moment
    max_promoted: int = 50_000  # triples that a `TripleTally` may list before it is pruned
    check_interval: int = 15  # sweeps' time of walking between two checks for lost interactions
    redraw_interval: int = 12  # a list serves for so many times the time that it took to draw
    unchecked_share: float = 0.06  # of the rows may go between two checks: a failed check must not lose much


def search_on_lists(context: Context[TupleProblem], params: ListSearchParams) -> Steps:
    problem, board = context.problem, context.board
    if problem.closure is not None and board.size * problem.cnf.num_concrete <= params.max_cells:
        search = _Search(problem, board, context.rng, params)
        while not board.solved:
            yield from search.descend()


class _Search:
    def __init__(self, problem: TupleProblem, board: Board, rng: np.random.Generator, params: ListSearchParams) -> None:
        self._problem, self._board, self._keeper = problem, board, _TallyKeeper(problem, rng, params)
        self._walker, self._params = Walker(problem, rng), params
        self._sweep = problem.goal.sweep_seconds(board.size)
        self._slice = SLICE // 64

    def descend(self) -> Steps:
        """Drop rows from the board's sample, until another strategy gets ahead."""
        board, keeper = self._board, self._keeper
        walk = yield from self._start(board.rows)
        size = board.size  # of the last sample that covered the list
        unchecked: Matrix | None = None  # that sample, if no sweep has passed it
        since_check = since_cover = 0.0
        while size <= board.size and not board.solved:
            before = walk.ticks
            is_covered = walk.run(self._slice)
            self._slice = min(SLICE, self._slice + self._slice // 2)  # a small model is over before slices are long
            seconds = (walk.ticks - before) * TICK + 1e-4
            since_check, since_cover = since_check + seconds, since_cover + seconds
            keeper.age(walk.tally, seconds)
            yield seconds
            if is_covered:
                size, since_cover = walk.tally.size, 0.0
                is_far = size <= board.bound or size < (1 - self._params.unchecked_share) * board.size
                if size < board.size and (is_far or since_check >= self._params.check_interval * self._sweep):
                    unchecked, since_check = None, inf  # until a check is passed
                    if not (yield from keeper.check(walk.tally)):
                        continue
                    board.post_sample(walk.tally.current_rows())
                    since_check = 0.0
                    yield self._sweep
                unchecked = walk.tally.current_rows() if size < board.size else None
                if size > board.bound:
                    walk.drop_cheapest_row()
            elif unchecked is not None and since_cover > 2 * self._params.check_interval * self._sweep:
                walk = yield from self._start(unchecked, walk)  # stuck: secure what it had reached
                unchecked, since_check = None, inf
            elif keeper.is_outdated():
                board.hard = self._walker.heaviest(walk)
                walk = yield from self._start(walk.tally.current_rows(), walk)

    def _start(self, rows: Matrix, earlier: Walk | None = None) -> Generator[float, None, Walk]:
        """A walk on these rows with a new tally, which inherits weights from the `earlier` walk."""
        tally = yield from self._keeper.open(rows, earlier.tally if earlier else None)
        return self._walker.start(tally, self._problem.locks)


class _TallyKeeper:
    """Decides which interactions the walk's tally holds, and finds the ones that the walk has uncovered unawares."""

    def __init__(self, problem: TupleProblem, rng: np.random.Generator, params: ListSearchParams) -> None:
        self._goal, self._rng, self._num_literals = problem.goal, rng, 2 * problem.cnf.num_concrete
        self._sweep = problem.goal.sweep_seconds(0)
        self._params, self._times = params, params.max_times
        self._lists_suffice = True
        self._exceptions: Interactions = np.empty((0, problem.goal.width), np.int32)  # dominated, and yet lost once
        self._life = 0.0  # nominal seconds for which the tally is still good
        self._last_lost = inf
        self._pruned_size = 0

    def open(self, rows: Matrix, earlier: Tally | None) -> Generator[float, None, ListTally]:
        """A new tally for the rows. It keeps half of each weight that the `earlier` tally has gained."""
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
        """Note that the walk has used the tally for so many nominal seconds."""
        self._life -= seconds
        if isinstance(tally, TripleTally) and len(tally) > self._params.max_promoted + 2 * self._pruned_size:
            tally.prune()
            self._pruned_size = len(tally)

    def is_outdated(self) -> bool:
        return self._life < 0

    def check(self, tally: ListTally) -> Generator[float, None, bool]:
        """Return whether the tally's rows cover everything. If not, add to the tally what they lack."""
        rows, lost = tally.current_rows(), self._exceptions[:0]
        if not isinstance(tally, TripleTally):
            lost = self._goal.rare(rows, self._params.max_listed // 4, self._rng).interactions
            yield self._sweep
        if 2 * len(lost) > self._last_lost + len(rows):  # mending loses about as much as it finds
            self._life, self._lists_suffice = -1.0, False
        self._last_lost = len(lost) or inf
        if not len(lost):
            lost = self._goal.rare(rows, self._params.max_listed // 4, self._rng, undominated=False).interactions
            self._exceptions = distinct(lost, self._exceptions)[: self._params.max_exceptions]
            yield self._sweep
        tally.add(lost)
        return not len(lost)

    def _listing(self, rows: Matrix) -> Generator[float, None, ListTally]:
        """A tally of the interactions that few rows hold.

        How few is adapted, so that the list nearly fills its limit.
        """
        goal, seconds = self._goal, 2 * self._sweep
        while (
            rare := goal.rare(rows, self._params.max_listed, self._rng, times=self._times)
        ).stride > 1 and self._times > 2:
            self._times, seconds = max(2, self._times - rare.stride.bit_length() + 1), seconds + 2 * self._sweep
        self._lists_suffice &= self._times >= self._params.max_times
        is_whole = len(rows) < self._times
        if 2 * len(rare.interactions) < self._params.max_listed:
            self._times = min(self._times + 1, 16)
        tally = ListTally(rows, self._num_literals, goal.width)
        tally.add(rare.interactions)
        seconds += tally.ticks * TICK + 1e-3
        self._life = inf if is_whole else self._params.redraw_interval * seconds
        yield seconds
        return tally

    def _folding(self, rows: Matrix) -> Generator[float, None, TripleTally | None]:
        """A tally of all triples, or None if too many are in at most one row."""
        goal = self._goal
        rare = goal.rare(rows, self._params.max_sole, self._rng, times=2)
        yield 2 * self._sweep + 20 * len(rare.interactions) * TICK
        if rare.stride > 1:
            return None
        self._life = inf
        return TripleTally(rows, goal.sweeper.literals, goal.dominance, rare.interactions)
