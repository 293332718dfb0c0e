"""`sammy sample`, and what `update` shares: run a search within the command's time, and keep its result safe."""

import threading
import time
from collections.abc import Callable, Iterable
from functools import partial
from math import inf
from pathlib import Path
from typing import TypeVar, cast

from sammy_fide._api.io import as_formula
from sammy_fide._api.sampling import run_task, starting_from
from sammy_fide._api.tables import as_sample, starting_sample
from sammy_fide.cli import STARTED, signals
from sammy_fide.cli.outputs import Outputs
from sammy_fide.cli.terminal import StatusLine, say
from sammy_fide.formats.run_files import GIVEN_SAMPLE, RunFiles
from sammy_fide.model.errors import InputError, StoppedError
from sammy_fide.model.formula import Formula
from sammy_fide.model.result import Progress, Result
from sammy_fide.model.scope import Scope
from sammy_fide.solver.task import Task
from sammy_fide.wording import activity, counted, reuse_notes, summarise

R = TypeVar("R", bound=Result)

_REFRESH_SECONDS = 1.0  # at least between two refreshes of the output
_REFRESH_SHARE = 0.05  # of the run's time at most goes to refreshing
_OVERRUN_SECONDS = 2.0  # past the time limit, before a late first sample is worth a note
_NEGLIGIBLE_SECONDS = 0.2  # a shorter final write is not worth ending the search early for


def run_sample(
    model: Path, outputs: Outputs, files: RunFiles, task: Task, scope: Scope, given: Path | None, keep: bool
) -> int:
    """Returns the exit status. `given` is the sample to start from, whose rows are to be kept or not."""
    outputs.claim(files, given)
    with StatusLine(f"reading {model.name}"):
        with files.reading(model, "the model"):
            formula = as_formula(model, scope)
        outputs.check_names(formula.features)
        if given is not None:
            with files.reading(given, GIVEN_SAMPLE):
                rows = as_sample(given, formula)
            task = starting_from(task, starting_sample(given, rows, formula), keep=keep)
            outputs.spare_earlier_work(given, rows, formula, task)

    return supervise(partial(run_task, formula, task), formula, task, outputs, model.name, _notes_on_reuse)


def _notes_on_reuse(result: Result) -> Iterable[str]:
    return () if result.reuse is None else reuse_notes(result.reuse, result.lower_bound)


def supervise(
    search: Callable[[Callable[[Progress], None], threading.Event], R],
    formula: Formula,
    task: Task,
    outputs: Outputs,
    title: str,
    notes: Callable[[R], Iterable[str]],
) -> int:
    """Run a search under the status line and the signals, write its result, and say how it went.

    Returns the exit status. `search` takes the `progress` and `stop` of the library.
    """
    with signals.deferred() as request:
        with StatusLine("starting") as status:
            run = _Run(formula, outputs, task.time_limit, task.max_size, request, status)
            try:
                result = search(run.observe, run.stop)
            except StoppedError:
                say("Stopped before there was a first sample. Nothing was written.")
                return 128 + (request.number or 0)
            except signals.GraceOver as signalled:
                if run.last_audited is None:
                    say("Stopped before a sample had been checked. Nothing was written.")
                    return signalled.status
                result = cast(R, run.last_audited)
        exit_status = 0
        for complaint in outputs.finish(result, formula, title):
            say(f"error: {complaint}")
            exit_status = 2  # whoever goes on with the file that was asked for would get an older one

        for note in notes(result):
            say(note)
        if result is run.last_audited:
            say("Stopped. This is the last sample that had been checked.")
        elif request.number is not None:
            say("Stopped. This is the best sample so far.")
        elif result.history and 0 < task.time_limit < (first := result.history[0].seconds):
            say(f"The first sample took {first:.2f} s, longer than the time limit of {task.time_limit:g} s.")
        say(summarise(result))
        return exit_status or (0 if request.number is None else 128 + request.number)


class _Stop(threading.Event):
    """Also set by a signal. The solver asks ten times a second in every phase, so this is where the grace runs out."""

    def __init__(self, request: signals.Request) -> None:
        super().__init__()
        self._request = request

    def is_set(self) -> bool:
        self._request.check_grace()
        return self._request.number is not None or super().is_set()


class _Run:
    """Acts on each progress call: shows it, leaves time to write, and refreshes the output."""

    def __init__(
        self,
        formula: Formula,
        outputs: Outputs,
        time_limit: float,
        max_size: int | None,
        request: signals.Request,
        status: StatusLine,
    ) -> None:
        self.stop = _Stop(request)
        self.last_audited: Result | None = None
        self._began = _now()
        self._formula, self._outputs, self._time_limit, self._max_size = formula, outputs, time_limit, max_size
        self._status = status
        self._overrun_announced = not 0 < time_limit < inf
        self._refreshing = outputs.refreshable
        self._failing = False
        self._write_seconds: float | None = None
        self._next_refresh: float | None = None
        self._saved: tuple[int, int] | None = None

    def observe(self, progress: Progress) -> None:
        phase, size = "stopping" if self.stop.is_set() else progress.phase, progress.sample_size
        if size is None:
            self._status.update(phase if self.stop.is_set() else activity(progress))
            self._announce_overrun(progress)
            return
        self._status.update(f"{phase}: {counted(size, 'configuration')}, at least {progress._task_bound:,} needed")

        cost = self._write_seconds or self._outputs.estimated_seconds(size, len(self._formula.features))
        left = self._time_limit - _now()
        if 0 < left < cost and cost > _NEGLIGIBLE_SECONDS:
            self.stop.set()
        if self._next_refresh is None:
            self._next_refresh = _now() + 2 * cost  # a huge sample is often final moments later
        # At the size limit, the coverage improves while size and bound stand still.
        changed = (size, progress.lower_bound) != self._saved or size == self._max_size
        if self._refreshing and changed and not self.stop.is_set() and left > 2 * cost:
            self._refresh_if_due(progress, self._next_refresh)

    def _announce_overrun(self, progress: Progress) -> None:
        expected = max(_now(), self._began + progress._least_seconds)
        if not self._overrun_announced and expected > self._time_limit + _OVERRUN_SECONDS:
            self._overrun_announced = True
            say(
                f"note: the first sample will take longer than the time limit of {self._time_limit:g} s. "
                "The run goes on until it has one; to be faster, cover fewer features with --cover"
            )

    def _refresh_if_due(self, progress: Progress, due: float) -> None:
        began = _now()
        if began < max(due, _REFRESH_SECONDS) or (best := progress.best()) is None:
            return
        self.last_audited = best
        try:
            self._outputs.refresh(best, self._formula)
        except (InputError, OSError) as error:
            if not self._failing:
                say(f"warning: could not save the best sample so far; will keep trying: {error}")
            self._failing = True
        else:
            self._failing, self._saved = False, (len(best.sample), best.lower_bound)
            self._write_seconds = _now() - began
        self._next_refresh = _now() + max(_REFRESH_SECONDS, (_now() - began) / _REFRESH_SHARE)


def _now() -> float:
    return time.monotonic() - STARTED
