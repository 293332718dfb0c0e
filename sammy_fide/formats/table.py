"""The one table of formats. Detection, help texts and refusals all come from here.

`sammy --help` imports this module. A row therefore names its functions, and each is imported at its first call.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module
from os import PathLike
from pathlib import PurePath
from typing import Any, NamedTuple

from sammy_fide.model.errors import InputError
from sammy_fide.model.text import described


class Function(NamedTuple):
    """A function in a module of this package."""

    module: str
    name: str

    def __call__(self, *arguments: object) -> Any:
        return getattr(import_module(f"{__package__}.{self.module}"), self.name)(*arguments)


class Format(NamedTuple):
    """A way to keep a model or a sample in a file or a folder. Above each table stands what its functions take."""

    name: str  # as `--to` and `--format` take it
    title: str  # as messages call it
    suffixes: tuple[str, ...] = ()
    recogniser: Function | None = None
    reader: Function | None = None
    writer: Function | None = None
    other_names: tuple[str, ...] = ()
    is_plain_text: bool = False  # It may begin with a mere word, so the suffix has a say in what a file is.
    holds_tree: bool = False  # The model's writer takes a FeatureModel, not a Formula.
    is_folder: bool = False  # The sample is written as one file for each configuration.
    name_check: Function | None = None
    seconds_per_cell: float = 0.0  # a rough cost of building a result and writing its sample


# recogniser(Place, the text or its beginning) -> bool
# reader(Source) -> FeatureModel | Formula
# writer(FeatureModel | Formula, Place) -> the text, in pieces
MODELS = (
    Format(
        "xml",
        "FeatureIDE XML",
        (".xml",),
        Function("models.recognition", "is_featureide_xml"),
        Function("models.xml_reader", "read_xml"),
        Function("models.xml_writer", "write_xml"),
        holds_tree=True,
    ),
    Format(
        "uvl",
        "UVL",
        (".uvl",),
        Function("models.recognition", "is_uvl"),
        Function("models.uvl_reader", "read_uvl"),
        Function("models.uvl_writer", "write_uvl"),
        is_plain_text=True,
        holds_tree=True,
    ),
    Format(
        "dimacs",
        "DIMACS",
        (".dimacs", ".cnf"),
        Function("models.recognition", "is_dimacs"),
        Function("models.dimacs", "read_dimacs"),
        Function("models.dimacs", "write_dimacs"),
        other_names=("cnf",),
        is_plain_text=True,
    ),
    Format("plain-xml", "plain XML", writer=Function("models.xml_writer", "write_plain_xml"), holds_tree=True),
    Format("plain-dimacs", "plain DIMACS", writer=Function("models.dimacs", "write_plain_dimacs")),
    Format("sxfm", "SXFM", (".sxfm",), Function("models.recognition", "is_sxfm"), Function("models.sxfm", "read_sxfm")),
    Format(
        "scm.json",
        ".scm.json",
        (".scm.json",),
        Function("models.recognition", "is_scm_json"),
        Function("models.scm_json", "read_scm_json"),
        Function("models.scm_json", "write_scm_json"),
        other_names=("json", "scm", "scm-json"),
    ),
)

# recogniser(Input, Formula | None) -> bool
# reader(Input, Formula | None) -> Sample
# writer(Sample, binary stream), or for a folder writer(Sample, Formula | None) -> the content of each file
# name_check(names, Place) refuses the names that the format cannot hold, and warns of those that it alters
CSV = Format(
    "csv",
    "CSV",
    (".csv",),
    reader=Function("samples.csv_reader", "read_csv"),  # It gets every sample that no recogniser claims.
    writer=Function("samples.csv_writer", "write_csv"),
    is_plain_text=True,
    name_check=Function("samples.csv_writer", "check_csv_names"),
    seconds_per_cell=2e-8,
)
FEATUREIDE_CONFIG = Format(
    "config",
    "FeatureIDE's .config",
    (".config", ".equation", ".expression"),
    Function("samples.configuration_reader", "has_list_suffix"),
    Function("samples.configuration_reader", "read_configuration"),
    Function("samples.configurations", "config_files"),
    is_plain_text=True,
    is_folder=True,
    name_check=Function("samples.configurations", "check_config_names"),
    seconds_per_cell=5e-8,
)
SAMPLES = (
    CSV,
    Format(
        "json",
        "JSON",
        (".json",),
        Function("samples.json_format", "is_json"),
        Function("samples.json_format", "read_json"),
        Function("samples.json_format", "write_json"),
        seconds_per_cell=7e-8,
    ),
    Format(
        "xml",
        "FeatureIDE's XML configurations",
        (".xml",),
        Function("samples.configuration_reader", "is_xml"),
        Function("samples.configuration_reader", "read_configuration"),
        Function("samples.configurations", "xml_files"),
        is_folder=True,
        name_check=Function("samples.configurations", "check_xml_names"),
        seconds_per_cell=2e-7,
    ),
    FEATUREIDE_CONFIG,
    Format(
        "header",
        "Sammy's C headers",
        (".h",),
        Function("samples.headers", "is_header"),
        Function("samples.configuration_reader", "read_configuration"),
        Function("samples.headers", "header_files"),
        is_folder=True,
        name_check=Function("samples.headers", "check_header_names"),
        seconds_per_cell=5e-8,
    ),
    Format(
        "kconfig",
        "Kconfig's .config",
        recogniser=Function("samples.kconfig", "is_kconfig_file"),
        reader=Function("samples.configuration_reader", "read_configuration"),
    ),
    Format(
        "numbers",
        "rows of numbers",
        recogniser=Function("samples.numbers", "are_numbers"),
        reader=Function("samples.numbers", "read_numbers"),
    ),
    Format(
        "transposed",
        "SPLCATool's table",
        recogniser=Function("samples.transposed", "is_transposed"),
        reader=Function("samples.transposed", "read_transposed"),
    ),
    Format(
        "list",
        "FeatJAR's list",
        (".list",),
        Function("samples.selections", "are_selections"),
        Function("samples.selections", "read_selections"),
        is_plain_text=True,
    ),
)

MODEL_SUFFIXES = tuple(suffix for format in MODELS for suffix in format.suffixes)


def has_suffix(path: str | PathLike[str], suffixes: tuple[str, ...]) -> bool:
    """In any letter case, and looking past .gz and .xz."""
    return PurePath(path).name.lower().removesuffix(".gz").removesuffix(".xz").endswith(suffixes)


def by_suffix(formats: Iterable[Format], path: str | PathLike[str]) -> Format | None:
    return next((format for format in formats if has_suffix(path, format.suffixes)), None)


def recognised(formats: Sequence[Format], path: str, *evidence: object) -> Format | None:
    """The first format whose recogniser claims the file. The format that the suffix names is asked before the rest."""
    asked = sorted(formats, key=lambda format: not has_suffix(path, format.suffixes))
    return next((format for format in asked if format.recogniser and format.recogniser(*evidence)), None)


def written(formats: Iterable[Format]) -> dict[str, Format]:
    """The formats that have a writer, by name."""
    return {format.name: format for format in formats if format.writer}


def sample_format(name: str) -> Format:
    """The format that a sample is to be written in."""
    formats = written(SAMPLES)
    if not isinstance(name, str) or name not in formats:
        raise InputError(f"format must be one of {', '.join(formats)}, not {described(name)}")
    return formats[name]


def default_sample_format(path: str | PathLike[str] | None) -> str:
    """The name of the format for an output whose format is not given. No suffix stands for a folder."""
    files = [format for format in written(SAMPLES).values() if not format.is_folder]
    return ((by_suffix(files, path) if path else None) or CSV).name


def in_words(words: Iterable[str], conjunction: str = "or") -> str:
    *others, last = words
    return f"{', '.join(others)} {conjunction} {last}" if others else last


def titles(formats: Iterable[Format], conjunction: str = "or") -> str:
    """The formats that have a reader, in words."""
    return in_words((format.title for format in formats if format.reader), conjunction)


class UnknownFormatError(InputError):
    """The file is not a faulty one of a known format, but something else altogether."""


@contextmanager
def listing(*tables: Sequence[Format]) -> Iterator[None]:
    """Add the formats that are read to an UnknownFormatError, whose raiser cannot tell what was expected."""
    try:
        yield
    except UnknownFormatError as error:
        known = [
            f"{'Models' if table is MODELS else 'Samples'} are read from {titles(table, 'and')}" for table in tables
        ]
        raise InputError(". ".join([error.cause, *known]), error.file, error.line) from None
