"""What an output folder remembers between runs: which files belong to which model, and what is finished."""

import hashlib
import json
import os
import warnings
from collections.abc import Iterator
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import Any

from sammy_fide.batching.discovery import MODEL_SUFFIX
from sammy_fide.batching.job import Job
from sammy_fide.batching.summary import SUMMARY, BatchEntry
from sammy_fide.formats.copies import is_bare, keep_copy
from sammy_fide.formats.files import atomic_write, stamp
from sammy_fide.formats.run_files import folded
from sammy_fide.formats.samples.reading import read_sample
from sammy_fide.formats.table import CSV
from sammy_fide.model.errors import InputError, InputWarning
from sammy_fide.model.scope import OPTIONS

LEDGER = "batch.json"
_FORMAT = 1
_FIGURES = ("sample_size", "lower_bound", "optimal", "feasible_interactions", "seconds")
_SAMPLE, _REPORT = ".csv", ".report.json"


class Ledger:
    """Models are known by their path from the output folder, so that both can be moved together."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        try:
            folder.mkdir(parents=True, exist_ok=True)
            present = os.listdir(folder)
        except OSError as error:
            raise InputError(f"cannot use this as the output folder: {error.strerror}", str(folder)) from None
        if SUMMARY in present and LEDGER not in present:
            raise InputError("a batch would overwrite this file, which no batch wrote", str(folder / SUMMARY))
        self._records: dict[str, dict[str, Any]] = _load(folder / LEDGER) if LEDGER in present else {}
        self._planned: dict[Path, tuple[dict[str, Any], list[object]]] = {}  # each job's task, and its files' stamps
        reserved = [record["name"] + _SAMPLE for record in self._records.values()]
        self._taken = set(map(folded, [*present, *reserved, SUMMARY]))

    def outputs(self, model: Path) -> tuple[Path, Path]:
        """The model's sample and report. They keep their name for good, and never take that of another file."""
        if (key := self._key(model)) not in self._records:
            name = next(n for n in _names(model) if self._taken.isdisjoint({folded(n + _SAMPLE), folded(n + _REPORT)}))
            self._taken.add(folded(name + _SAMPLE))
            self._records[key] = {"name": name}
        name = self._records[key]["name"]
        return self._folder / (name + _SAMPLE), self._folder / (name + _REPORT)

    def reuse(self, job: Job) -> BatchEntry | None:
        """The finished result, unless the job could now give a better or another one.

        The record stays as it is until the job has succeeded, so a job that fails costs no earlier result.
        """
        record, stamps = self._records[self._key(job.model)], _source_stamps(job)
        task = {"digest": _digest(job), "concrete": job.scope.concrete, "strength": job.strength}
        task |= job.scope.as_json()
        self._planned[job.model] = task, stamps
        if (
            all(({"strength": 2} | record).get(key) == task.get(key) for key in [*task, *OPTIONS])
            and "figures" in record
            and (record["figures"]["optimal"] or float(record["time_limit"]) >= job.time_limit)
            and all(_unchanged(job, record))
        ):
            return self._entry(job, reused=True)
        return None

    def keep_edits(self, job: Job) -> None:
        """Call this just before the job's files are replaced. One that a user has edited is copied to a nearby name."""
        record = self._records[self._key(job.model)]
        same_sample, same_report = _unchanged(job, record)
        if same_sample or ("figures" in record and (same_report or not job.report.exists())):
            edited = [path for path, same in ((job.sample, same_sample), (job.report, same_report)) if not same]
        else:  # a job that was interrupted has written both files, and left no record of them
            edited = [] if _is_own_table(job.sample) else [job.sample]
        for path in filter(Path.is_file, edited):
            warnings.warn(f"{path} was edited, so it is kept as {keep_copy(path)}", InputWarning, stacklevel=1)

    def finish(self, job: Job, messages: str) -> BatchEntry:
        """If the model's files were touched meanwhile, nobody knows which version was read. It is never reused."""
        report, (task, stamps) = json.loads(job.report.read_bytes()), self._planned[job.model]
        if _source_stamps(job) != stamps:
            task = task | {"digest": None}
            messages += "\nwarning: the model changed while the batch ran, so the next run will sample it again"
        record = self._records[key := self._key(job.model)]
        self._records[key] = task | {
            "name": record["name"],
            "time_limit": str(job.time_limit),  # JSON has no number for infinity
            "bytes": [path.stat().st_size for path in (job.sample, job.report)],
            "outputs": [_file_digest(path).hex() for path in (job.sample, job.report)],
            "figures": {key: report[key] for key in _FIGURES},
            "warnings": messages.strip(),
        }
        return self._entry(job, reused=False)

    def save(self, path: Path) -> None:
        with atomic_write(path) as stream:
            stream.write(json.dumps({"format": _FORMAT, "models": self._records}).encode())

    def _entry(self, job: Job, reused: bool) -> BatchEntry:
        record = self._records[self._key(job.model)]
        figures = {key: record["figures"][key] for key in _FIGURES}
        return BatchEntry(job.model, "done", record["warnings"], job.sample, job.report, reused=reused, **figures)

    def _key(self, model: Path) -> str:
        try:
            return Path(os.path.relpath(os.path.realpath(model), os.path.realpath(self._folder))).as_posix()
        except ValueError:  # another drive
            return model.resolve().as_posix()


def _load(path: Path) -> dict[str, dict[str, Any]]:
    try:
        stored = json.loads(path.read_bytes())
        if stored["format"] == _FORMAT and all(map(_is_sound, stored["models"].values())):
            return dict(stored["models"])
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        pass
    raise InputError("this release cannot read it as the record of a batch; choose another output folder", str(path))


def _is_sound(record: dict[str, Any]) -> bool:
    if "figures" in record and not (
        record["figures"].keys() >= set(_FIGURES)
        and record.keys() >= {"bytes", "warnings"}
        and len(record["bytes"]) == len(record.get("outputs", record["bytes"])) == 2
        and float(record["time_limit"]) >= 0
    ):
        return False
    return bool(Path(record["name"] + _SAMPLE).name == record["name"] + _SAMPLE)  # no way out of the folder


def _names(model: Path) -> Iterator[str]:
    """Such as `model`, `v2-model`, `v2-model-2`."""
    stem = MODEL_SUFFIX.sub("", model.name) or "model"
    yield stem
    longer = f"{Path(os.path.abspath(model)).parent.name}-{stem}"
    yield longer
    yield from (f"{longer}-{number}" for number in count(2))


def _digest(job: Job) -> str:
    return hashlib.sha256(b"".join(map(_file_digest, job.sources))).hexdigest()


def _file_digest(path: Path) -> bytes:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").digest()


def _source_stamps(job: Job) -> list[object]:
    """The time of a file's last change of status also shows a change that was undone, with its date restored."""
    return [(stamp(source), source.exists() and source.stat().st_ctime_ns) for source in job.sources]


def _unchanged(job: Job, record: dict[str, Any]) -> list[bool]:
    """Whether the sample, and whether the report, is as the record's job left it. Older records have only sizes."""
    sizes, digests = record.get("bytes", [None, None]), record.get("outputs", [None, None])
    return [
        path.is_file() and path.stat().st_size == size and (digest is None or digest == _file_digest(path).hex())
        for path, size, digest in zip((job.sample, job.report), sizes, digests, strict=True)
    ]


def _is_own_table(path: Path) -> bool:
    with suppress(InputError):
        return is_bare(path, read_sample(path), CSV, None)
    return False
