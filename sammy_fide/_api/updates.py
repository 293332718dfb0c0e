"""Bringing a plan up to date."""

import os
import threading
import time
from collections.abc import Callable, Iterable, Mapping
from contextlib import nullcontext
from functools import partial
from pathlib import Path

from sammy_fide._api.arguments import (
    Concrete,
    Names,
    SampleFormat,
    check_kind,
    checked_entries,
    checked_path,
    checked_scope,
)
from sammy_fide._api.io import as_formula
from sammy_fide._api.sampling import check_hooks, checked_task, naming_conflict
from sammy_fide._api.tables import Table, from_table
from sammy_fide.formats.place import quoted
from sammy_fide.formats.plans.reading import Plan, read_plan
from sammy_fide.formats.plans.writing import PlanOutput
from sammy_fide.formats.run_files import GIVEN_SAMPLE, PathLike, RunFiles
from sammy_fide.model.errors import InputError
from sammy_fide.model.formula import Formula
from sammy_fide.model.narrowing import unknown_name
from sammy_fide.model.result import Progress, Update
from sammy_fide.model.sample import Sample
from sammy_fide.model.text import described, printable
from sammy_fide.model.values import is_iterable, is_text
from sammy_fide.solver.task import Task
from sammy_fide.updating.run import run_update


def update(
    model: PathLike | Formula,
    plan: "PathLike | Table",
    output: PathLike | None = None,
    *,
    rename: Mapping[str, str] | Names = (),
    retire: bool = False,
    format: SampleFormat | None = None,
    strength: int = 2,
    time_limit: float | None = 60,
    work_limit: float | None = None,
    workers: int | None = None,
    seed: int = 0,
    concrete: Concrete = "declared",
    cover: Names = (),
    ignore: Names = (),
    assume: Names = (),
    rule: Names = (),
    max_size: int | None = None,
    progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
) -> Update:
    """Make a plan valid and complete for today's model, with few products to build anew.

    A row that the model no longer allows is changed in as few features as can be. A feature that the plan does not know
    is off in its rows wherever the model allows. The other arguments, and the errors, are those of `sample`.

    Args:
        plan: A table or a folder of configurations, whose rows are products that were built.
        output: Where to write the new plan, with the labels and notes of the old one. It may be the plan itself.
        rename: The features that have a new name: `{"Old": "New"}`, or texts such as `"Old=New"`.
        retire: Let rows go, so that the plan stays within a quarter above a fresh one, or within `max_size`.
        format: That of the output, if it is to differ from the plan's.
    """
    task = checked_task(time.monotonic(), strength, time_limit, work_limit, workers, seed, max_size)
    check_hooks(progress, stop)
    check_kind("retire", retire, isinstance(retire, bool), "True or False")
    source = checked_path("the plan", plan) if isinstance(plan, str | os.PathLike) else None
    path = None if output is None else checked_path("the output", output)
    target = PlanOutput(source, path, None if path is None else format, bool(retire))
    with RunFiles() as files:
        target.claim(files)
        formula = as_formula(model, checked_scope(concrete, cover, ignore, assume, rule))
        if source is None and is_iterable(plan) and iter(plan) is plan:
            plan = list(plan)  # it may be read twice
        rows = prepared_plan(source or partial(from_table, plan), formula, rename, files, target)
    result = run_checked_update(formula, rows, task, bool(retire), progress, stop)
    if path is not None:
        target.write(result, path)
    return result


def prepared_plan(
    given: Path | Callable[[Formula], Sample], formula: Formula, rename: object, files: RunFiles, target: PlanOutput
) -> Plan:
    """Read the plan, and refuse whatever would keep it from being written again."""
    renames = _checked_renames(rename, formula)
    with files.reading(given, GIVEN_SAMPLE) if isinstance(given, Path) else nullcontext():
        plan = read_plan(given, formula, renames)
    files.check()
    target.prepare(files, plan, formula)
    return plan


def run_checked_update(
    formula: Formula,
    plan: Plan,
    task: Task,
    retire: bool,
    progress: Callable[[Progress], None] | None,
    stop: threading.Event | None,
) -> Update:
    with naming_conflict(formula):
        return run_update(formula, plan, task, retire, progress, stop)


def _checked_renames(given: object, formula: Formula) -> dict[str, str]:
    pairs: Iterable[tuple[object, object]]
    if isinstance(given, Mapping):
        pairs = given.items()
    else:
        pairs = (_split(text, formula) for text in checked_entries("rename", given))
    renames: dict[str, str] = {}
    for old, new in pairs:
        if not (isinstance(old, str) and isinstance(new, str) and is_text(old) and old):
            raise InputError(f"rename takes names, not {described((old, new))}")
        cause = printable(f"cannot rename {quoted(old)} to {quoted(new)}")
        if new not in formula.features:
            raise unknown_name(f"{cause}: the model has no such feature", new, formula.features)
        if renames.get(old) != new and (old in renames or new in renames.values()):
            raise InputError(f"{cause}: another rename has one of these names")
        renames[old] = new
    return {old: new for old, new in renames.items() if old != new}


def _split(text: str, formula: Formula) -> tuple[str, str]:
    """A name may hold an equals sign itself, so the text is split where a feature of the model follows."""
    splits = [(text[:at], text[at + 1 :]) for at, character in enumerate(text) if character == "="]
    if not splits:
        raise InputError(f"a rename has the form OLD=NEW, not {described(text)}")
    return next((split for split in splits if split[1] in formula.features), splits[0])
