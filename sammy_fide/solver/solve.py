"""The solver's entry points: `solve` finds a sample and its bound, and `analyse` only what is feasible."""

import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from typing import TypeVar

from sammy_fide.model.errors import StoppedError
from sammy_fide.model.formula import Formula
from sammy_fide.model.result import Progress, Result
from sammy_fide.solver.faults import faults_as_internal
from sammy_fide.solver.incumbent import Incumbent
from sammy_fide.solver.phases import Run
from sammy_fide.solver.simplify.preprocess import FALSE, TRUE
from sammy_fide.solver.task import Task

REPORT_SECONDS = 0.1
WIND_UP_SECONDS = 1.0

T = TypeVar("T")


def solve(
    formula: Formula,
    task: Task,
    progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """Return the smallest sample found, with the highest bound, for the formula and task.

    The search ends at the task's limit, when `stop` is set, or when the bound meets the sample's size. `progress` is
    called on this thread.
    """
    supervisor = _Supervisor(Run(formula, task), progress, stop)
    incumbent = supervisor.search()
    return supervisor.aside(incumbent.result)


def analyse(formula: Formula, strength: int = 2) -> tuple[tuple[str, ...], tuple[str, ...], int]:
    """Return the core features, the dead features, and the number of feasible interactions.

    Simplifying the formula and building a first sample is all that it takes to know them.
    """
    task = Task(time_limit=0, workers=2, strength=strength, max_size=1)  # with a `max_size`, no model is too large
    supervisor = _Supervisor(Run(formula, task), None, None)
    incumbent = supervisor.search()
    images = {name: incumbent.translation.literal(name) for name in formula.concrete}
    core, dead = (tuple(name for name in images if images[name] == value) for value in (TRUE, FALSE))
    return core, dead, supervisor.aside(incumbent.count_feasible)


class _Supervisor:
    """Does a run's work on side threads, so that the caller's thread takes a signal at once, in any phase.

    Off the main thread PySAT also installs no signal handler, so Ctrl-C cannot corrupt a solver into a false proof.
    """

    def __init__(self, run: Run, progress: Callable[[Progress], None] | None, stop: threading.Event | None) -> None:
        self._run, self._progress, self._stop = run, progress, stop

    def search(self) -> Incumbent:
        """Run the search to its end, and report its progress meanwhile."""
        self.aside(self._search, self._watch_search)
        if self._run.incumbent is None:
            raise StoppedError
        self._report()
        return self._run.incumbent

    def _search(self) -> None:
        try:
            with suppress(StoppedError), faults_as_internal():
                self._run.search()
        finally:
            self._run.halt.set()

    def _watch_search(self) -> None:
        self._report()
        if self._run.incumbent is not None and self._run.deadlines.is_over():
            self._run.halt.set()

    def _heed_stop(self) -> None:
        if self._stop is not None and self._stop.is_set():
            self._run.halt.set()
            self._run.deadlines.hurry()
            if self._run.incumbent is None:
                raise StoppedError

    def _report(self) -> None:
        if self._progress is not None:
            self._progress(self._run.progress(self._best))

    def _best(self) -> Result | None:
        return None if self._run.incumbent is None else self.aside(self._run.incumbent.result)

    def aside(self, job: Callable[[], T], watch: Callable[[], None] = lambda: None) -> T:
        """Return what the job returns on a side thread. Meanwhile this thread calls `watch`, and heeds a stop.

        An exception on this thread gives up the whole run. The side thread then ends at its next look at a halt, and
        the caller waits for that only briefly.
        """
        pool = ThreadPoolExecutor(1, thread_name_prefix="sammy")
        future = pool.submit(job)
        try:
            while not future.done():
                watch()
                self._heed_stop()
                wait([future], REPORT_SECONDS)
        except BaseException:
            self._run.halt.set()
            self._run.halt.final.set()
            self._run.deadlines.hurry()
            wait([future], WIND_UP_SECONDS)
            raise
        finally:
            pool.shutdown(wait=future.done())
        return future.result()
