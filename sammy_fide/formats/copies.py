"""Keeping what a user made, where a run has been told to write in its place."""

import io
import os
import re
import shutil
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from sammy_fide.formats import table
from sammy_fide.formats.files import atomic_write, nearby_name, writing_to
from sammy_fide.formats.run_files import scratch_name
from sammy_fide.formats.samples.csv_writer import LABEL
from sammy_fide.formats.samples.folder import configuration_files
from sammy_fide.formats.source import opened
from sammy_fide.model.errors import InputError
from sammy_fide.model.formula import Formula
from sammy_fide.model.sample import Sample


def keep_copy(path: Path) -> Path:
    """Copy a file, or the configurations of a folder, to a free name: `plan.csv` becomes `plan-old.csv`."""
    folder = Path(os.path.abspath(path)).parent if path.name in ("", "..") else path.parent
    copy = nearby_name(path, "old", folder)
    with writing_to(copy):
        if path.is_dir():
            (stage := scratch_name(folder)).mkdir()
            try:
                for file in configuration_files(path):
                    shutil.copy2(file, stage)
                stage.rename(copy)
            finally:
                shutil.rmtree(stage, ignore_errors=True)
        else:
            with path.open("rb") as original, atomic_write(copy) as stream:
                shutil.copyfileobj(original, stream)
                shutil.copymode(path, stream.name)
    return copy


def is_bare(path: Path, sample: Sample, format: table.Format, formula: Formula | None) -> bool:
    """Whether the path, from which the sample was read, holds nothing that Sammy would not write there itself.

    Labels, notes, comments and features that the model lacks are all the user's. In doubt, the answer is no.
    """
    assert format.writer is not None
    if format.is_folder:
        files = configuration_files(path)
        return [file.read_bytes() for file in files] == list(format.writer(sample, formula))
    if formula is not None and not formula.features.keys() >= set(sample.features):
        return False
    with suppress(InputError), opened(path) as file:
        if format is table.CSV:
            return _is_bare_table(filter(str.strip, file.lines()), sample)
        return file.source().text == _as_text(sample._with(labels=()), format)
    return False


def _is_bare_table(lines: Iterator[str], sample: Sample) -> bool:
    """As Sammy wrote it or a spreadsheet saved it: a header and the rows, with no other line or column."""
    header, own_header = next(lines, ""), _as_text(sample[:0], table.CSV)
    only_numbered = all(label == str(number) for number, label in enumerate(sample._labels, 1))
    return _titles(header) == _titles(own_header) and only_numbered and sum(1 for _ in lines) == len(sample)


def _titles(header: str) -> set[str]:
    return {cell.strip().strip('"') for cell in re.split("[;,\t]", header)} - {LABEL}


def _as_text(sample: Sample, format: table.Format) -> str:
    assert format.writer is not None
    format.writer(sample, stream := io.BytesIO())
    return stream.getvalue().decode()
