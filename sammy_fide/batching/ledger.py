"""What an output folder remembers between runs: which files belong to which model, and what is finished."""

import hashlib
import json
import os
import unicodedata
from collections.abc import Iterator
from itertools import count
from pathlib import Path
from typing import Any

from sammy_fide.batching.discovery import MODEL_SUFFIX
from sammy_fide.batching.job import Job
from sammy_fide.batching.summary import SUMMARY, BatchEntry
from sammy_fide.formats.files import atomic_write
from sammy_fide.model.choices import OPTIONS
from sammy_fide.model.errors import InputError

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
        reserved = [record["name"] + _SAMPLE for record in self._records.values()]
        self._taken = set(map(_folded, [*present, *reserved, SUMMARY]))

    def outputs(self, model: Path) -> tuple[Path, Path]:
        """The model's sample and report. They keep their name for good, and never take that of another file."""
        if (key := self._key(model)) not in self._records:
            name = next(
                n for n in _names(model) if self._taken.isdisjoint({_folded(n + _SAMPLE), _folded(n + _REPORT)})
            )
            self._taken.add(_folded(name + _SAMPLE))
            self._records[key] = {"name": name}
        name = self._records[key]["name"]
        return self._folder / (name + _SAMPLE), self._folder / (name + _REPORT)

    def reuse(self, job: Job) -> BatchEntry | None:
        """The finished result, unless the job could now give a better or another one. Then it is noted as begun."""
        record = self._records[self._key(job.model)]
        record.setdefault("strength", 2)
        begun = {"name": record["name"], "digest": _digest(job), "concrete": job.choices.concrete}
        begun |= job.choices.as_json() | {"strength": job.strength}
        if (
            all(record.get(key) == begun.get(key) for key in [*begun, *OPTIONS])
            and "figures" in record
            and (record["figures"]["optimal"] or float(record["time_limit"]) >= job.time_limit)
            and record["bytes"] == _sizes(job)
        ):
            return self._entry(job, reused=True)
        self._records[self._key(job.model)] = begun
        return None

    def finish(self, job: Job, warnings: str) -> BatchEntry:
        report = json.loads(job.report.read_bytes())
        self._records[self._key(job.model)] |= {
            "time_limit": str(job.time_limit),  # JSON has no number for infinity
            "bytes": _sizes(job),
            "figures": {key: report[key] for key in _FIGURES},
            "warnings": warnings,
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


def _folded(name: str) -> str:
    """Names that some file system takes for one become equal."""
    return unicodedata.normalize("NFC", name).casefold()


def _digest(job: Job) -> str:
    digest = hashlib.sha256()
    for source in job.sources:
        with source.open("rb") as stream:
            digest.update(hashlib.file_digest(stream, "sha256").digest())
    return digest.hexdigest()


def _sizes(job: Job) -> list[int]:
    return [path.stat().st_size for path in (job.sample, job.report) if path.is_file()]
