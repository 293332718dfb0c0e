"""One run from the formula to its best sample and bound: the phases, in order."""

import warnings
from contextlib import closing
from dataclasses import replace

import numpy as np

from sammy_fide.model.errors import SammyError
from sammy_fide.model.formula import Formula
from sammy_fide.model.result import Progress, Result
from sammy_fide.solver.cover.first_sample import explore, least_seconds
from sammy_fide.solver.cover.universe import Problem, Wishes
from sammy_fide.solver.portfolio.board import Board, first_board
from sammy_fide.solver.portfolio.inspection import Inspector
from sammy_fide.solver.results import Standing
from sammy_fide.solver.schedule import Schedule
from sammy_fide.solver.simplify.given_rows import GivenRows
from sammy_fide.solver.simplify.preprocess import preprocess
from sammy_fide.solver.simplify.translation import Translation
from sammy_fide.solver.steps import Halt
from sammy_fide.solver.task import Task

MODEL_SHARE = 0.25  # of the time, for the model's own bound when rows are kept
COVER_SHARE = 0.5  # of the time, by when a full cover must fit in `max_size`
HOPELESS_SHARE = 0.05  # the same, once the bound says that none will


class Run:
    """`search` works on one thread. `progress` and `result` may be called from another meanwhile."""

    def __init__(self, formula: Formula, task: Task) -> None:
        self.halt = Halt()
        self.schedule = Schedule(task, self.halt)
        self.standing: Standing | None = None
        self._formula, self._task = formula, task
        self._phase = "simplifying"
        self._covered: float | None = None
        self._least_seconds = 0.0  # that the first sample will take
        self._rng = np.random.default_rng(task.seed)

    def search(self) -> None:
        translation, given = self._simplify()
        self.standing = standing = self._first_sample(translation, given)
        if self.schedule.is_over() or self._is_settled(standing):
            return
        try:
            problem = self._reduce(standing)
            self._minimise(standing, problem)
            self._cover_most(standing, problem)
        except MemoryError:
            warnings.warn("the search ran out of memory; the best sample so far stands", stacklevel=1)
        except (SammyError, Warning):
            raise
        except Exception as error:
            warnings.warn(f"the search failed with {error!r}; the best sample so far stands", stacklevel=1)

    def progress(self) -> Progress:
        seconds = self.schedule.clock.now()
        if (standing := self.standing) is None:
            return Progress(
                self._phase, seconds, None, 1, self.result, self._covered, _least_seconds=self._least_seconds
            )
        size = min(standing.board.size, self._task.max_size or standing.board.size)
        return Progress(self._phase, seconds, size, standing.model.bound, self.result)

    def result(self) -> Result | None:
        return None if self.standing is None else self.standing.result()

    def _simplify(self) -> tuple[Translation, GivenRows | None]:
        sample = self._task.extend if self._task.extend is not None else self._task.resume
        given = None if sample is None else GivenRows(self._formula, sample, self.halt)
        reduction = preprocess(self._formula, self.halt, given.variables if given else ())
        return Translation(self._formula, reduction), given

    def _first_sample(self, translation: Translation, given: GivenRows | None) -> Standing:
        self._phase, task = "first sample", self._task
        self._least_seconds = least_seconds(translation.cnf, task.strength, task.workers)
        universe = explore(translation.cnf, task.strength, self._rng, task.workers, Wishes(self._note, task.max_size))
        board = model = first_board(universe, self.schedule.clock)
        if given is not None:
            start = given.partial_rows(translation)
            rows = universe.completed(start, self._rng)
            if task.extend is None:
                model.post_sample(rows)
            else:
                board = Board(Inspector(universe, start), rows, self.schedule.clock)
                board.inherit_bound(model.bound)
        standing = Standing(task, self.schedule, translation, universe, given, model, board)
        self.schedule.reserve(universe.result_seconds(board.size))
        return standing

    def _note(self, share: float) -> None:
        """It is an estimate, which should not be seen to fall."""
        self._covered = max(self._covered or 0.0, share)

    def _is_settled(self, standing: Standing) -> bool:
        return standing.model.solved and standing.board.solved and not self._is_too_large(standing.board)

    def _is_too_large(self, board: Board) -> bool:
        return board.size > (self._task.max_size or board.size)

    def _reduce(self, standing: Standing) -> Problem:
        self._phase = "reducing"
        return replace(standing.universe.problem(), locks=standing.board.inspector.locks)

    def _minimise(self, standing: Standing, problem: Problem) -> None:
        from sammy_fide.solver.lineup import Lineup  # a first sample needs no strategy
        from sammy_fide.solver.sat.backends import Backends

        self._phase, task, model, board = "minimising", self._task, standing.model, standing.board
        with closing(Backends(separate=task.workers > 1)) as backends:
            lineup = Lineup(backends, self._rng, task.workers, task.omit)
            if board is not model:
                lineup.run(replace(problem, locks=problem.locks[:0]), model, self.schedule.after(MODEL_SHARE, model))
                board.inherit_bound(model.bound)
            is_late, is_very_late = (self.schedule.after(share, board) for share in (HOPELESS_SHARE, COVER_SHARE))

            def is_hopeless() -> bool:
                cannot_fit = board.bound > (task.max_size or board.bound)
                return self._is_too_large(board) and (is_late() if cannot_fit else is_very_late())

            lineup.run(problem, board, is_hopeless)

    def _cover_most(self, standing: Standing, problem: Problem) -> None:
        from sammy_fide.solver.improve.max_coverage import cover_most

        if self._is_too_large(standing.board) and not self.halt.is_set():
            self._phase = "covering the most"
            start = standing.ordered(standing.board.rows)[: self._task.max_size]
            clock = self.schedule.clock
            for rows in cover_most(problem, standing.universe, standing.translation, start, self._rng, clock):
                standing.partial = rows
