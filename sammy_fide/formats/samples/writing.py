"""Writing a sample in a chosen format."""

import os
from collections.abc import Iterable
from typing import BinaryIO

from sammy_fide.formats.files import check_writable, packed_write, plain_suffix
from sammy_fide.formats.samples.configurations import check_configuration_names, config_files, xml_files
from sammy_fide.formats.samples.csv_writer import warn_of_csv_names, write_csv
from sammy_fide.formats.samples.folder import check_folder, write_folder
from sammy_fide.formats.samples.json_format import write_json
from sammy_fide.formats.samples.rows import chunks
from sammy_fide.formats.source import PathLike, Place, quoted
from sammy_fide.model.errors import InputError
from sammy_fide.model.formula import Formula
from sammy_fide.model.sample import Sample

SAMPLE_FORMATS = ("csv", "json", "xml", "config")
_FILE_WRITERS = {"csv": write_csv, "json": write_json}
_OTHER_KINDS = {
    *("xlsx", "xlsm", "xlsb", "xls", "ods", "numbers", "tsv", "parquet", "db", "sqlite"),
    *("html", "htm", "pdf", "docx", "doc", "odt", "md", "tex", "yaml", "yml", "toml"),
    *("zip", "tar", "tgz", "7z", "bz2", "zst", "xml", "config", "uvl", "dimacs", "cnf"),
}


def check_output(path: PathLike | None, format: str = "csv", names: Iterable[str] = ()) -> None:
    """Raise InputError now if a sample of these features could not be written there later. None is a stream."""
    _check_format(format)
    if path is None:
        if format not in _FILE_WRITERS:
            raise InputError(f"the {format} format is a folder of files, so it needs an output path")
    elif format in _FILE_WRITERS:
        check_writable(path)
    else:
        check_configuration_names(list(names), format, Place(os.fspath(path)))
        check_folder(path)


def warn_of_suffix(path: PathLike, format: str) -> None:
    """A program that goes by the name would fail on the file."""
    suffix = plain_suffix(path)
    if format in _FILE_WRITERS and suffix[1:] in _OTHER_KINDS:
        is_folder = suffix[1:] in SAMPLE_FORMATS
        advice = f"the format {suffix[1:]} writes a folder of such files" if is_folder else f"name it *.{format}"
        Place(os.fspath(path)).warn(f"this will be a {format.upper()} file, not a {suffix} file: {advice}")


def write_sample(
    sample: Sample, path: PathLike, format: str = "csv", formula: Formula | None = None, replace: bool = False
) -> None:
    """Write a file, or a folder for `xml` and `config`. The formula tells `config` which features are abstract.

    `replace` marks a later write of the same run: it takes the place of the earlier one, and repeats no warning.
    """
    _check_format(format)
    place = Place(os.fspath(path))
    if format in _FILE_WRITERS:
        if format == "csv" and not replace:
            warn_of_csv_names(sample.features, place)
        with packed_write(path) as stream:
            _FILE_WRITERS[format](sample, stream)
        return
    check_configuration_names(sample.features, format, place)
    if not replace and not all(decided.all() for _, decided in chunks(sample)):
        fate = "become deselected" if format == "config" else "are left out, and FeatureIDE builds without them"
        place.warn(f"the {format} format cannot hold undecided cells: they {fate}")
    write_folder(path, xml_files(sample) if format == "xml" else config_files(sample, formula), f".{format}", replace)


def dump_sample(sample: Sample, stream: BinaryIO, format: str = "csv") -> None:
    check_output(None, format)
    if format == "csv":
        warn_of_csv_names(sample.features, Place(None))
    _FILE_WRITERS[format](sample, stream)


def _check_format(format: str) -> None:
    if format not in SAMPLE_FORMATS:
        raise InputError(f"a sample's format must be one of {', '.join(SAMPLE_FORMATS)}, not {quoted(str(format))}")
