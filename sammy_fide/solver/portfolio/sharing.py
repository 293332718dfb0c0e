"""Shares the workers' time among the strategies.

Each strategy runs up a debt: the time it has used, over its present share. A free worker gives a turn to the one that
owes least. An improvement halves the debt, so time flows to whatever is paying off, on either side of the gap, and no
strategy starves.
"""

import threading
import time
import warnings
from collections.abc import Callable
from dataclasses import dataclass, field
from math import inf

from sammy_fide.model.errors import StoppedError
from sammy_fide.solver.portfolio.board import Board
from sammy_fide.solver.portfolio.checks import FaultError
from sammy_fide.solver.sat.backends import SolverGoneError, SolverLostError
from sammy_fide.solver.steps import Halt, Steps, in_parallel

TURN_SECONDS = 0.002  # nominal: long enough that choosing the next strategy costs nothing
MAX_CRASHES = 3  # a lack of memory may pass, so a failed strategy starts over; one that keeps failing is dropped


@dataclass
class Account:
    """A strategy as the portfolio sees it. `start` begins a fresh run. `share` may change with the board."""

    name: str
    start: Callable[[], Steps]
    share: Callable[[], float]
    delay: float = 0.0  # debt to start with
    used: float = 0.0  # seconds
    crashes: int = 0
    steps: Steps | None = field(default=None, repr=False)

    @property
    def debt(self) -> float:
        return self.delay + self.used / self.share()


class Portfolio:
    """Runs until the board is solved, `is_over` says so, or `halt` is set. One worker counts nominal time only."""

    def __init__(
        self,
        strategies: list[Account],
        board: Board,
        halt: Halt,
        workers: int,
        is_over: Callable[[], bool],
        clock: Callable[[], float] = time.perf_counter,
    ) -> None:
        """`clock` times the turns. Each worker reads it on its own thread."""
        self._waiting, self._board, self._halt = list(strategies), board, halt
        self._workers, self._is_over = max(1, min(workers, len(strategies))), is_over
        self._repeatable, self._clock = workers == 1, clock
        self._budget, self._spent = inf, 0.0
        self._lock = threading.Lock()

    def run(self, budget: float = inf) -> float:
        """Also ends after so many nominal seconds. Returns how many it took."""
        self._budget = budget
        try:
            in_parallel(self._work, self._workers)
        finally:
            for strategy in self._waiting:
                self._close(strategy)
        return self._spent

    def _close(self, strategy: Account) -> None:
        """A strategy may post one last time."""
        try:
            if strategy.steps is not None:
                strategy.steps.close()
        except FaultError as fault:
            _note_failure(strategy, fault)

    def _done(self) -> bool:
        return self._board.solved or self._halt.is_set() or self._spent >= self._budget or self._is_over()

    def _work(self, _: int) -> None:
        while not self._done():
            with self._lock:
                if not self._waiting:
                    return
                strategy = min(self._waiting, key=lambda candidate: candidate.debt)
                self._waiting.remove(strategy)
            if self._take_turn(strategy):
                with self._lock:
                    self._waiting.append(strategy)

    def _take_turn(self, strategy: Account) -> bool:
        """Whether the strategy wants another."""
        started, posts, nominal = self._clock(), self._board.own_posts(), 0.0
        try:
            if strategy.steps is None:
                strategy.steps = strategy.start()
            while nominal < TURN_SECONDS and not self._done():
                nominal += next(strategy.steps) + 1e-4
        except (StopIteration, StoppedError, SolverGoneError):
            return False
        except SolverLostError:
            strategy.steps, nominal = None, TURN_SECONDS
            strategy.used *= 1.05
        except Exception as error:
            strategy.steps = None
            _note_failure(strategy, error)
        seconds = nominal if self._repeatable else self._clock() - started
        self._spent += nominal
        self._board.clock.charge(nominal)
        strategy.used += seconds
        if self._board.own_posts() > posts:
            strategy.delay, strategy.used = strategy.delay / 2, strategy.used / 2
        return strategy.crashes < MAX_CRASHES


def _note_failure(strategy: Account, error: Exception) -> None:
    strategy.crashes += 1
    if strategy.crashes == 1:
        cause = f"what it posted was rejected, as {error}" if isinstance(error, FaultError) else repr(error)
        warnings.warn(f"the strategy '{strategy.name}' failed, and the rest go on: {cause}", stacklevel=1)
