"""One run from formula to result: its phases, and the state from which a result can be read at any time."""

import threading
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from math import inf

import numpy as np

from sammy_fide.model.errors import InternalError, SammyError
from sammy_fide.model.formula import Formula
from sammy_fide.model.result import Milestone, Progress, Result
from sammy_fide.solver.arrays import Matrix, unpack
from sammy_fide.solver.audit import Audit
from sammy_fide.solver.cover.ordering import useful_order
from sammy_fide.solver.cover.pairs.construct import Builder
from sammy_fide.solver.cover.pairs.coverage import uncovered
from sammy_fide.solver.cover.pairs.problem import Problem, prepare
from sammy_fide.solver.cover.pairs.universe import first_sample
from sammy_fide.solver.portfolio.board import Board
from sammy_fide.solver.portfolio.inspection import FaultError, Inspector, require
from sammy_fide.solver.simplify.given_rows import GivenRows
from sammy_fide.solver.simplify.preprocess import preprocess
from sammy_fide.solver.simplify.translation import Translation
from sammy_fide.solver.steps import Halt, finish
from sammy_fide.solver.task import Task

# The time kept for the result. Ordering gets its share of that; translation and the audit cannot be cut short.
SECONDS_PER_CELL = 1.2e-8
SECONDS_PER_ROW = 1e-5
ORDERING_SHARE = 0.6
LEAST_ORDERING_SECONDS = 0.5
MODEL_SHARE = 0.25  # of the time, for the model's own bound when rows are given or limited
COVER_SHARE = 0.5  # of the time, by when a full cover must fit in `max_size`
HOPELESS_SHARE = 0.05  # the same, once the bound says that none will
UNLIMITED_SECONDS = 7 * 24 * 3600  # a longer time limit stands for none
PATIENCE_SECONDS = 60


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
    _audit: Audit

    def __init__(self, formula: Formula, task: Task) -> None:
        self.formula, self.task = formula, task
        self.halt = Halt()
        self.has_sample = False
        self.deadline = task.started + task.time_limit
        self._phase = "simplifying"
        self._rng = np.random.default_rng(task.seed)
        self._given: GivenRows | None = None
        self._partial: Matrix | None = None
        self._ordering_deadline = inf
        self._result_lock = threading.Lock()

    def search(self) -> None:
        task = self.task
        if (sample := task.extend if task.extend is not None else task.resume) is not None:
            self._given = GivenRows(self.formula, sample, self.halt)
        reduction = preprocess(self.formula, self.halt, self._given.variables if self._given else ())
        self.translation = Translation(self.formula, reduction)
        self._audit = Audit(self.formula, reduction.original, task.workers)
        self._phase = "first sample"
        self._model, self._feasible = first_sample(reduction.cnf, self._rng, task.workers, task.started)
        self.feasible_interactions = self.translation.count(self._feasible)
        self._board = self._model
        locks = self._take_given(self._given) if self._given else reduction.cnf.empty_rows(0)
        reserve = self._board.size * (reduction.cnf.num_variables * SECONDS_PER_CELL + SECONDS_PER_ROW)
        if time.monotonic() < self.deadline:  # a first sample that comes too late is finished in full, order and all
            self._ordering_deadline = self.deadline - (1 - ORDERING_SHARE) * reserve
        self.deadline -= reserve
        self.has_sample = True
        if time.monotonic() < self.deadline and reduction.cnf.num_concrete >= 2 and not self._is_settled():
            self._phase = "reducing"
            try:
                self._optimise(prepare(reduction.cnf, self._feasible), locks)
            except MemoryError:
                warnings.warn("the search ran out of memory; the best sample so far stands", stacklevel=1)
            except (SammyError, Warning):
                raise
            except Exception as error:
                warnings.warn(f"the search failed with {error!r}; the best sample so far stands", stacklevel=1)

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
        self._board = Board(Inspector(cnf, self._feasible, start), rows, self.task.started)
        self._board.inherit_bound(len(rows) if cnf.num_concrete < 2 else self._model.bound)
        return start

    def _optimise(self, problem: Problem, locks: Matrix) -> None:
        from sammy_fide.solver.improve.max_coverage import cover_most  # a first sample needs no strategy
        from sammy_fide.solver.lineup import optimise
        from sammy_fide.solver.sat.backends import Backends

        task, model, board, limit = self.task, self._model, self._board, self.task.max_size
        self._phase = "minimising"
        with closing(Backends(separate=task.workers > 1)) as backends:
            if board is not model:
                optimise(problem, model, backends, task, self._rng, self._after(MODEL_SHARE, model))
                board.inherit_bound(model.bound)
                problem = replace(problem, locks=locks)
            is_late, is_very_late = self._after(HOPELESS_SHARE, board), self._after(COVER_SHARE, board)

            def is_hopeless() -> bool:
                return (
                    limit is not None and board.size > limit and (is_late() if board.bound > limit else is_very_late())
                )

            optimise(problem, board, backends, task, self._rng, is_hopeless)
        if limit is not None and board.size > limit and problem.closure is not None and not self.halt.is_set():
            self._phase = "covering the most"
            for rows in cover_most(problem, self.translation, self._ordered(board.rows)[:limit], self._rng):
                self._partial = rows

    def _after(self, share: float, board: Board) -> Callable[[], bool]:
        """Whether a phase that begins now has had its share of the time that is left.

        A share of no limit would never be over. Then it is a share of a minute, counted from the last improvement.
        """
        began = time.monotonic()
        if self.deadline - began < UNLIMITED_SECONDS:
            return lambda: time.monotonic() >= began + share * (self.deadline - began)
        return lambda: time.monotonic() >= max(began, board.improved_at) + share * PATIENCE_SECONDS

    def progress(self) -> Progress:
        seconds = time.monotonic() - self.task.started
        if not self.has_sample:
            return Progress(self._phase, seconds, None, 1, self.result)
        size = min(self._board.size, self.task.max_size or self._board.size)
        return Progress(self._phase, seconds, size, self._model.bound, self.result)

    def result(self) -> Result | None:
        """Audited: if it is wrong, this raises InternalError."""
        if not self.has_sample:
            return None
        with self._result_lock, faults_as_internal():
            return self._audited_result()

    def _audited_result(self) -> Result:
        task, translation = self.task, self.translation
        _, bound, proof, _ = self._model.snapshot()
        rows, task_bound, _, history = self._board.snapshot()
        certificate, covered, witness = translation.certificate(proof), self.feasible_interactions, None
        if task.max_size is None or len(rows) <= task.max_size or self._partial is None:
            rows = self._ordered(rows)
        restored = translation.restore(rows)
        sample = translation.sample(restored, len(rows))
        self._audit.check_complete(sample, restored, certificate)
        if task.max_size is not None and len(rows) > task.max_size:
            rows = self._best_within(rows[: task.max_size])
            reached = self._feasible & ~uncovered(self._feasible, rows, threads=task.workers)
            covered = translation.count(reached, unpack(np.bitwise_or.reduce(rows), len(reached)))
            rows = self._ordered(rows, reached)
            witness = translation.restore(rows)
            sample = translation.sample(witness, len(rows))
        seconds = time.monotonic() - task.started
        history = tuple(replace(step, lower_bound=min(step.lower_bound, bound)) for step in history)
        if (history[-1].sample_size, history[-1].lower_bound) != (len(rows), bound):
            history = (*history, Milestone(seconds, len(rows), bound))
        reuse = self._given.summary(max(task_bound, bound)) if self._given else None
        result = Result(sample, bound, certificate, self.feasible_interactions, covered, seconds, history, reuse)
        self._audit.check_result(result, witness, task.extend, task.max_size)
        return result

    def _best_within(self, first_rows: Matrix) -> Matrix:
        """The rows that cover the most, unless there are none yet or they are wrong. They change too often to be
        checked when they are posted."""
        if (rows := self._partial) is None:
            return first_rows
        try:
            require(len(rows) <= len(first_rows), "the sample is larger than was asked for")
            self._board.inspector.check_rows(rows)
        except FaultError as fault:
            warnings.warn(f"the search for the most coverage failed: its sample was rejected, as {fault}", stacklevel=1)
            return first_rows
        return rows

    def _ordered(self, rows: Matrix, covered: Matrix | None = None) -> Matrix:
        if self.translation.cnf.num_concrete < 2:
            return rows
        covered = self._feasible if covered is None else covered
        deadline = max(self._ordering_deadline, time.monotonic() + LEAST_ORDERING_SECONDS)
        return useful_order(rows, self.translation, covered, self._board.reserved, self.task.workers, deadline)


@contextmanager
def faults_as_internal() -> Iterator[None]:
    """A failed check, a broken invariant or a plain bug is no business of the caller's, and gets no traceback."""
    try:
        yield
    except (SammyError, MemoryError, Warning):
        raise
    except Exception as error:
        raise InternalError(str(error) if isinstance(error, FaultError) else repr(error)) from error
