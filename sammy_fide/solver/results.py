"""What a run has achieved, and the audited `Result` that can be read from it at any time."""

import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

from sammy_fide.model.errors import InternalError, SammyError
from sammy_fide.model.result import Milestone, Result
from sammy_fide.solver.arrays import Matrix
from sammy_fide.solver.audit import Audit
from sammy_fide.solver.certificates import as_certificate
from sammy_fide.solver.cover.ordering import useful_order
from sammy_fide.solver.cover.universe import Universe
from sammy_fide.solver.portfolio.board import Board
from sammy_fide.solver.portfolio.checks import FaultError, require
from sammy_fide.solver.schedule import Schedule
from sammy_fide.solver.simplify.given_rows import GivenRows
from sammy_fide.solver.simplify.translation import Translation
from sammy_fide.solver.task import Task


@dataclass
class Standing:
    """It exists from the first sample on. The search works on it on one thread, and another may read results.

    `model` is the board of the plain problem and holds the model's bound. `board` is the one whose sample is wanted:
    the same, unless rows are to be kept. `partial` replaces that sample while it is larger than `max_size`.
    """

    task: Task
    schedule: Schedule
    translation: Translation
    universe: Universe
    given: GivenRows | None
    model: Board
    board: Board
    partial: Matrix | None = None

    def __post_init__(self) -> None:
        self.feasible_interactions = self.universe.count(self.translation)
        formula, clauses = self.translation.formula, self.translation.reduction.original
        self._audit = Audit(formula, clauses, self.task.strength, self.task.workers, self.universe.cnf.halt.final)
        self._lock = threading.Lock()

    def result(self) -> Result:
        """Raises InternalError if it is wrong."""
        with self._lock, faults_as_internal():
            return self._audited_result()

    def ordered(self, rows: Matrix, *, complete: bool = True) -> Matrix:
        rest = self.universe.remainder(self.translation, rows, complete=complete and not self.universe.is_excerpt)
        cnf, is_late = self.universe.cnf, self.schedule.ordering_is_late()
        rows = useful_order(rows, 2 * cnf.num_concrete, rest, self.board.reserved, is_late)
        cnf.halt.final.check()
        return rows

    def _audited_result(self) -> Result:
        task, translation, limit = self.task, self.translation, self.task.max_size
        _, bound, proof, _ = self.model.snapshot()
        rows, task_bound, _, history = self.board.snapshot()
        certificate, covered, witness = as_certificate(proof, translation.choice), self.feasible_interactions, None
        if limit is None or len(rows) <= limit or self.partial is None:
            rows = self.ordered(rows)
        restored = translation.restore(rows)
        sample = translation.sample(restored, len(rows))
        if self.universe.is_excerpt:
            self._audit.check_excerpt(sample, restored, certificate, self.feasible_interactions)
        else:
            self._audit.check_complete(sample, restored, certificate)
        if limit is not None and len(rows) > limit:
            rows = self.ordered(self._best_within(rows[:limit]), complete=False)
            covered, witness = self.universe.count(translation, rows), translation.restore(rows)
            sample = translation.sample(witness, len(rows))
        seconds = self.schedule.clock.now()
        history = tuple(replace(step, lower_bound=min(step.lower_bound, bound)) for step in history)
        if (history[-1].sample_size, history[-1].lower_bound) != (len(rows), bound):
            history = (*history, Milestone(seconds, len(rows), bound))
        reuse = self.given.summary(max(task_bound, bound)) if self.given else None
        result = Result(sample, bound, certificate, self.feasible_interactions, covered, seconds, history, reuse)
        result = replace(result, strength=task.strength, work_limit=task.work_limit)
        self._audit.check_result(result, witness, task.extend, limit)
        return result

    def _best_within(self, first_rows: Matrix) -> Matrix:
        """`partial`, unless there is none yet or it is wrong. It changes too often to be checked when it is set."""
        if (rows := self.partial) is None:
            return first_rows
        try:
            require(len(rows) <= len(first_rows), "the sample is larger than was asked for")
            self.board.inspector.check_rows(rows)
        except FaultError as fault:
            warnings.warn(f"the search for the most coverage failed: its sample was rejected, as {fault}", stacklevel=1)
            return first_rows
        return rows


@contextmanager
def faults_as_internal() -> Iterator[None]:
    """A failed check, a broken invariant or a plain bug is no business of the caller's, and gets no traceback."""
    try:
        yield
    except (SammyError, MemoryError, Warning):
        raise
    except Exception as error:
        raise InternalError(str(error) if isinstance(error, FaultError) else repr(error)) from error
