"""One run from the formula to its best sample and bound: the phases, in order."""

import warnings
from collections.abc import Callable
from contextlib import closing
from dataclasses import replace
from math import inf

import numpy as np

from sammy_fide.model.errors import SammyError
from sammy_fide.model.formula import Formula
from sammy_fide.model.result import Progress, Result
from sammy_fide.solver.checks.posts import PostChecker
from sammy_fide.solver.cover.first_sample import explore, least_seconds
from sammy_fide.solver.cover.universe import Problem
from sammy_fide.solver.deadlines import Deadlines
from sammy_fide.solver.incumbent import Incumbent
from sammy_fide.solver.plans.repairs import RepairSearch
from sammy_fide.solver.plans.retiring import RetiringSearch
from sammy_fide.solver.plans.trials import PlanSearch, Setting
from sammy_fide.solver.portfolio.board import Board, first_board
from sammy_fide.solver.simplify.given_rows import GivenRows
from sammy_fide.solver.simplify.preprocess import preprocess
from sammy_fide.solver.simplify.translation import Translation
from sammy_fide.solver.steps import Halt
from sammy_fide.solver.task import Task


class Run:
    """One thread calls `search`. Another may meanwhile ask for `progress`, or read results from `incumbent`."""

    def __init__(self, formula: Formula, task: Task) -> None:
        self.halt = Halt()
        self.deadlines = Deadlines(task, self.halt)
        self.incumbent: Incumbent | None = None
        self._formula, self._task, self._rng = formula, task, np.random.default_rng(task.seed)
        self._phase = "simplifying"
        self._covered_share: float | None = None
        self._least_seconds = 0.0  # that the first sample will take
        self._plan_search: PlanSearch | None = None  # for a plan whose rows leave a choice

    def search(self) -> None:
        """Go through the phases until the sample is proven minimal or `halt` is set.

        Once there is a first sample, a failure of the search costs only what the search would still have gained.
        """
        self.incumbent = incumbent = self._first_sample(*self._simplify())
        if self.deadlines.is_over() or self._is_final(incumbent):
            return
        try:
            self._phase = "reducing"
            problem = self._plan_search.problem if self._plan_search else incumbent.universe.problem()
            self._minimise(incumbent, problem)
            has_room = incumbent.board.reserved < (self._task.max_size or 0)
            if incumbent.is_too_large and has_room and not self.halt.is_set():
                self._cover_most(incumbent, replace(problem, locks=incumbent.board.checker.locks))
        except MemoryError:
            warnings.warn("the search ran out of memory; the best sample so far stands", stacklevel=1)
        except (SammyError, Warning):
            raise
        except Exception as error:
            warnings.warn(f"the search failed with {error!r}; the best sample so far stands", stacklevel=1)

    def progress(self, best: Callable[[], Result | None]) -> Progress:
        seconds = self.deadlines.clock.now()
        if (incumbent := self.incumbent) is None:
            return Progress(
                self._phase, seconds, None, 1, best, self._covered_share, _least_seconds=self._least_seconds
            )
        size = min(incumbent.board.size, self._task.max_size or incumbent.board.size)
        return Progress(self._phase, seconds, size, incumbent.model_board.bound, best, _task_bound=incumbent.task_bound)

    def _is_final(self, incumbent: Incumbent) -> bool:
        """Whether the first sample leaves nothing to search for. A plan that needs no new row waits for no bound."""
        board, plan = incumbent.board, self._task.plan
        if incumbent.is_too_large or (plan is not None and plan.retire):
            return False
        if plan is not None and board.size == board.reserved:
            return True
        return board.solved and incumbent.model_board.solved and self._plan_search is None

    def _simplify(self) -> tuple[Translation, GivenRows | None]:
        """Repair the given rows, if there are any, and simplify the formula without losing the variables they set."""
        task = self._task
        sample = task.extend if task.extend is not None else task.resume
        given = None if sample is None else GivenRows(self._formula, sample, self.halt, task.params)
        reduction = preprocess(self._formula, self.halt, given.variables if given else (), task.params)
        return Translation(self._formula, reduction), given

    def _first_sample(self, translation: Translation, given: GivenRows | None) -> Incumbent:
        """Build a first sample, which settles what is feasible, and then one that completes the given rows."""
        self._phase, task, clock = "first sample", self._task, self.deadlines.clock
        self._least_seconds = least_seconds(translation.cnf, task.strength, task.workers)
        universe = explore(translation.cnf, task.strength, self._rng, task.workers, self._note_share, task.max_size)
        board = model_board = first_board(universe, clock)
        kept = tuple(range(len(task.extend or ())))
        if given is not None and task.plan is not None and task.plan.has_choice:
            rows = given.complete_rows(translation)
            setting = Setting(task, task.plan, rows, universe, translation, model_board, self.deadlines, self._rng)
            self._plan_search = RetiringSearch(setting) if task.plan.retire else RepairSearch(setting)
            kept, board = self._plan_search.best
        elif given is not None:
            start = given.partial_rows(translation)
            rows = universe.completed(start, self._rng)
            if task.extend is None:
                model_board.post_sample(rows)
            else:
                board = Board(PostChecker(universe, locks=start), rows, clock)
                board.inherit_bound(model_board.bound)
        incumbent = Incumbent(task, self.deadlines, translation, universe, given, model_board, board, kept)
        self.deadlines.reserve(universe.result_seconds(board.size))
        return incumbent

    def _note_share(self, share: float) -> None:
        """The share is an estimate, and a user should not see it fall."""
        self._covered_share = max(self._covered_share or 0.0, share)

    def _minimise(self, incumbent: Incumbent, problem: Problem) -> None:
        """Let the strategies shrink the sample and raise the bound. With kept rows, the model's own bound comes first.

        They give up early if the sample stays above `max_size`, so that time is left to cover the most with that many.
        """
        from sammy_fide.solver.sat.backends import Backends  # a first sample needs none of these
        from sammy_fide.solver.strategies import STRATEGIES, Portfolio

        self._phase, task, board, model_board = "minimising", self._task, incumbent.board, incumbent.model_board
        may_retire = task.plan is not None and task.plan.retire
        with closing(Backends(separate=task.workers > 1)) as backends:
            portfolio = Portfolio(task.strategies or STRATEGIES, backends, self._rng, task.workers)
            if board is not model_board:
                portfolio.run(problem, model_board, self._end_of_fresh_search(model_board, may_retire))
                board.inherit_bound(model_board.bound)
            if not may_retire:
                portfolio.run(replace(problem, locks=board.checker.locks), board, self._giving_up(board))
            if self._plan_search is not None and (may_retire or board.solved) and not self.halt.is_set():
                self._plan_search.run(portfolio, incumbent.keep)

    def _end_of_fresh_search(self, board: Board, may_retire: bool) -> Callable[[], bool]:
        """With retirement, the fresh sample sets the plan's limit, or shows whether any plan fits in `max_size`."""
        params, limit = self._task.params, self._task.max_size or inf
        has_had_share = self.deadlines.after(params.fresh_share if may_retire else params.model_share, board)
        gives_up = self._giving_up(board)
        return lambda: gives_up() if may_retire and board.size > limit else has_had_share()

    def _giving_up(self, board: Board) -> Callable[[], bool]:
        """Return a test of whether the board's sample has been above `max_size` for too long."""
        limit, params = self._task.max_size or inf, self._task.params
        is_late = self.deadlines.after(params.hopeless_share, board)
        is_very_late = self.deadlines.after(params.cover_share, board)
        return lambda: board.size > limit and (is_late() if board.bound > limit else is_very_late())

    def _cover_most(self, incumbent: Incumbent, problem: Problem) -> None:
        """No complete sample fits in `max_size`: improve what the most useful rows of the best one cover."""
        from sammy_fide.solver.improve.max_coverage import MaxCoverage

        self._phase = "covering the most"
        search = MaxCoverage(problem, incumbent.universe, incumbent.translation, self._rng, self.deadlines.clock)
        for rows in search.improve(incumbent.ordered(incumbent.board.rows)[: self._task.max_size]):
            incumbent.partial = rows
