"""How long a run has taken: in wall time, or in counted work, which repeats exactly."""

import time

from sammy_fide.solver.steps import Halt


class Clock:
    """Seconds of wall time since `started`, a reading of `time.monotonic()`."""

    def __init__(self, started: float | None = None) -> None:
        self._started = time.monotonic() if started is None else started

    def now(self) -> float:
        return time.monotonic() - self._started

    def charge(self, nominal_seconds: float) -> None:
        """The search has done so much counted work. Wall time passes without being told."""


class WorkClock(Clock):
    """The nominal seconds that the search has worked since its first sample.

    It sets `halt` itself, on the searching thread, so the search always ends after the same step.
    """

    def __init__(self, limit: float, halt: Halt) -> None:
        self._spent, self._limit, self._halt = 0.0, limit, halt

    def now(self) -> float:
        return self._spent

    def charge(self, nominal_seconds: float) -> None:
        self._spent += nominal_seconds
        if self._spent >= self._limit:
            self._halt.set()
