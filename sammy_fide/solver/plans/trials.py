"""Tries out choices of a plan's rows: each is locked on a board of its own, on which the strategies add few rows."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sammy_fide.solver.bitsets import Matrix, transpose, unpack
from sammy_fide.solver.checks.posts import PostChecker
from sammy_fide.solver.cover.universe import Universe
from sammy_fide.solver.deadlines import Deadlines
from sammy_fide.solver.interactions import Interactions
from sammy_fide.solver.portfolio.board import Board
from sammy_fide.solver.simplify.translation import Translation
from sammy_fide.solver.task import PlanRows, Task

if TYPE_CHECKING:
    from sammy_fide.solver.strategies import Portfolio

Kept = tuple[int, ...]
"""The numbers of some given rows, ascending."""

NEAR = 4  # rows in which a choice may differ from the best one, for the rows added to that to be a good start
SEARCH_SHARE = 0.95  # of the time; the last trial must end before the halt, as its result is still to be judged


class Setting(NamedTuple):
    """`rows` are the given ones, each a valid configuration. `fresh` is the board of the model alone."""

    task: Task
    plan: PlanRows
    rows: Matrix
    universe: Universe
    translation: Translation
    fresh: Board
    deadlines: Deadlines
    rng: np.random.Generator


class Choice(NamedTuple):
    """Some given rows, and a board whose complete sample begins with them."""

    kept: Kept
    board: Board


class PlanSearch(ABC):
    """A search for the best `Choice`. Once constructed it has one, which needs no strategy; `run` improves on it."""

    best: Choice

    def __init__(self, setting: Setting) -> None:
        self.setting, self.params, self.rng = setting, setting.universe.cnf.params, setting.rng
        self.problem = setting.universe.problem()
        self.portfolio: Portfolio | None = None
        self.publish: Callable[[Kept, Board], None] = lambda *_: None
        self.undecided = 0  # trials that have ended with neither a success nor a proof
        self._bounds: dict[Kept, int] = {}
        self._is_late: Callable[[], bool] = lambda: False

    def run(self, portfolio: "Portfolio", publish: Callable[[Kept, Board], None]) -> None:
        """Search until nothing is left to try, or the time is up. `publish` gets each better choice."""
        self.portfolio, self.publish = portfolio, publish
        self._is_late = self.setting.deadlines.near_end(SEARCH_SHARE)
        self.improve()

    @abstractmethod
    def improve(self) -> None: ...

    def is_over(self) -> bool:
        return self._is_late() or self.problem.cnf.halt.is_set()

    def adopt(self, choice: Choice) -> None:
        self.best = choice
        self.publish(*choice)

    def bound(self, kept: Kept) -> int:
        """No complete sample with these rows is smaller, as far as the trials have shown."""
        return max(self._bounds.get(kept, 0), len(kept), self.setting.fresh.bound)

    def choice(self, kept: Kept, others: Matrix | None = None, *, complete: bool = False) -> Choice:
        """The kept rows, the `others`, and whatever it takes to cover the rest, unless these are `complete`."""
        universe, locks = self.setting.universe, self.setting.rows[list(kept)]
        rows = locks if others is None else np.concatenate([locks, others])
        rows = rows if complete else universe.completed(rows, self.rng)
        board = Board(PostChecker(universe, locks), rows, self.setting.deadlines.clock)
        board.inherit_bound(self.bound(kept))
        return Choice(kept, board)

    def trial(self, kept: Kept, size: float, allowance: float, *, only_decide: bool = False) -> Choice | None:
        """Let the strategies shrink a sample with the kept rows, for `allowance` nominal seconds.

        It ends, and gives None, once no such sample can have `size` rows or fewer. With `only_decide`, it also ends as
        soon as one has.
        """
        if self.bound(kept) > size:
            return None
        known, rows = set(self.best.kept), self.best.board.rows
        if known <= set(kept) or len(known.symmetric_difference(kept)) <= NEAR:
            board = self.choice(kept, rows[len(known) :], complete=known <= set(kept)).board
        else:
            board = self.choice(kept).board

        def is_decided() -> bool:
            return board.bound > size or (only_decide and board.size <= size) or self.is_over()

        if self.portfolio is not None and not (board.solved or is_decided()):
            self.portfolio.run(replace(self.problem, locks=board.checker.locks), board, is_decided, allowance)
        self._bounds[kept] = board.bound
        self.undecided += board.bound <= size < board.size
        return None if board.bound > size else Choice(kept, board)

    def uncovered(self, rows: Matrix, times: int = 1) -> Interactions:
        """A random draw of the interactions that fewer than `times` of the rows hold."""
        self.setting.deadlines.clock.charge(self.problem.goal.sweep_seconds(len(rows)))
        limit = 1 + self.params.scoring_draw // max(NEAR, len(rows), len(self.setting.rows))
        return self.problem.goal.uncovered(rows, min(limit, self.params.max_missing), self.rng, times)

    def holders(self, interactions: Interactions, rows: Matrix) -> NDArray[np.bool_]:
        """By interaction and row: whether the row holds the interaction."""
        columns = transpose(rows, 2 * self.problem.cnf.num_concrete)
        return unpack(np.bitwise_and.reduce(columns[interactions], axis=1), len(rows))
