"""Writing a sample in a chosen format."""

import os
from collections.abc import Sequence
from typing import BinaryIO

from sammy_fide.formats import table
from sammy_fide.formats.files import check_writable, packed_write, plain_suffix
from sammy_fide.formats.place import Place
from sammy_fide.formats.run_files import PathLike
from sammy_fide.formats.samples.folder import check_folder, file_names, write_folder
from sammy_fide.formats.samples.rows import chunks
from sammy_fide.model.errors import InputError
from sammy_fide.model.formula import Formula
from sammy_fide.model.sample import Sample

_OTHER_KINDS = {
    *("xlsx", "xlsm", "xlsb", "xls", "ods", "numbers", "tsv", "parquet", "db", "sqlite"),
    *("html", "htm", "pdf", "docx", "doc", "odt", "md", "tex", "yaml", "yml", "toml"),
    *("zip", "tar", "tgz", "7z", "bz2", "zst"),
    *(suffix[1:] for suffix in table.MODEL_SUFFIXES),
    *(format.suffixes[0][1:] for format in table.SAMPLES if format.is_folder),
}


def check_output(path: PathLike | None, format: str = "csv") -> None:
    """Raise InputError now if a sample could not be written there later. None is a stream."""
    chosen = table.sample_format(format)
    if path is None:
        if chosen.is_folder:
            raise InputError(f"the {format} format is a folder of files, so it needs an output path")
    elif chosen.is_folder:
        check_folder(path)
    else:
        check_writable(path)


def check_names(path: PathLike | None, format: str, names: Sequence[str]) -> None:
    """Raise InputError now if the files of a folder could not hold these features."""
    if path is not None and (chosen := table.sample_format(format)).is_folder:
        _check_names(chosen, names, Place(os.fspath(path)))


def warn_of_suffix(path: PathLike, format: str) -> None:
    """A program that goes by the name would fail on the file."""
    chosen, suffix = table.sample_format(format), plain_suffix(path)
    if not chosen.is_folder and suffix[1:] in _OTHER_KINDS and suffix not in chosen.suffixes:
        folder = table.by_suffix(table.written(table.SAMPLES).values(), path)
        advice = f"the format {folder.name} writes a folder of such files" if folder else f"name it *.{format}"
        Place(os.fspath(path)).warn(f"this will be a {chosen.title} file, not a {suffix} file: {advice}")


def write_sample(
    sample: Sample, path: PathLike, format: str = "csv", formula: Formula | None = None, replace: bool = False
) -> None:
    """Write a file or a folder. The formula tells `config` which features are abstract.

    `replace` marks a later write of the same run: it takes the place of the earlier one, and repeats no warning.
    """
    chosen, place = table.sample_format(format), Place(os.fspath(path))
    assert chosen.writer is not None
    if chosen.is_folder or not replace:
        _check_names(chosen, sample.features, place)
    if not chosen.is_folder:
        with packed_write(path) as stream:
            chosen.writer(sample, stream)
        return
    if not replace and not all(decided.all() for _, decided in chunks(sample)):
        fate = "are left out, and FeatureIDE builds without them" if format == "xml" else "become deselected"
        place.warn(f"the {format} format cannot hold undecided cells: they {fate}")
    suffix = chosen.suffixes[0]
    write_folder(path, chosen.writer(sample, formula), suffix, replace, file_names(sample, suffix))


def dump_sample(sample: Sample, stream: BinaryIO, format: str = "csv") -> None:
    check_output(None, format)
    chosen = table.sample_format(format)
    assert chosen.writer is not None
    _check_names(chosen, sample.features, Place(None))
    chosen.writer(sample, stream)


def _check_names(format: table.Format, names: Sequence[str], target: Place) -> None:
    if format.name_check:
        format.name_check(names, target)
