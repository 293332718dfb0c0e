"""One run from the formula to its best sample and bound: the phases, in order."""

import warnings
from collections.abc import Callable
from contextlib import closing
from dataclasses import replace

import numpy as np

from sammy_fide.model.errors import SammyError
from sammy_fide.model.formula import Formula
from sammy_fide.model.result import Progress, Result
from sammy_fide.solver.checks.posts import PostChecker
from sammy_fide.solver.cover.first_sample import explore, least_seconds
from sammy_fide.solver.cover.universe import Problem
from sammy_fide.solver.deadlines import Deadlines
from sammy_fide.solver.incumbent import Incumbent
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

    def search(self) -> None:
        """Go through the phases until the sample is proven minimal or `halt` is set.

        Once there is a first sample, a failure of the search costs only what the search would still have gained.
        """
        self.incumbent = incumbent = self._first_sample(*self._simplify())
        is_solved = incumbent.model_board.solved and incumbent.board.solved
        if self.deadlines.is_over() or (is_solved and not incumbent.is_too_large):
            return
        try:
            self._phase = "reducing"
            problem = replace(incumbent.universe.problem(), locks=incumbent.board.checker.locks)
            self._minimise(incumbent, problem)
            if incumbent.is_too_large and not self.halt.is_set():
                self._cover_most(incumbent, problem)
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
        return Progress(
            self._phase, seconds, size, incumbent.model_board.bound, best, _task_bound=incumbent.board.bound
        )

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
        if given is not None:
            start = given.partial_rows(translation)
            rows = universe.completed(start, self._rng)
            if task.extend is None:
                model_board.post_sample(rows)
            else:
                board = Board(PostChecker(universe, locks=start), rows, clock)
                board.inherit_bound(model_board.bound)
        incumbent = Incumbent(task, self.deadlines, translation, universe, given, model_board, board)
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

        self._phase, task, after = "minimising", self._task, self.deadlines.after
        board, model_board, params = incumbent.board, incumbent.model_board, task.params
        with closing(Backends(separate=task.workers > 1)) as backends:
            portfolio = Portfolio(task.strategies or STRATEGIES, backends, self._rng, task.workers)
            if board is not model_board:
                unlocked = replace(problem, locks=problem.locks[:0])
                portfolio.run(unlocked, model_board, after(params.model_share, model_board))
                board.inherit_bound(model_board.bound)
            is_late, is_very_late = after(params.hopeless_share, board), after(params.cover_share, board)

            def gives_up() -> bool:
                cannot_fit = board.bound > (task.max_size or board.bound)
                return incumbent.is_too_large and (is_late() if cannot_fit else is_very_late())

            portfolio.run(problem, board, gives_up)

    def _cover_most(self, incumbent: Incumbent, problem: Problem) -> None:
        """No complete sample fits in `max_size`: improve what the most useful rows of the best one cover."""
        from sammy_fide.solver.improve.max_coverage import MaxCoverage

        self._phase = "covering the most"
        search = MaxCoverage(problem, incumbent.universe, incumbent.translation, self._rng, self.deadlines.clock)
        for rows in search.improve(incumbent.ordered(incumbent.board.rows)[: self._task.max_size]):
            incumbent.partial = rows
