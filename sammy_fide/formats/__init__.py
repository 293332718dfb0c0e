"""Reading and writing models and samples. docs/formats.md describes each format."""

from sammy_fide.formats.known import MODEL_SUFFIXES
from sammy_fide.formats.models.reading import is_model, model_files, read_formula
from sammy_fide.formats.samples.reading import read_sample
from sammy_fide.formats.samples.writing import SAMPLE_FORMATS, check_output, dump_sample, warn_of_suffix, write_sample
from sammy_fide.formats.source import InputWarning, PathLike

__all__ = [
    "CONVERT_FORMATS",
    "MODEL_SUFFIXES",
    "SAMPLE_FORMATS",
    "InputWarning",
    "check_output",
    "convert",
    "dump_sample",
    "is_model",
    "model_files",
    "read_formula",
    "read_sample",
    "warn_of_suffix",
    "write_sample",
]

CONVERT_FORMATS = ("xml", "uvl", "dimacs", "scm.json", "csv", "json", "config")


def convert(source: PathLike, target: PathLike, to: str | None = None) -> None:
    """Convert a model or a sample. The model writers are loaded only here, to keep the start of a run short."""
    from sammy_fide.formats import conversion

    conversion.convert(source, target, to)
