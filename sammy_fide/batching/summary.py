"""The state of each model of a batch, and the table of them all."""

import csv
import io
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from sammy_fide.formats.files import atomic_write
from sammy_fide.formats.spreadsheet import guarded

SUMMARY = "summary.csv"
_COLUMNS = (
    *("model", "status", "sample_size", "lower_bound", "optimal", "feasible_interactions", "seconds"),
    *("sample", "report", "message"),
)


@dataclass(frozen=True)
class BatchEntry:
    """One model of a batch. `message` is the cause of a failure, or else the warnings.

    Files and figures are None unless it is done. `reused` says that an earlier run did the work.
    """

    model: Path
    status: Literal["pending", "done", "failed"]
    message: str = ""
    sample: Path | None = None
    report: Path | None = None
    sample_size: int | None = None
    lower_bound: int | None = None
    optimal: bool | None = None
    feasible_interactions: int | None = None
    seconds: float | None = None
    reused: bool = False


def write_summary(entries: Iterable[BatchEntry], path: Path) -> None:
    text = io.StringIO()
    table = csv.writer(text, lineterminator="\n")
    table.writerow(_COLUMNS)
    table.writerows([_cell(entry, column) for column in _COLUMNS] for entry in entries)
    with atomic_write(path) as stream:
        stream.write(text.getvalue().encode(errors="backslashreplace"))


def _cell(entry: BatchEntry, column: str) -> str:
    value = getattr(entry, column)
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).lower()
    text = " ".join(str(value.name if column in ("sample", "report") else value).splitlines())
    return guarded(text, ",")
