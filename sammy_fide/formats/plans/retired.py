"""Where retired rows go: `NAME-retired.csv` beside a plan that is a file, and the folder `NAME-retired` beside one."""

import csv
import glob
import os
from collections import Counter
from contextlib import suppress
from pathlib import Path

from sammy_fide.formats.files import atomic_write, nearby_name, plain_suffix, writing_to
from sammy_fide.formats.plans.table import PlanTable, Record, as_lines
from sammy_fide.formats.run_files import RunFiles
from sammy_fide.formats.samples.table_header import DELIMITERS
from sammy_fide.formats.source import opened
from sammy_fide.formats.spreadsheet import unguarded
from sammy_fide.model.errors import InputError

_WORD = "-retired"


def retired_path(plan: Path, *, as_folder: bool) -> Path:
    plan = Path(os.path.abspath(plan)) if plan.name in ("", "..") else plan
    if as_folder:
        return plan.with_name(plan.name + _WORD)
    suffix = plain_suffix(plan)
    return plan.with_name((plan.name[: plan.name.lower().rfind(suffix)] if suffix else plan.name) + f"{_WORD}.csv")


def retired_labels(beside: Path) -> list[str]:
    """What may be labels in any table or folder of retired rows beside this plan, whose name may differ each time."""
    labels: list[str] = []
    pattern = os.path.join(glob.escape(os.path.dirname(os.path.abspath(beside))), f"*{_WORD}")
    for path in map(Path, glob.glob(pattern) + glob.glob(f"{pattern}.csv")):
        with suppress(InputError, OSError):
            labels += os.listdir(path) if path.is_dir() else _texts(read_retired(path)[1])
    return labels


def _texts(records: list[Record]) -> set[str]:
    """The label may be in any column. To take a note for one does no harm, and the cells' signs are few."""
    return {unguarded(text.strip(), ";") for text in set().union(*records)}


def read_retired(path: Path) -> tuple[str, list[Record], str]:
    """The table's separator, its records with the header first, and its encoding."""
    with RunFiles(), opened(path) as file:  # a look at an output does not make it an input of the run
        lines = list(file.lines())
    delimiter = max(DELIMITERS, key="".join(lines[:1]).count)
    reader = csv.reader(lines, delimiter=delimiter)
    try:
        return delimiter, list(reader), file.encoding
    except csv.Error as fault:
        raise file.error(f"malformed CSV: {fault}", reader.line_num) from None


def append_rows(path: Path, table: PlanTable, labels: tuple[str, ...]) -> None:
    """Add these rows of the plan to the table of retired ones, which gets any column that it lacks.

    A row that stands there already, from an earlier try of this update, is not added again.
    """
    header, rows = table.retired(labels)
    delimiter, records, encoding = read_retired(path) if path.exists() else (table.delimiter, [], table.encoding)
    titles, *earlier = records or [[]]
    titles = titles + [""] * (max(map(len, earlier), default=0) - len(titles))
    places = {key: place for place, key in enumerate(dict.fromkeys([*_keys(titles), *_keys(header)]))}
    merged = [record + [""] * (len(places) - len(record)) for record in earlier]
    present, keys = set(map(tuple, merged)), _keys(header)
    for row in rows:
        cells = dict(zip(keys, row, strict=True))
        if (record := tuple(cells.get(key, "") for key in places)) not in present:
            merged.append(list(record))
    lines = as_lines([[title for title, _ in places], *merged], delimiter, table.ending)
    with atomic_write(path) as stream:
        stream.write("".join(lines).encode(encoding))


def _keys(titles: Record) -> list[tuple[str, int]]:
    """Each title with its number among the equal ones."""
    seen, keys = Counter[str](), []
    for title in titles:
        seen[title] += 1
        keys.append((title, seen[title]))
    return keys


def copy_files(folder: Path, files: list[Path]) -> None:
    """Copy the files into the folder of retired ones. None there is replaced."""
    with writing_to(folder):
        folder.mkdir(exist_ok=True)
        for file in files:
            content, target = file.read_bytes(), folder / file.name
            if not target.is_file() or target.read_bytes() != content:
                with atomic_write(nearby_name(file, "again", folder) if os.path.lexists(target) else target) as stream:
                    stream.write(content)
