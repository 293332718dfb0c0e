"""When each phase of a run must end."""

import time
from collections.abc import Callable
from math import inf

from sammy_fide.solver.clocks import Clock, WorkClock
from sammy_fide.solver.portfolio.board import Board
from sammy_fide.solver.steps import Halt
from sammy_fide.solver.task import Task

ORDERING_SHARE = 0.6  # of the time kept for the result; translation and the audit cannot be cut short
LEAST_ORDERING_SECONDS = 0.5
UNLIMITED_SECONDS = 7 * 24 * 3600  # a longer time limit stands for none


class Deadlines:
    """When the search, its phases and the ordering must end.

    Under a work limit, only a stop depends on the wall time.
    """

    def __init__(self, task: Task, halt: Halt) -> None:
        self._counts_work, self._patience_seconds = task.work_limit is not None, task.params.patience_seconds
        self._deadline = task.time_limit if task.work_limit is None else task.work_limit  # the search's
        self.clock = WorkClock(self._deadline, halt) if self._counts_work else Clock(task.started)
        self._ordering_deadline = inf  # a reading of `time.monotonic()`

    def reserve(self, seconds: float) -> None:
        """End the search so much earlier, which leaves that time for ordering and auditing the result.

        If the first sample has already passed the time limit, its ordering gets no deadline.
        """
        if self._counts_work:
            return
        if (left := self._deadline - self.clock.now()) > 0:
            self._order_by(time.monotonic() + left - (1 - ORDERING_SHARE) * seconds)
        self._deadline -= seconds

    def hurry(self) -> None:
        """End the ordering as soon as possible, since the caller wants the result now."""
        self._order_by(time.monotonic())

    def is_over(self) -> bool:
        """Whether the search must end."""
        return self.clock.now() >= self._deadline

    def ordering_is_late(self) -> Callable[[], bool]:
        """Return a test of whether an ordering that begins now must end."""
        soonest = time.monotonic() + LEAST_ORDERING_SECONDS
        return lambda: time.monotonic() > max(self._ordering_deadline, soonest)

    def after(self, share: float, board: Board) -> Callable[[], bool]:
        """Return a test of whether a phase that begins now has had this share of the time that is left.

        With no limit, such a share would never be over. It is then a share of `patience_seconds`, counted from the
        board's last improvement.
        """
        now = self.clock.now
        began = now()
        if self._deadline - began < UNLIMITED_SECONDS:
            return self.near_end(share)
        return lambda: now() >= max(began, board.improved_at) + share * self._patience_seconds

    def near_end(self, share: float) -> Callable[[], bool]:
        """Like `after`, for a phase that may go on for ever if there is no limit."""
        now = self.clock.now
        began = now()
        return lambda: now() >= began + share * (self._deadline - began)

    def _order_by(self, moment: float) -> None:
        self._ordering_deadline = min(self._ordering_deadline, moment)
