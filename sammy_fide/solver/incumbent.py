"""A run's best sample and bound, and the audited `Result` that can be read from them at any time."""

import threading
import warnings
from dataclasses import dataclass, replace

import numpy as np

from sammy_fide.model.certificates import Certificate
from sammy_fide.model.result import Milestone, Result
from sammy_fide.model.sample import Sample
from sammy_fide.solver.bitsets import Matrix
from sammy_fide.solver.certifying import as_certificate
from sammy_fide.solver.checks.audit import Audit
from sammy_fide.solver.cnf import Cnf
from sammy_fide.solver.cover.universe import Universe
from sammy_fide.solver.deadlines import Deadlines
from sammy_fide.solver.faults import FaultError, faults_as_internal, require
from sammy_fide.solver.ordering import useful_order
from sammy_fide.solver.portfolio.board import Board
from sammy_fide.solver.simplify.given_rows import GivenRows
from sammy_fide.solver.simplify.translation import Translation
from sammy_fide.solver.task import Task


@dataclass
class Incumbent:
    """A run's best sample and bound, from the first sample on. Any thread may read results from it.

    `model_board` has the best sample and bound of the model alone. `board` has the sample that the user wants: it is
    the same board, unless given rows must be kept. While that sample `is_too_large`, the user gets `partial` instead.
    `kept` has the numbers of the given rows with which both begin.
    """

    task: Task
    deadlines: Deadlines
    translation: Translation
    universe: Universe
    given: GivenRows | None
    model_board: Board
    board: Board
    kept: tuple[int, ...] = ()
    partial: Matrix | None = None

    def __post_init__(self) -> None:
        self._feasible = self.universe.count(self.translation)
        formula, original = self.translation.formula, self.translation.reduction.original
        cnf = Cnf(formula.num_variables, 0, original, self.universe.cnf.halt.final, self.task.params)
        self._audit = Audit(formula, cnf, self.task.strength, self.task.workers)
        self._lock = threading.Lock()

    @property
    def is_too_large(self) -> bool:
        """Whether the best complete sample has more rows than `max_size`."""
        return self.board.size > (self.task.max_size or self.board.size)

    @property
    def _rows_must_stay(self) -> bool:
        """Whether the bound on `board` is one for the whole task, and not just for one choice of the kept rows."""
        return self.task.plan is None or not self.task.plan.retire

    @property
    def task_bound(self) -> int:
        return self.board.bound if self._rows_must_stay else self.model_board.bound

    def keep(self, kept: tuple[int, ...], board: Board) -> None:
        """Turn to another choice of the given rows, which has this board."""
        with self._lock:
            board.history[:] = [*self.board.history, Milestone(board.clock.now(), board.size, board.bound)]
            self.kept, self.board = kept, board

    def result(self) -> Result:
        """The best sample and bound in the user's names, ordered and audited.

        Raises InternalError if they are wrong.
        """
        with self._lock, faults_as_internal():
            task, translation, limit = self.task, self.translation, self.task.max_size
            _, bound, proof, _ = self.model_board.snapshot()
            rows, kept_bound, _, steps = self.board.snapshot()
            task_bound = max(bound, kept_bound) if self._rows_must_stay else bound
            certificate, covered, witness = as_certificate(proof, translation.choice), self._feasible, None
            if limit is None or len(rows) <= limit or self.partial is None:
                rows = self.ordered(rows)
            sample = complete = self._audited(rows, certificate)
            if limit is not None and len(rows) > limit:
                rows = self.ordered(self._best_within(rows[:limit]), complete=False)
                covered, witness = self.universe.count(translation, rows), translation.restore(rows)
                sample = translation.sample(witness, len(rows))
            seconds, extended = self.deadlines.clock.now(), sample if task.extend and not task.plan else None
            result = Result(
                sample,
                bound,
                certificate,
                self._feasible,
                covered,
                seconds,
                _history(steps, Milestone(seconds, len(rows), bound)),
                self.given.summary(task_bound, extended) if self.given else None,
                task.strength,
                work_limit=task.work_limit,
                _scope=translation.formula._scope,
                _task_history=_history(steps, Milestone(seconds, len(complete), task_bound)),
                _complete=None if sample is complete or self.universe.is_excerpt else complete,
                _kept=self.kept,
            )
            self._audit.check_result(result, witness, task.extend and task.extend._rows(self.kept), limit)
            return result

    def count_feasible(self) -> int:
        """The number of the user's feasible interactions, once the audit has counted the same."""
        with self._lock, faults_as_internal():
            self._audited(self.board.rows, None)
            self._audit.check_feasible(self._feasible)
            return self._feasible

    def ordered(self, rows: Matrix, *, complete: bool = True) -> Matrix:
        """The rows with the most useful first, after any kept ones. `complete` says that they cover everything."""
        rest = self.universe.remainder(self.translation, rows, complete=complete and not self.universe.is_excerpt)
        order = useful_order(rows, self.universe.cnf, rest, self.board.reserved, self.deadlines.ordering_is_late())
        self.universe.cnf.halt.final.check()
        return np.take(rows, order, axis=0)

    def _audited(self, rows: Matrix, certificate: Certificate | None) -> Sample:
        """The board's rows in the user's names, once the audit has passed them and the certificate."""
        restored = self.translation.restore(rows)
        sample = self.translation.sample(restored, len(rows))
        if self.universe.is_excerpt:
            self._audit.check_excerpt(sample, restored, certificate, self._feasible)
        else:
            self._audit.check_complete(sample, restored, certificate)
        return sample

    def _best_within(self, first_rows: Matrix) -> Matrix:
        """Return the rows in `partial`, or `first_rows` if there are none yet or they are invalid.

        The search replaces `partial` too often for a check each time, so the check is made here.
        """
        if (rows := self.partial) is None:
            return first_rows
        try:
            require(len(rows) <= len(first_rows), "the sample is larger than was asked for")
            self.board.checker.check_rows(rows)
        except FaultError as fault:
            warnings.warn(f"the search for the most coverage failed: its sample was rejected, as {fault}", stacklevel=1)
            return first_rows
        return rows


def _history(steps: tuple[Milestone, ...], last: Milestone) -> tuple[Milestone, ...]:
    """A board's history, with no bound above that of `last`, and with its figures at the end."""
    steps = tuple(replace(step, lower_bound=min(step.lower_bound, last.lower_bound)) for step in steps)
    return steps if replace(steps[-1], seconds=last.seconds) == last else (*steps, last)
