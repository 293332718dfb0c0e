"""Where SAT solvers run: in this process, or in children, since CaDiCaL and Kissat hold the GIL while they work."""

import sys
import threading
import time
import warnings
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from math import inf
from typing import Any

from sammy_fide.solver.sat import engine
from sammy_fide.solver.sat.child import Child, DiedError, StaleError

Call = Callable[[str, Any], Any]
"""Calls a method of an `engine.Engine` by name."""

MAX_DEATHS = 3  # of one solver: a child that the system ended for its memory may do better on the next question
LOCAL_SECONDS = 2.0 if sys.platform == "win32" else 0.0
"""For so long, a run starts no child. On Windows a start takes longer than the whole proof of many a model."""


class SolverLostError(Exception):
    """The child died, or was ended because its work had gone stale. That proves nothing about the formula."""


class SolverGoneError(Exception):
    """The solver keeps dying, which the user has been told. There is no use in asking for it again."""


class Backends:
    """Lends out SAT solvers. Children start on demand and are used again.

    If none can be started, CaDiCaL runs in this process from then on, as it does with one worker. A solver that dies
    at work never moves here, since it would take the run with it.
    """

    def __init__(self, separate: bool) -> None:
        self._children_from = time.perf_counter() + LOCAL_SECONDS if separate else inf
        self._idle: list[Child] = []
        self._all: list[Child] = []
        self._deaths = Counter[str]()
        self._waited = defaultdict[int, float](float)  # by thread
        self._lock = threading.Lock()

    @property
    def separate(self) -> bool:
        """Whether a solver that is opened now runs in a child."""
        return time.perf_counter() >= self._children_from

    @property
    def slice_seconds(self) -> float:
        return 0.25 if self.separate else 0.06  # a child can be ended in mid-call, this process cannot

    def offers(self, name: str) -> bool:
        """Whether the solver of this name can be opened. Kissat cannot be paused, so it is only offered in a child."""
        return self._deaths[name] < MAX_DEATHS and (name != engine.KISSAT or (self.separate and engine.KISSAT_WORKS))

    def working_time(self) -> float:
        """A clock in seconds for the calling thread. It stands still while the thread waits for a child to start.

        A start can take a second on Windows, and the child then serves all strategies. The strategy that happened to
        ask first must not be charged for it: with a small share, it would get no turn for many seconds.
        """
        return time.perf_counter() - self._waited[threading.get_ident()]

    @contextmanager
    def open(self, name: str, is_stale: Callable[[], bool]) -> Iterator[Call]:
        """A new solver. A call into a child ends with SolverLostError soon after `is_stale` turns true."""
        if not self.offers(name):
            raise SolverLostError if name == engine.KISSAT else SolverGoneError  # the next try avoids Kissat
        if not self.separate:
            local = engine.Engine()
            local.reset(name)
            try:
                yield lambda method, argument: getattr(local, method)(argument)
            finally:
                local.reset("")
            return
        asked = time.perf_counter()
        child = self._take()

        def call(method: str, argument: Any) -> Any:
            try:
                return child.call(method, argument, is_stale)
            except StaleError:
                raise SolverLostError from None
            except DiedError as death:
                if child.has_answered:
                    self._note_death(name, str(death))
                else:
                    self._do_without_children(str(death))
                raise SolverLostError from None

        try:
            is_new = not child.has_answered
            try:
                call("reset", name)
            finally:
                self._waited[threading.get_ident()] += is_new * (time.perf_counter() - asked)
            yield call
        finally:
            with self._lock:
                if child.closed:
                    self._all.remove(child)
                else:
                    self._idle.append(child)

    def close(self) -> None:
        with self._lock:
            for child in self._all:
                child.close()

    def _take(self) -> Child:
        try:
            with self._lock:
                if not self._idle:
                    self._all.append(Child())
                    return self._all[-1]
                return self._idle.pop()
        except OSError as error:
            self._do_without_children(str(error))
            raise SolverLostError from None

    def _note_death(self, name: str, cause: str) -> None:
        with self._lock:
            self._deaths[name] += 1
            is_first = self._deaths[name] == 1
        if is_first:
            warnings.warn(
                f"the process of the SAT solver {name} died ({cause}). The search goes on, and if that keeps "
                "happening it does without this solver, which may cost the proof",
                stacklevel=1,
            )

    def _do_without_children(self, cause: str) -> None:
        with self._lock:
            is_first, self._children_from = self.separate, inf
        if is_first:
            warnings.warn(
                f"cannot start a process for the SAT solver ({cause}). It runs in this one instead, which is slower",
                stacklevel=1,
            )
