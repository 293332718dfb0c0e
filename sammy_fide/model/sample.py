"""A table of configurations, one bit a cell."""

import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, SupportsIndex, overload

import numpy as np
from numpy.typing import NDArray

from sammy_fide.model.errors import InputError, InputWarning
from sammy_fide.model.text import described
from sammy_fide.model.values import checked_names, is_iterable, truth_of

if TYPE_CHECKING:
    import pandas

_ROWS_PER_CHUNK = 1024

MOST_ROWS = 2_000_000
MOST_CELLS = 4 << 30
"""No larger sample is made, since its file would not be read. A cell takes two bytes there."""


class Sample:
    """Configurations over named features. Iterating gives one `{name: selected}` dictionary each.

    A sample read from another tool may have undecided cells; these are missing from the dictionaries. A slice is
    a sample. Two samples are equal if they give the same dictionaries in the same order, whatever their labels.
    """

    def __init__(
        self,
        features: Sequence[str],
        selected: NDArray[np.uint8],
        decided: NDArray[np.uint8] | None = None,
        labels: Sequence[str] = (),
    ) -> None:
        """Not for users. Both arrays are `numpy.packbits(table, axis=1, bitorder="little")`; None is all decided.

        `labels` has one for each row, or none at all. An empty label stands for the row's number.
        """
        self.features = tuple(features)
        self._selected = selected
        self._decided = decided
        self._labels = labels

    @classmethod
    def from_configurations(
        cls, features: Sequence[str], configurations: Iterable[Mapping[str, bool]], labels: Iterable[str] | None = None
    ) -> "Sample":
        """A sample with these columns. A feature that a configuration leaves out, or gives None, is undecided there."""
        features = checked_names("features", features)
        if isinstance(configurations, str | Mapping) or not is_iterable(configurations):
            raise InputError(f"configurations must be a list of dictionaries, not {described(configurations)}")
        cells, known = [], set(features)
        unknown: dict[object, None] = {}
        for number, row in enumerate(configurations):
            owner = f"configuration {number}"
            if not callable(getattr(row, "keys", None)):
                raise InputError(f"{owner} must be a dictionary, not {described(row)}")
            cells.append([truth_of(row[name], name, owner) if name in row else -1 for name in features])
            unknown |= {name: None for name in row.keys() if name not in known}  # noqa: SIM118, as a Series has keys too
        if unknown:
            cause = f"not among the sample's features, so left out: {described(list(unknown))[1:-1]}"
            warnings.warn(cause, InputWarning, stacklevel=2)
        table = np.array(cells, np.int8).reshape(len(cells), len(features))
        decided = np.packbits(table >= 0, axis=1, bitorder="little") if (table < 0).any() else None
        names = [] if labels is None else checked_names("labels", labels)
        if labels is not None and len(names) != len(cells):
            raise InputError(f"there are {len(names):,} labels for {len(cells):,} configurations")
        return cls(features, np.packbits(table > 0, axis=1, bitorder="little"), decided, names)

    @cached_property
    def labels(self) -> tuple[str, ...]:
        """What each configuration is called: by its label in a table, by its file's name, or else by its number."""
        return tuple(self._label(row) or str(row) for row in range(len(self)))

    def selected(self, start: int = 0, stop: int | None = None) -> NDArray[np.bool_]:
        """Rows `start:stop` by features: True where the feature is selected. Takes a byte a cell."""
        return self._unpack(self._selected[start:stop])

    def decided(self, start: int = 0, stop: int | None = None) -> NDArray[np.bool_]:
        """Like `selected`: False where the cell is undecided."""
        if self._decided is None:
            return np.ones((len(self._selected[start:stop]), len(self.features)), np.bool_)
        return self._unpack(self._decided[start:stop])

    def to_pandas(self) -> "pandas.DataFrame":
        """A Boolean column for each feature. Undecided cells are missing values, and labels are the index."""
        try:
            import pandas
        except ImportError as error:
            raise ImportError("to_pandas() needs pandas: pip install pandas") from error
        frame = pandas.DataFrame(self.selected(), list(self.labels) if self._labels else None, list(self.features))
        return frame if self._decided is None else frame.astype("boolean").where(self.decided())

    def _label(self, row: int) -> str:
        return self._labels[row] if self._labels else ""

    def _with(self, *, features: Sequence[str] | None = None, labels: Sequence[str] | None = None) -> "Sample":
        """The same cells under other names or labels."""
        names = self.features if features is None else features
        return Sample(names, self._selected, self._decided, self._labels if labels is None else labels)

    def _rows(self, rows: Sequence[int]) -> "Sample":
        """The configurations with these numbers."""
        numbers = np.asarray(rows, np.intp)
        decided = None if self._decided is None else self._decided[numbers]
        if decided is not None and int(np.bitwise_count(decided).sum()) == len(numbers) * len(self.features):
            decided = None
        labels = [self.labels[row] for row in rows] if self._labels else ()
        return Sample(self.features, self._selected[numbers], decided, labels)

    def _unpack(self, packed: NDArray[np.uint8]) -> NDArray[np.bool_]:
        return np.unpackbits(packed, axis=1, count=len(self.features), bitorder="little").view(np.bool_)

    def __len__(self) -> int:
        return len(self._selected)

    @overload
    def __getitem__(self, index: SupportsIndex) -> dict[str, bool]: ...

    @overload
    def __getitem__(self, index: slice) -> "Sample": ...

    def __getitem__(self, index: SupportsIndex | slice) -> "dict[str, bool] | Sample":
        if isinstance(index, slice):
            return self._rows(range(len(self))[index])
        row = range(len(self))[index]
        cells = zip(self.features, self.selected(row, row + 1)[0].tolist(), self.decided(row, row + 1)[0], strict=True)
        return {name: on for name, on, known in cells if known}

    def __iter__(self) -> Iterator[dict[str, bool]]:
        return (self[row] for row in range(len(self)))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Sample):
            return NotImplemented
        if len(self) != len(other) or set(self.features) != set(other.features):
            return False
        place = {name: column for column, name in enumerate(other.features)}
        columns, starts = [place[name] for name in self.features], range(0, len(self), _ROWS_PER_CHUNK)
        return all(np.array_equal(self._chunk(start), other._chunk(start)[:, columns]) for start in starts)

    def __hash__(self) -> int:
        return hash((len(self), frozenset(self.features)))

    def _chunk(self, start: int) -> NDArray[np.int8]:
        """Some rows, with 1 for selected, 0 for deselected and -1 for undecided."""
        stop = start + _ROWS_PER_CHUNK
        return np.where(self.decided(start, stop), self.selected(start, stop), np.int8(-1))

    def __repr__(self) -> str:
        return f"<Sample: {len(self)} configurations of {len(self.features)} features>"
