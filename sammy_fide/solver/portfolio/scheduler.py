"""Shares the workers' time among the strategies, by stride scheduling (Waldspurger and Weihl, 1995).

A strategy's *virtual time* is the time that it has used, divided by its share. A free worker gives a turn to the
strategy whose virtual time is least. An improvement halves the virtual time, so time flows to whatever is paying off,
and yet no strategy starves.
"""

import threading
import time
import warnings
from collections.abc import Callable
from dataclasses import dataclass, field
from math import inf

from sammy_fide.model.errors import StoppedError
from sammy_fide.solver.faults import FaultError
from sammy_fide.solver.portfolio.board import Board
from sammy_fide.solver.sat.backends import SolverGoneError, SolverLostError
from sammy_fide.solver.steps import Halt, Steps, in_parallel

TURN_SECONDS = 0.002  # nominal: long enough that choosing the next strategy costs nothing
MAX_CRASHES = 3  # a lack of memory may pass, so a failed strategy starts over; one that keeps failing is dropped


@dataclass
class Runner:
    """One running copy of a strategy. `start` begins its generator anew, and `share` may change with the board."""

    name: str
    start: Callable[[], Steps]
    share: Callable[[], float]
    delay: float = 0.0  # the virtual time to start with
    used: float = 0.0  # seconds, halved with each improvement
    crashes: int = 0
    steps: Steps | None = field(default=None, repr=False)

    @property
    def virtual_time(self) -> float:
        return self.delay + self.used / self.share()


class Scheduler:
    """Gives turns to the runners until the board is solved, `is_over` returns true, or `halt` is set.

    With one worker, turns are measured in nominal seconds, so that the run repeats. With more, `clock` measures them.
    """

    def __init__(
        self,
        runners: list[Runner],
        board: Board,
        halt: Halt,
        workers: int,
        is_over: Callable[[], bool],
        clock: Callable[[], float] = time.perf_counter,
    ) -> None:
        """Each worker reads `clock` on its own thread."""
        self._waiting, self._board, self._halt = list(runners), board, halt
        self._workers, self._is_over = max(1, min(workers, len(runners))), is_over
        self._repeatable, self._clock = workers == 1, clock
        self._budget, self._spent = inf, 0.0
        self._lock = threading.Lock()

    def run(self, budget: float = inf) -> float:
        """Run, for at most `budget` nominal seconds. Returns how many were used."""
        self._budget = budget
        try:
            in_parallel(self._work, self._workers)
        finally:
            for runner in self._waiting:
                self._close(runner)
        return self._spent

    def _close(self, runner: Runner) -> None:
        """Close the runner's generator, which may post one last time."""
        try:
            if runner.steps is not None:
                runner.steps.close()
        except FaultError as fault:
            _note_failure(runner, fault)

    def _done(self) -> bool:
        return self._board.solved or self._halt.is_set() or self._spent >= self._budget or self._is_over()

    def _work(self, _: int) -> None:
        while not self._done():
            with self._lock:
                if not self._waiting:
                    return
                runner = min(self._waiting, key=lambda candidate: candidate.virtual_time)
                self._waiting.remove(runner)
            if self._take_turn(runner):
                with self._lock:
                    self._waiting.append(runner)

    def _take_turn(self, runner: Runner) -> bool:
        """Run a few steps, and charge the runner for them. Returns whether it has more to do."""
        started, posts, nominal = self._clock(), self._board.own_posts(), 0.0
        try:
            if runner.steps is None:
                runner.steps = runner.start()
            while nominal < TURN_SECONDS and not self._done():
                nominal += next(runner.steps) + 1e-4
        except (StopIteration, StoppedError, SolverGoneError):
            return False
        except SolverLostError:
            runner.steps, nominal = None, TURN_SECONDS
            runner.used *= 1.05
        except Exception as error:
            runner.steps = None
            _note_failure(runner, error)
        seconds = nominal if self._repeatable else self._clock() - started
        self._spent += nominal
        self._board.clock.charge(nominal)
        runner.used += seconds
        if self._board.own_posts() > posts:
            runner.delay, runner.used = runner.delay / 2, runner.used / 2
        return runner.crashes < MAX_CRASHES


def _note_failure(runner: Runner, error: Exception) -> None:
    runner.crashes += 1
    if runner.crashes == 1:
        cause = f"what it posted was rejected, as {error}" if isinstance(error, FaultError) else repr(error)
        warnings.warn(f"the strategy '{runner.name}' failed, and the rest go on: {cause}", stacklevel=1)
