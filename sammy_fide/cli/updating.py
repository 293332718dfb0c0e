"""`sammy update`: the plan's way from its file through the search and back."""

import json
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from sammy_fide._api.io import as_formula
from sammy_fide._api.updates import prepared_plan, run_checked_update
from sammy_fide.cli.flags import ScopeFlags, SearchFlags
from sammy_fide.cli.outputs import Outputs
from sammy_fide.cli.sampling import supervise
from sammy_fide.cli.terminal import StatusLine, show
from sammy_fide.formats.plans.writing import PlanOutput
from sammy_fide.formats.run_files import STANDARD_OUTPUT, RunFiles
from sammy_fide.model.errors import InputError
from sammy_fide.model.formula import Formula
from sammy_fide.model.result import Result, Update
from sammy_fide.wording import fate_notes, feature_notes, tally


@dataclass(frozen=True)
class UpdateFlags:
    output: Path | None
    format: str | None
    rename: list[str]
    retire: bool
    as_json: bool


def run_update(model: Path, source: Path, own: UpdateFlags, search: SearchFlags, scope: ScopeFlags) -> int:
    """Returns the exit status."""
    task, outputs = search.checked(), _PlanOutputs(source, own, search)
    with RunFiles() as files:
        outputs.claim(files, source)
        with StatusLine(f"reading {model.name}"):
            checked_scope = scope.checked()
            with files.reading(model, "the model"):
                formula = as_formula(model, checked_scope)
            plan = prepared_plan(source, formula, own.rename, files, outputs.plan)
    work = partial(run_checked_update, formula, plan, task, own.retire)
    return supervise(work, formula, task, outputs, model.name, outputs.notes)


class _PlanOutputs(Outputs):
    """The plan is written once, at the end: a row that had retired in between could not come back."""

    def __init__(self, source: Path, own: UpdateFlags, search: SearchFlags) -> None:
        self.plan, self._own = PlanOutput(source, own.output, own.format, own.retire), own
        super().__init__(own.output, self.plan.format.name, search.report, search.html)
        self._prints_plan = own.output is None and not own.as_json and (own.format is not None or not source.is_dir())
        self._written_to: Path | None = None

    @property
    def refreshable(self) -> bool:
        return False

    def claim(self, files: RunFiles, given: Path | None) -> None:
        if self._prints_plan or self._own.as_json:
            if sys.__stdout__ is None:
                raise InputError("standard output is closed: name a file with -o, and leave out --json")
            files.writes(STANDARD_OUTPUT, "standard output")
        self.plan.claim(files)
        self.claim_reports(files)

    def finish(self, result: Result, formula: Formula, title: str) -> Iterator[str]:
        assert isinstance(result, Update)
        yield from super().finish(result, formula, title)
        if self._own.as_json:
            show(json.dumps(result._as_json()))

    def notes(self, update: Update) -> Iterator[str]:
        yield from feature_notes(update)
        yield from fate_notes(update)
        if update.retired and self._written_to and (place := self.plan.retired_path(self._written_to)):
            yield f"Retired rows are in {place}."
        elif self.sample is None and not self._prints_plan:
            yield "No plan was written: name the new one with -o."
        elif update.retired and self.sample is None:
            yield "The retired rows are only in the old plan. With -o, they get a file of their own."
        yield tally(update)

    def _print(self, result: Result) -> None:
        assert isinstance(result, Update)
        if self._prints_plan:
            self.plan.dump(result, sys.stdout.buffer)

    def _write_sample(self, result: Result, formula: Formula, path: Path) -> None:
        assert isinstance(result, Update)
        self.plan.write(result, path)
        self._written_to = path
