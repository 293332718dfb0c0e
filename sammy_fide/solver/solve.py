"""The solver's entry points. The search runs on a side thread while the caller's thread keeps time and reports."""

import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass

from sammy_fide.model.errors import StoppedError
from sammy_fide.model.formula import Formula
from sammy_fide.model.result import Progress, Result
from sammy_fide.solver.phases import Run
from sammy_fide.solver.results import faults_as_internal
from sammy_fide.solver.simplify.preprocess import FALSE, TRUE
from sammy_fide.solver.task import Task

REPORT_SECONDS = 0.1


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
    """The best sample found by the time limit, by `stop`, or by a proof that it is a smallest one."""
    run = Run(formula, task)
    _supervise(run, progress, stop)
    result = run.result()
    if result is None:
        raise StoppedError("stopped before the first sample was ready")
    return result


def analyse(formula: Formula, strength: int = 2) -> Analysis:
    run = Run(formula, Task(time_limit=0, workers=2, max_size=1, strength=strength))
    _supervise(run, None, None)
    assert run.standing is not None
    result = run.standing.result()  # its audit vouches for the count
    images = {name: run.standing.translation.literal(name) for name in formula.concrete}
    core, dead = (frozenset(name for name in images if images[name] == value) for value in (TRUE, FALSE))
    return Analysis(core, dead, result.feasible_interactions)


def _supervise(run: Run, progress: Callable[[Progress], None] | None, stop: threading.Event | None) -> None:
    """Off the main thread PySAT installs no signal handler, so Ctrl-C cannot corrupt a solver into a false proof."""
    with ThreadPoolExecutor(1, thread_name_prefix="sammy") as pool:
        search = pool.submit(run.search)
        try:
            while not search.done():
                if progress:
                    progress(run.progress())
                if (stop and stop.is_set()) or (run.standing and run.schedule.is_over()):
                    run.halt.set()
                wait([search], REPORT_SECONDS)
        finally:
            run.halt.set()
    try:
        with faults_as_internal():
            search.result()
    except StoppedError:
        return
    if progress:
        progress(run.progress())
