"""What the library takes as a sample: a `Sample`, a path, a list of dictionaries, or a pandas frame."""

import os
import sys
import warnings
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from sammy_fide._api.arguments import checked_path
from sammy_fide.formats.run_files import PathLike
from sammy_fide.formats.samples.reading import read_sample
from sammy_fide.model.errors import InputError, InputWarning
from sammy_fide.model.formula import Formula
from sammy_fide.model.renaming import changed_prefix
from sammy_fide.model.sample import Sample
from sammy_fide.model.text import described
from sammy_fide.model.values import checked_names, is_iterable, is_text

if TYPE_CHECKING:
    import pandas

Table: TypeAlias = "Sample | Iterable[Mapping[str, bool | None]] | pandas.DataFrame"


def as_sample(given: "PathLike | Table", formula: Formula | None) -> Sample:
    """With a formula, the columns of a table that the model lacks may hold anything, such as notes."""
    if isinstance(given, str | os.PathLike):
        return read_sample(checked_path("the sample", given), formula)
    return from_table(given, formula)


def from_table(given: Any, formula: Formula | None) -> Sample:
    if isinstance(given, Sample):
        return _checked(given)
    if (pandas := sys.modules.get("pandas")) is not None and isinstance(given, pandas.DataFrame):
        return _from_frame(given, formula)
    if isinstance(given, str | bytes | Mapping) or not is_iterable(given):
        raise InputError(f"a sample must be a Sample, a list of dictionaries or a frame, not {described(given)}")
    rows = list(given)
    for number, row in enumerate(rows):
        if not isinstance(row, Mapping):
            raise InputError(f"configuration {number} must be a dictionary, not {described(row)}")
    return _from_rows(list({name: None for row in rows for name in row}), rows, formula)


def _from_frame(frame: Any, formula: Formula | None) -> Sample:
    names = checked_names("the frame's columns", frame.columns)
    if all(dtype == np.bool_ for dtype in frame.dtypes):
        sample = Sample(names, np.packbits(np.ascontiguousarray(frame.to_numpy(np.bool_)), axis=1, bitorder="little"))
    else:
        sample = _from_rows(names, frame.astype(object).where(frame.notna(), None).to_dict("records"), formula)
    return sample._with(labels=list(frame.index) if all(map(is_text, frame.index)) else [])


def _from_rows(names: list[str], rows: list[Mapping[str, Any]], formula: Formula | None) -> Sample:
    if formula is not None and not formula.features.keys().isdisjoint(names):
        rows = [{name: cell for name, cell in row.items() if name in formula.features} for row in rows]
    return Sample.from_configurations(names, rows)


def _checked(sample: Sample) -> Sample:
    """Its constructor is not for users, and takes the arrays on trust."""
    checked_names("the sample's features", sample.features)
    arrays = [sample._selected] if sample._decided is None else [sample._selected, sample._decided]
    if not all(
        isinstance(cells, np.ndarray)
        and cells.dtype == np.uint8
        and cells.shape[1:] == (-(-len(sample.features) // 8),)
        and len(cells) == len(sample)
        for cells in arrays
    ):
        raise InputError("the sample's cells do not fit its features: build a sample with Sample.from_configurations")
    return sample


def starting_sample(given: "PathLike | Table", rows: Sample, formula: Formula) -> Sample:
    """The rows that were read from `given`, under the model's names if only a common prefix differs."""
    if change := _is_foreign(rows, formula) and changed_prefix(rows.features, formula.features):
        before, after, names = change
        cause = f"the sample's names have the prefix '{before}', which is taken for the model's prefix '{after}'"
        warnings.warn(InputWarning(str(InputError(cause, _file_of(given)))), stacklevel=4)
        return rows._with(features=names)
    refuse_if_foreign(given, rows, formula)
    return rows


def refuse_if_foreign(given: "PathLike | Table", rows: Sample, formula: Formula) -> None:
    if _is_foreign(rows, formula):
        raise InputError("the sample names none of the model's features", _file_of(given))


def _is_foreign(rows: Sample, formula: Formula) -> bool:
    return bool(rows.features and formula.features) and formula.features.keys().isdisjoint(rows.features)


def _file_of(given: "PathLike | Table") -> str | None:
    return os.fspath(given) if isinstance(given, str | os.PathLike) else None
