"""When each phase of a run must end."""

import time
from collections.abc import Callable
from math import inf

from sammy_fide.solver.portfolio.board import Board

ORDERING_SHARE = 0.6  # of the time kept for the result; translation and the audit cannot be cut short
LEAST_ORDERING_SECONDS = 0.5
UNLIMITED_SECONDS = 7 * 24 * 3600  # a longer time limit stands for none
PATIENCE_SECONDS = 60


class Schedule:
    """Moments are readings of `time.monotonic()`. `deadline` is the search's."""

    def __init__(self, deadline: float) -> None:
        self.deadline = deadline
        self._ordering_deadline = inf

    def reserve(self, seconds: float) -> None:
        """Keep so much time for the result. A first sample that comes too late is finished in full, order and all."""
        if not self.is_over():
            self._ordering_deadline = self.deadline - (1 - ORDERING_SHARE) * seconds
        self.deadline -= seconds

    def is_over(self) -> bool:
        return time.monotonic() >= self.deadline

    def ordering_deadline(self) -> float:
        """For an ordering that begins now."""
        return max(self._ordering_deadline, time.monotonic() + LEAST_ORDERING_SECONDS)

    def after(self, share: float, board: Board) -> Callable[[], bool]:
        """Whether a phase that begins now has had its share of the time that is left.

        A share of no limit would never be over. Then it is a share of a minute, counted from the last improvement.
        """
        began = time.monotonic()
        if self.deadline - began < UNLIMITED_SECONDS:
            return lambda: time.monotonic() >= began + share * (self.deadline - began)
        return lambda: time.monotonic() >= max(began, board.improved_at) + share * PATIENCE_SECONDS
