"""Reading and writing models and samples. docs/formats.md describes each format, and `table` lists them.

The names here are imported on first use, so that `table` can be had without NumPy and lxml.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from sammy_fide.formats.conversion import convert
    from sammy_fide.formats.models.reading import is_model, model_files, read_formula
    from sammy_fide.formats.samples.reading import read_sample
    from sammy_fide.formats.samples.writing import check_names, check_output, dump_sample, warn_of_suffix, write_sample
    from sammy_fide.model.errors import InputWarning

__all__ = [
    "InputWarning",
    "check_names",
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

_HOMES = {
    "conversion": ("convert",),
    "models.reading": ("is_model", "model_files", "read_formula"),
    "samples.reading": ("read_sample",),
    "samples.writing": ("check_names", "check_output", "dump_sample", "warn_of_suffix", "write_sample"),
    "source": ("InputWarning",),
}

if not TYPE_CHECKING:  # hidden from type checkers, which would otherwise accept any misspelt name

    def __getattr__(name: str) -> object:
        for home, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f"{__name__}.{home}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
