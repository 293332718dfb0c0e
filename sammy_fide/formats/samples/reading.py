"""Reading a sample of any format, which the content decides."""

import os
import re
from collections.abc import Iterator
from pathlib import Path

from sammy_fide.formats.files import plain_suffix
from sammy_fide.formats.known import SAMPLES, listing
from sammy_fide.formats.samples.configurations import read_configurations
from sammy_fide.formats.samples.csv_reader import read_csv
from sammy_fide.formats.samples.folder import configuration_files
from sammy_fide.formats.samples.json_format import read_json
from sammy_fide.formats.samples.numbers import are_numbers, read_numbers
from sammy_fide.formats.source import Input, PathLike, Place, Source, load, opened
from sammy_fide.model.formula import Formula
from sammy_fide.model.sample import Sample

_JSON_START = re.compile(r'\s*(?:\{|\[\s*(?:[\[\]{"0-9]|\Z))')


def read_sample(path: PathLike, formula: Formula | None = None) -> Sample:
    """Read a file, or a folder of configurations. Columns that the model lacks are kept.

    The model's formula supplies the names that `.config` files and rows of bare numbers leave out.
    """
    if os.path.isdir(path):
        return read_configurations(_folder_sources(path, formula), formula)
    with listing(SAMPLES), opened(path) as file:
        return parse_sample(file, formula)


def parse_sample(file: Input, formula: Formula | None) -> Sample:
    first = file.beginning.lstrip()[:1]
    if plain_suffix(file.file or "") == ".config" or first == "<":
        return read_configurations([_with_format(file.source())], formula)
    if file.is_blank:
        raise file.error("the file is empty")
    if _JSON_START.match(file.beginning):
        return read_json(file, formula)
    if are_numbers(file.beginning, formula):
        return read_numbers(file.lines(), file, formula)
    return read_csv(file.lines(), file, formula)


def _with_format(source: Source) -> tuple[Source, str]:
    is_list = plain_suffix(source.file or "") == ".config" and "</configuration>" not in source.text
    if not is_list and not source.text.strip():
        raise source.error("the file is empty")
    return source, "config" if is_list else "xml"


def _folder_sources(path: PathLike, formula: Formula | None) -> Iterator[tuple[Source, str]]:
    place = Place(os.fspath(path))
    try:
        files = configuration_files(Path(path))
    except OSError as fault:
        raise place.error(f"cannot be read: {fault.strerror}") from None
    if not files:
        raise place.error("the folder holds no configuration files (.xml or .config)")
    if formula is None and any(plain_suffix(file) == ".config" for file in files):
        place.warn(".config files name only selected features: those that no file names, or abstract ones, are missing")
    return (_with_format(load(file)) for file in files)
