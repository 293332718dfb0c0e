"""Sample many models into one folder."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import ExitStack, closing
from pathlib import Path

from sammy_fide._api.arguments import (
    Concrete,
    Names,
    available_cores,
    check_kind,
    checked_limits,
    checked_path,
    checked_scope,
    checked_strength,
)
from sammy_fide.batching.cluster import connect, run_on_cluster
from sammy_fide.batching.discovery import find_models
from sammy_fide.batching.job import Job
from sammy_fide.batching.ledger import LEDGER, Ledger
from sammy_fide.batching.local import run_locally
from sammy_fide.batching.records import Records
from sammy_fide.batching.summary import SUMMARY, BatchEntry
from sammy_fide.formats.models.reading import model_files
from sammy_fide.formats.run_files import PathLike, RunFiles
from sammy_fide.model.errors import InputError
from sammy_fide.model.scope import Scope
from sammy_fide.model.values import is_iterable


def batch(
    models: PathLike | Iterable[PathLike],
    output: PathLike,
    *,
    strength: int = 2,
    time_limit: float | None = 60,
    concrete: Concrete = "declared",
    cover: Names = (),
    ignore: Names = (),
    assume: Names = (),
    rule: Names = (),
    scheduler: str | None = None,
    progress: Callable[[Sequence[BatchEntry]], None] | None = None,
) -> list[BatchEntry]:
    """Write a sample and a report for each model, and `summary.csv`, into the folder `output`.

    What an earlier call finished there is kept, unless the model, the strength or the choices have changed. A model
    that fails does so alone: its entry says why, and nothing is raised.

    Args:
        models: Model files, and folders to search for them.
        strength: As for `sample`.
        time_limit: Seconds for each model, or None for no limit.
        cover: Like `concrete`, `ignore`, `assume` and `rule`, as for `sample`. A model that lacks a name fails.
        scheduler: The address of a Dask scheduler. By default the cores of this machine do the work.
        progress: Called with all entries at the start, and again whenever a model ends.

    Raises:
        InputError: There is no model, or the output folder or the scheduler cannot be used.
    """
    strength = checked_strength(strength)
    time_limit, _ = checked_limits(time_limit)
    check_kind("scheduler", scheduler, isinstance(scheduler, str), "an address")
    check_kind("progress", progress, callable(progress), "a function")
    folder = checked_path("the output", output)
    given = [models] if isinstance(models, str | bytes) or not is_iterable(models) else models
    paths = [checked_path("a model", model) for model in given]

    with ExitStack() as resources:
        with RunFiles() as files:
            scope = checked_scope(concrete, cover, ignore, assume, rule)
            with RunFiles():  # the search looks into files that are no models, and so no inputs
                found = find_models(paths, folder)
            client = None if scheduler is None else resources.enter_context(connect(scheduler))
            ledger = Ledger(folder)
            entries, jobs = _plan(found, ledger, time_limit, scope, strength)
            for path in (
                folder / LEDGER,
                folder / SUMMARY,
                *(path for job in jobs for path in (job.sample, job.report)),
            ):
                files.writes(path, "the batch")
            files.check()
        records = resources.enter_context(Records(folder, ledger, entries.values()))

        def publish() -> None:
            records.refresh()
            if progress is not None:
                progress(list(entries.values()))

        publish()
        if jobs:
            if client is None:
                outcomes = run_locally(jobs, available_cores(), ledger.keep_edits)
            else:
                outcomes = run_on_cluster(jobs, client, ledger.keep_edits)
            for job, outcome in resources.enter_context(closing(outcomes)):
                failure = BatchEntry(job.model, "failed", outcome.message)
                entries[job.model] = ledger.finish(job, outcome.message) if outcome.succeeded else failure
                publish()
    return list(entries.values())


def _plan(
    models: list[Path], ledger: Ledger, time_limit: float, scope: Scope, strength: int
) -> tuple[dict[Path, BatchEntry], list[Job]]:
    entries, jobs = {}, []
    for model in models:
        try:
            job = Job(model, tuple(model_files(model)), *ledger.outputs(model), time_limit, scope, strength)
            entries[model] = ledger.reuse(job) or BatchEntry(model, "pending")
        except InputError as error:
            entries[model] = BatchEntry(model, "failed", str(error))
        except OSError as error:
            entries[model] = BatchEntry(model, "failed", f"{error.filename}: {error.strerror}")
        if entries[model].status == "pending":
            jobs.append(job)
    return entries, jobs
