"""The solver's entry points. The search runs on a side thread while the caller's thread keeps time and reports."""

import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TypeVar

from sammy_fide.model.errors import StoppedError
from sammy_fide.model.formula import Formula
from sammy_fide.model.result import Progress, Result
from sammy_fide.solver.phases import Run
from sammy_fide.solver.results import faults_as_internal
from sammy_fide.solver.simplify.preprocess import FALSE, TRUE
from sammy_fide.solver.task import Task

REPORT_SECONDS = 0.1
WIND_UP_SECONDS = 1.0

T = TypeVar("T")


@dataclass(frozen=True)
class Analysis:
    """The concrete features that are always and never selected, and the number of feasible interactions."""

    core: frozenset[str]
    dead: frozenset[str]
    feasible_interactions: int


def solve(
    formula: Formula,
    task: Task,
    progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """The best sample found by the limit, by `stop`, or by a proof that it is a smallest one."""
    return _Supervisor(Run(formula, task), progress, stop).solve()


def analyse(formula: Formula, strength: int = 2) -> Analysis:
    run = Run(formula, Task(time_limit=0, workers=2, max_size=1, strength=strength))
    result = _Supervisor(run, None, None).solve()  # its audit vouches for the count
    assert run.standing is not None
    images = {name: run.standing.translation.literal(name) for name in formula.concrete}
    core, dead = (frozenset(name for name in images if images[name] == value) for value in (TRUE, FALSE))
    return Analysis(core, dead, result.feasible_interactions)


class _Supervisor:
    """Keeps the caller's thread free, so that it takes a signal at once, whatever phase the run is in.

    Off the main thread PySAT also installs no signal handler, so Ctrl-C cannot corrupt a solver into a false proof.
    """

    def __init__(self, run: Run, progress: Callable[[Progress], None] | None, stop: threading.Event | None) -> None:
        self._run, self._progress, self._stop = run, progress, stop

    def solve(self) -> Result:
        self._aside(self._search, self._watch_search)
        if self._run.standing is not None:
            self._report()
        if (result := self._best()) is None:
            raise StoppedError("stopped before the first sample was ready")
        return result

    def _search(self) -> None:
        try:
            with suppress(StoppedError), faults_as_internal():
                self._run.search()
        finally:
            self._run.halt.set()

    def _watch_search(self) -> None:
        self._report()
        self._heed_stop()
        if self._run.standing is not None and self._run.schedule.is_over():
            self._run.halt.set()

    def _heed_stop(self) -> None:
        if self._stop is not None and self._stop.is_set():
            self._run.halt.set()
            self._run.schedule.hurry()
            if self._run.standing is None:
                raise StoppedError("stopped before the first sample was ready")

    def _report(self) -> None:
        if self._progress is not None:
            self._progress(replace(self._run.progress(), best=self._best))

    def _best(self) -> Result | None:
        return None if self._run.standing is None else self._aside(self._run.result, self._heed_stop)

    def _aside(self, job: Callable[[], T], watch: Callable[[], None]) -> T:
        """Do the job on a side thread, and call `watch` meanwhile. An exception on this thread gives up the whole run.

        The side thread then ends at its next look at a halt. The caller waits for that only briefly.
        """
        pool = ThreadPoolExecutor(1, thread_name_prefix="sammy")
        future = pool.submit(job)
        try:
            while not future.done():
                watch()
                wait([future], REPORT_SECONDS)
        except BaseException:
            self._run.halt.set()
            self._run.halt.final.set()
            self._run.schedule.hurry()
            wait([future], WIND_UP_SECONDS)
            raise
        finally:
            pool.shutdown(wait=future.done())
        return future.result()
