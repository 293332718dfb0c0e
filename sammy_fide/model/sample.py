"""A table of configurations, one bit a cell."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

MOST_ROWS = 2_000_000
MOST_CELLS = 4 << 30
"""No larger sample is made, since its file would not be read. A cell takes two bytes there."""


class Sample:
    """Configurations over named features. Iterating gives one `{name: selected}` dictionary each.

    A sample read from another tool may have undecided cells; these are missing from the dictionaries.
    """

    def __init__(
        self,
        features: Sequence[str],
        selected: NDArray[np.uint8],
        decided: NDArray[np.uint8] | None = None,
        labels: Sequence[str] = (),
    ) -> None:
        """Not for users. Both arrays are `numpy.packbits(table, axis=1, bitorder="little")`; None is all decided.

        `labels` are what the user calls the rows, such as file names: one for each row, or none at all.
        """
        self.features = tuple(features)
        self._selected = selected
        self._decided = decided
        self._labels = labels

    @classmethod
    def from_configurations(cls, features: Sequence[str], configurations: Iterable[Mapping[str, bool]]) -> "Sample":
        """A sample with these columns. A feature that a configuration leaves out is undecided there."""
        cells = [[int(row[name]) if name in row else -1 for name in features] for row in configurations]
        table = np.array(cells, np.int8).reshape(len(cells), len(features))
        decided = np.packbits(table >= 0, axis=1, bitorder="little") if (table < 0).any() else None
        return cls(features, np.packbits(table > 0, axis=1, bitorder="little"), decided)

    def selected(self, start: int = 0, stop: int | None = None) -> NDArray[np.bool_]:
        """Rows `start:stop` by features: True where the feature is selected. Takes a byte a cell."""
        return self._unpack(self._selected[start:stop])

    def decided(self, start: int = 0, stop: int | None = None) -> NDArray[np.bool_]:
        """Like `selected`: False where the cell is undecided."""
        if self._decided is None:
            return np.ones((len(self._selected[start:stop]), len(self.features)), np.bool_)
        return self._unpack(self._decided[start:stop])

    def _label(self, row: int) -> str:
        return self._labels[row] if self._labels else ""

    def _unpack(self, packed: NDArray[np.uint8]) -> NDArray[np.bool_]:
        return np.unpackbits(packed, axis=1, count=len(self.features), bitorder="little").view(np.bool_)

    def __len__(self) -> int:
        return len(self._selected)

    def __getitem__(self, index: int) -> dict[str, bool]:
        row = range(len(self))[index]
        cells = zip(self.features, self.selected(row, row + 1)[0].tolist(), self.decided(row, row + 1)[0], strict=True)
        return {name: on for name, on, known in cells if known}

    def __iter__(self) -> Iterator[dict[str, bool]]:
        return (self[row] for row in range(len(self)))

    def __repr__(self) -> str:
        return f"<Sample: {len(self)} configurations of {len(self.features)} features>"
