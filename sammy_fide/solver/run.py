"""One run from formula to result: its phases, and the state from which a result can be read at any time."""

import time
import warnings
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from sammy_fide.model.formula import Formula
from sammy_fide.model.result import Milestone, Progress, Result
from sammy_fide.solver.arrays import Matrix, unpack
from sammy_fide.solver.board import Board
from sammy_fide.solver.cnf import Halt
from sammy_fide.solver.construct import Builder
from sammy_fide.solver.coverage import uncovered
from sammy_fide.solver.first_sample import finish, first_sample
from sammy_fide.solver.given_rows import GivenRows
from sammy_fide.solver.ordering import useful_order
from sammy_fide.solver.preprocess import preprocess
from sammy_fide.solver.problem import Problem, prepare
from sammy_fide.solver.task import Task
from sammy_fide.solver.translation import Translation

SECONDS_PER_CELL = 1.2e-8  # to order and translate the result
MODEL_SHARE = 0.25  # of the time, for the model's own bound when rows are given or limited
COVER_SHARE = 0.5  # of the time, by when a full cover must fit in `max_size`


class Run:
    """`search` works on one thread. `progress` and `result` may be called from another meanwhile.

    `_model` is the board of the plain problem and holds the model's bound. `_board` is the one whose sample is wanted:
    the same, unless rows are to be kept. `_partial` replaces that sample while it is larger than `max_size`.
    """

    translation: Translation
    feasible_interactions: int
    _model: Board
    _board: Board
    _feasible: Matrix

    def __init__(self, formula: Formula, task: Task) -> None:
        self.formula, self.task = formula, task
        self.halt = Halt()
        self.has_sample = False
        self.deadline = task.started + task.time_limit
        self._phase = "simplifying"
        self._rng = np.random.default_rng(task.seed)
        self._given: GivenRows | None = None
        self._partial: Matrix | None = None

    def search(self) -> None:
        task = self.task
        if (sample := task.extend if task.extend is not None else task.resume) is not None:
            self._given = GivenRows(self.formula, sample, self.halt)
        reduction = preprocess(self.formula, self.halt, self._given.variables if self._given else ())
        self.translation = Translation(self.formula, reduction)
        self._phase = "first sample"
        self._model, self._feasible = first_sample(reduction.cnf, self._rng, task.workers, task.started)
        self.feasible_interactions = self.translation.count(self._feasible)
        self._board = self._model
        locks = self._take_given(self._given) if self._given else reduction.cnf.empty_rows(0)
        self.deadline -= self._board.size * reduction.cnf.num_variables * SECONDS_PER_CELL
        self.has_sample = True
        if time.monotonic() < self.deadline and reduction.cnf.num_concrete >= 2 and not self._is_settled():
            self._phase = "reducing"
            try:
                self._optimise(prepare(reduction.cnf, self._feasible), locks)
            except MemoryError:
                warnings.warn("the search ran out of memory; the best sample so far stands", stacklevel=1)

    def _is_settled(self) -> bool:
        return self._model.solved and self._board.solved and self._board.size <= (self.task.max_size or 2**31)

    def _take_given(self, given: GivenRows) -> Matrix:
        """Cover what the given rows leave, and return those that are locked."""
        cnf, extending = self.translation.cnf, self.task.extend is not None
        start = given.partial_rows(self.translation)
        if cnf.num_concrete < 2:
            rows = given.complete_without_pairs(start, self._model.rows, cnf)
        else:
            rows = finish(Builder(cnf, self._rng, self.task.workers).build(self._feasible, start=start), self.halt).rows
        if not extending:
            self._model.post_sample(rows)
            return start[:0]
        self._board = Board(rows, self.task.started, reserved=len(start))
        self._board.post_bound(len(rows) if cnf.num_concrete < 2 else self._model.bound, None)
        return start

    def _optimise(self, problem: Problem, locks: Matrix) -> None:
        from sammy_fide.solver.improve.max_coverage import cover_most  # a first sample needs no strategy
        from sammy_fide.solver.lineup import optimise

        task, model, board, limit = self.task, self._model, self._board, self.task.max_size

        def after(share: float) -> Callable[[], bool]:
            moment = time.monotonic() + share * (self.deadline - time.monotonic())
            return lambda: time.monotonic() >= moment

        self._phase = "minimising"
        if board is not model:
            optimise(problem, model, task, self._rng, after(MODEL_SHARE))
            board.post_bound(model.bound, None)
            problem = replace(problem, locks=locks)
        if limit is None:
            optimise(problem, board, task, self._rng, lambda: False)
            return
        is_late, is_very_late = after(MODEL_SHARE / 5), after(COVER_SHARE)

        def is_hopeless() -> bool:
            return board.size > limit and (is_late() if board.bound > limit else is_very_late())

        optimise(problem, board, task, self._rng, is_hopeless)
        if board.size > limit and problem.closure is not None and not self.halt.is_set():
            self._phase = "covering the most"
            for rows in cover_most(problem, self.translation, self._ordered(board.rows)[:limit], self._rng):
                self._partial = rows

    def progress(self) -> Progress:
        seconds = time.monotonic() - self.task.started
        if not self.has_sample:
            return Progress(self._phase, seconds, None, 1, self.result)
        size = min(self._board.size, self.task.max_size or self._board.size)
        return Progress(self._phase, seconds, size, self._model.bound, self.result)

    def result(self) -> Result | None:
        if not self.has_sample:
            return None
        _, bound, proof, _ = self._model.snapshot()
        rows, task_bound, _, history = self._board.snapshot()
        rows, covered = self._ordered(rows), self.feasible_interactions
        if len(rows) > (limit := self.task.max_size or len(rows)):
            rows = rows[:limit] if self._partial is None else self._partial
            reached = self._feasible & ~uncovered(self._feasible, rows, threads=self.task.workers)
            covered = self.translation.count(reached, unpack(np.bitwise_or.reduce(rows), len(reached)))
            rows = self._ordered(rows, reached)
        sample, certificate = self.translation.sample(rows), self.translation.certificate(proof)
        seconds = time.monotonic() - self.task.started
        history = tuple(replace(step, lower_bound=min(step.lower_bound, bound)) for step in history)
        if (history[-1].sample_size, history[-1].lower_bound) != (len(rows), bound):
            history = (*history, Milestone(seconds, len(rows), bound))
        reuse = self._given.summary(max(task_bound, bound)) if self._given else None
        return Result(sample, bound, certificate, self.feasible_interactions, covered, seconds, history, reuse)

    def _ordered(self, rows: Matrix, covered: Matrix | None = None) -> Matrix:
        if self.translation.cnf.num_concrete < 2:
            return rows
        covered = self._feasible if covered is None else covered
        return useful_order(rows, self.translation, covered, self._board.reserved, self.task.workers)
