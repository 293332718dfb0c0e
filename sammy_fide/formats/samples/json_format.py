"""Samples as JSON: `{"format": 1, "features": [...], "configurations": [{"selected": [...]}, ...]}`.

We write a configuration a line, and read that layout back a line at a time, since it can take gigabytes.
"""

import io
import json
import re
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Any, BinaryIO

import numpy as np

from sammy_fide.formats import limits
from sammy_fide.formats.place import Place, quoted
from sammy_fide.formats.samples.rows import NamedRows, rows
from sammy_fide.formats.source import Input, Source
from sammy_fide.model.formula import Formula
from sammy_fide.model.sample import Sample
from sammy_fide.model.values import is_text

FORMAT = 1
_OPENING = f'{{"format": {FORMAT}, "features": ['
_CONFIGURATIONS = '], "configurations": ['
_START = re.compile(r'\s*(?:\{|\[\s*(?:[\[\]{"0-9]|\Z))')


def is_json(file: Input, formula: Formula | None) -> bool:
    return _START.match(file.beginning) is not None


def write_json(sample: Sample, stream: BinaryIO) -> None:
    names = np.array([json.dumps(name, ensure_ascii=False).encode() for name in sample.features], object)
    stream.write(_OPENING.encode() + b", ".join(names) + _CONFIGURATIONS.encode())
    for number, (selected, decided) in enumerate(rows(sample)):
        line = b'%b\n{"selected": [%b]' % (b"," if number else b"", b", ".join(names[selected].tolist()))
        if not decided.all():
            line += b', "undecided": [%b]' % b", ".join(names[~decided].tolist())
        if sample._labels:
            line += b', "label": %b' % json.dumps(sample.labels[number]).encode()
        stream.write(line + b"}")
    stream.write(b"\n]}\n")


def read_json(file: Input, formula: Formula | None) -> Sample:
    """Besides our format, lists of `{name: selected}` objects and lists of selected names are understood."""
    if not file.is_short and file.beginning.startswith(_OPENING):
        lines = file.lines()
        first = next(lines)
        if first.rstrip().endswith(_CONFIGURATIONS):
            document = Source(file.file, first + "]}").json()
            return _sample(file, document, _streamed(file, lines), formula)
        text = io.StringIO()
        for line in chain([first], lines):
            text.write(line)
            if text.tell() > limits.MODEL_BYTES:
                raise file.error(limits.too_large("JSON with several lines to a configuration"))
        document = Source(file.file, text.getvalue()).json()
    else:
        document = file.source().json()
    if isinstance(document, list):
        document = {"configurations": document}
    configurations = document.get("configurations", document.get("sample"))
    if not isinstance(configurations, list):
        other = (
            "a model" if "cnf_clauses" in document else "a report" if "sample_size" in document else "something else"
        )
        raise file.unknown_format(f'this JSON is {other}, not a sample: it has no list of "configurations"')
    if len(configurations) > limits.SAMPLE_LINES:
        raise file.error(limits.too_many_rows())
    return _sample(file, document, configurations, formula)


def _streamed(place: Place, lines: Iterator[str]) -> Iterator[Any]:
    number = 1
    for number, line in enumerate(map(str.strip, lines), 2):
        if line == "]}":
            if any(map(str.strip, lines)):
                raise place.error("malformed JSON: text follows its end", number)
            return
        try:
            if line:
                yield json.loads(line.removesuffix(","))
        except (ValueError, RecursionError):
            raise place.error("malformed JSON: expected one whole configuration on this line", number) from None
    raise place.error("malformed JSON: it ends too early", number)


def _sample(place: Place, document: dict[str, Any], configurations: Iterable[Any], formula: Formula | None) -> Sample:
    if (version := document.get("format", FORMAT)) != FORMAT:
        is_newer = isinstance(version, int) and version > FORMAT
        raise place.error("the sample's format needs a newer sammy-fide" if is_newer else f'"format" must be {FORMAT}')
    declared = document.get("features")
    if declared is not None and not (_are_names(declared) and len(set(declared)) == len(declared)):
        raise place.error('"features" must be a list of different names')
    table, labels = NamedRows(declared or ()), []
    for number, row in enumerate(configurations):
        row = {"selected": row} if isinstance(row, list) else row
        if not isinstance(row, dict):
            raise place.error(f"configuration {number} is neither an object nor a list of names")
        labels.append("")
        if isinstance(row.get("selected"), list):
            labels[-1] = row["label"] if is_text(row.get("label")) else ""
            selected, undecided = row["selected"], row.get("undecided", [])
            if not _are_names(selected) or not _are_names(undecided):
                raise place.error(f'configuration {number}: "selected" and "undecided" must be lists of names')
            if declared is None and formula and not number:
                table.place(formula.features)
            table.add(selected, None, undecided)
        elif all(value in (True, False, None) for value in row.values()):
            table.place(row)
            table.add([name for name in row if row[name]], [name for name in row if row[name] == 0])
        else:
            raise place.error(f"configuration {number}: each feature must be true, false or null")
        if declared is not None and len(table.columns) > len(declared):
            name = list(table.columns)[len(declared)]
            raise place.error(f'configuration {number} names {quoted(name)}, which is not among the "features"')
    for name in table.columns:
        place.check_name(name)
    return table.sample(labels)


def _are_names(value: Any) -> bool:
    return isinstance(value, list) and {*map(type, value)} <= {str}
