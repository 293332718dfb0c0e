"""Reading and writing models and samples. docs/formats.md describes each format."""

from sammy_fide.formats.models.reading import read_formula
from sammy_fide.formats.samples.reading import read_sample
from sammy_fide.formats.samples.writing import check_output, dump_sample, write_sample
from sammy_fide.formats.source import InputWarning

__all__ = ["InputWarning", "check_output", "dump_sample", "read_formula", "read_sample", "write_sample"]
