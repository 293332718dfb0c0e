"""Reading a sample of any format, which the content decides."""

import os
from collections.abc import Iterator
from pathlib import Path

from sammy_fide.formats import table
from sammy_fide.formats.files import plain_suffix
from sammy_fide.formats.place import Place, listed
from sammy_fide.formats.run_files import PathLike
from sammy_fide.formats.samples.configuration_reader import read_configurations
from sammy_fide.formats.samples.configurations import LIST_SUFFIXES
from sammy_fide.formats.samples.folder import configuration_files
from sammy_fide.formats.source import Input, Source, load, opened
from sammy_fide.model.formula import Formula
from sammy_fide.model.sample import Sample


def read_sample(path: PathLike, formula: Formula | None = None) -> Sample:
    """Read a file, or a folder of configurations. Columns that the model lacks are kept.

    The model's formula supplies the names that `.config` files and rows of bare numbers leave out, the members of
    alternatives, and the features that a configuration file forces on.
    """
    if os.path.isdir(path):
        return read_configurations(_folder_sources(path, formula), formula)
    with table.listing(table.SAMPLES), opened(path) as file:
        return parse_sample(file, formula)


def parse_sample(file: Input, formula: Formula | None) -> Sample:
    format = table.recognised(table.SAMPLES, file.file or "", file, formula)
    if format is None and file.is_blank:
        raise file.error("the file is empty")
    reader = (format or table.CSV).reader
    assert reader is not None
    sample: Sample = reader(file, formula)
    return sample


def _folder_sources(path: PathLike, formula: Formula | None) -> Iterator[Source]:
    place = Place(os.fspath(path))
    try:
        files = configuration_files(Path(path))
        others = sorted(set(os.listdir(path)) - {file.name for file in files})
    except OSError as fault:
        raise place.error(f"cannot be read: {fault.strerror}") from None
    if not files:
        only = f", only {listed(others)}" if others else ""
        raise place.error(f"the folder holds no configuration files (.xml, .config or .h){only}")
    if others:
        place.warn(f"skipped, as they are no configuration files: {listed(others, most=10)}")
    if formula is None and any(plain_suffix(file) in LIST_SUFFIXES for file in files):
        place.warn(".config files name only some features: those that no file names, or abstract ones, are missing")
    return map(load, files)
