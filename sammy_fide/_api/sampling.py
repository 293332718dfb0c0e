"""The two functions that run the solver."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

from sammy_fide._api.arguments import (
    Concrete,
    Names,
    available_cores,
    check_kind,
    checked_limits,
    checked_scope,
    checked_strength,
    whole_number,
)
from sammy_fide._api.io import as_formula
from sammy_fide._api.tables import Table, as_sample, starting_sample
from sammy_fide.formats.run_files import PathLike
from sammy_fide.model.errors import InputError, VoidModelError
from sammy_fide.model.formula import Formula
from sammy_fide.model.result import Progress, Result
from sammy_fide.model.sample import Sample
from sammy_fide.solver.solve import analyse, solve
from sammy_fide.solver.task import Task

MOST_WORKERS = 1024


@dataclass(frozen=True)
class ModelInfo:
    """A model's features in their order. `core` and `dead` are the concrete ones in every and in no configuration."""

    features: tuple[str, ...]
    concrete: tuple[str, ...]
    core: tuple[str, ...]
    dead: tuple[str, ...]
    feasible_interactions: int
    strength: int = 2


def sample(
    model: PathLike | Formula,
    *,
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
    extend: "PathLike | Table | None" = None,
    resume: "PathLike | Table | None" = None,
    progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """Find a small set of valid configurations that covers every feasible interaction of concrete features.

    Args:
        model: A model file, or what `read_model` returned.
        strength: How many features an interaction has a choice for, from 1 to 6. 2 is pairs.
        time_limit: Seconds of wall time, reading included. The run ends sooner once the sample is proven minimal,
            and later if the first sample takes longer; so 0 asks for the first sample only. None is no limit.
        work_limit: End the search after so many units of counted work, each about a second. It replaces `time_limit`
            and uses one worker, so the same arguments give the same result on every machine.
        workers: Cores to use; all by default. With 1, no other process is started.
        seed: With one worker, a run that ends by proof gives the same sample for the same seed.
        concrete: Which features of a model file count: the non-abstract ones, the leaves, or all.
        cover: Of those, only the ones with these names or shell patterns count. `@FILE` stands for a file's lines.
        ignore: Likewise, those that do not count.
        assume: Features that every configuration selects, or with `!` in front deselects.
        rule: Further constraints, in UVL's syntax.
        max_size: Return at most this many configurations, covering as many interactions as they can.
        extend: Keep these configurations, completed and if need be repaired, and add as few as possible.
        resume: Start from this sample and change it freely.
        progress: Called on this thread about ten times a second.
        stop: Set it, from any thread, to get the best result so far.

    Raises:
        InputError: A file or an argument cannot be used, or the task is beyond the machine.
        VoidModelError: The model has no valid configuration.
        StoppedError: `stop` was set before there was a first sample.
    """
    task = checked_task(time.monotonic(), strength, time_limit, work_limit, workers, seed, max_size)
    check_hooks(progress, stop)
    if extend is not None and resume is not None:
        raise InputError("extend and resume exclude each other: the one keeps the given rows, the other changes them")
    formula = as_formula(model, checked_scope(concrete, cover, ignore, assume, rule))
    if (given := resume if extend is None else extend) is not None:
        task = starting_from(task, starting_sample(given, as_sample(given, formula), formula), keep=extend is not None)
    return run_task(formula, task, progress, stop)


def check_hooks(progress: object, stop: object) -> None:
    check_kind("progress", progress, callable(progress), "a function")
    check_kind("stop", stop, callable(getattr(stop, "is_set", None)), "a threading.Event")


def checked_task(
    started: float,
    strength: int,
    time_limit: float | None,
    work_limit: float | None,
    workers: int | None,
    seed: int,
    max_size: int | None,
) -> Task:
    time_limit, work_limit = checked_limits(time_limit, work_limit)
    workers = available_cores() if workers is None else whole_number("workers", workers, least=1, most=MOST_WORKERS)
    return Task(
        started=started,
        strength=checked_strength(strength),
        time_limit=time_limit,
        work_limit=work_limit,
        workers=workers if work_limit is None else 1,
        seed=whole_number("seed", seed, least=0),
        max_size=None if max_size is None else whole_number("max_size", max_size, least=1),
    )


def starting_from(task: Task, rows: Sample, *, keep: bool) -> Task:
    if keep and task.max_size is not None and len(rows) > task.max_size:
        raise InputError(f"the {len(rows):,} configurations to keep exceed the maximum size of {task.max_size:,}")
    return replace(task, extend=rows) if keep else replace(task, resume=rows)


def run_task(
    formula: Formula, task: Task, progress: Callable[[Progress], None] | None, stop: threading.Event | None
) -> Result:
    """Formula and task have been checked."""
    with naming_conflict(formula):
        return solve(formula, task, progress, stop)


def info(
    model: PathLike | Formula,
    *,
    strength: int = 2,
    concrete: Concrete = "declared",
    cover: Names = (),
    ignore: Names = (),
    assume: Names = (),
    rule: Names = (),
) -> ModelInfo:
    """Find a model's core and dead features, and count its feasible interactions. Raises like `sample`."""
    strength = checked_strength(strength)
    formula = as_formula(model, checked_scope(concrete, cover, ignore, assume, rule))
    with naming_conflict(formula):
        core, dead, feasible = analyse(formula, strength)
    return ModelInfo(tuple(formula.features), tuple(formula.concrete), core, dead, feasible, strength)


@contextmanager
def naming_conflict(formula: Formula) -> Iterator[None]:
    """The solver only learns that a model is void. Tell the user which rules make it so."""
    try:
        yield
    except VoidModelError:
        from sammy_fide.verifier.explain import explain_void  # PySAT loads only when it is needed

        raise VoidModelError(explain_void(formula)) from None
