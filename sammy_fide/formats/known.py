"""The formats that are read, for telling a file of another format so."""

from collections.abc import Iterator
from contextlib import contextmanager

from sammy_fide.model.errors import InputError

MODEL_SUFFIXES = (".xml", ".uvl", ".dimacs", ".cnf", ".sxfm", ".scm.json")
MODELS = "Models are read from FeatureIDE XML, UVL, DIMACS, SXFM and .scm.json"
SAMPLES = "Samples are read from CSV, JSON, rows of numbers, and FeatureIDE's or Kconfig's configuration files"


class UnknownFormatError(InputError):
    """The file is not a faulty one of a known format, but something else altogether."""


@contextmanager
def listing(*formats: str) -> Iterator[None]:
    """Whoever finds that a format is unknown cannot tell what was expected. This adds it to the message."""
    try:
        yield
    except UnknownFormatError as error:
        raise InputError(". ".join([error.cause, *formats]), error.file, error.line) from None


def has_model_suffix(name: str) -> bool:
    return name.lower().removesuffix(".gz").removesuffix(".xz").endswith(MODEL_SUFFIXES)
