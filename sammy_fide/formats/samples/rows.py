"""Moving the rows of a sample in and out, never with a byte a cell for the whole table."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import count

import numpy as np
from numpy.typing import NDArray

from sammy_fide.formats.models.kclause import without_type
from sammy_fide.model.formula import Formula
from sammy_fide.model.sample import Sample

Cells = NDArray[np.bool_]

CHUNK_CELLS = 1 << 20


def chunks(sample: Sample) -> Iterator[tuple[Cells, Cells]]:
    """The selected and the decided cells, some rows at a time."""
    step = max(1, CHUNK_CELLS // max(1, len(sample.features)))
    for start in range(0, len(sample), step):
        yield sample.selected(start, start + step), sample.decided(start, start + step)


def rows(sample: Sample) -> Iterator[tuple[Cells, Cells]]:
    for selected, decided in chunks(sample):
        yield from zip(selected, decided, strict=True)


def decided_somewhere(sample: Sample) -> list[str]:
    """The features for which some configuration has a value."""
    if sample._decided is None:
        return list(sample.features)
    bits = np.unpackbits(np.bitwise_or.reduce(sample._decided, axis=0), bitorder="little")
    return [name for name, bit in zip(sample.features, bits, strict=False) if bit]


def with_columns(sample: Sample, columns: Sequence[int]) -> Sample:
    planes = [np.zeros((len(sample), (len(columns) + 7) // 8), np.uint8) for _ in range(2)]
    start = 0
    for chunk in chunks(sample):
        for plane, cells in zip(planes, chunk, strict=True):
            plane[start : start + len(cells)] = np.packbits(cells[:, columns], axis=1, bitorder="little")
        start += len(chunk[0])
    return packed_sample([sample.features[column] for column in columns], planes[0], planes[1], sample._labels)


class BitRows:
    """A growing table of bits. Later rows may be wider than earlier ones, which are then filled with zeros."""

    def __init__(self) -> None:
        self._rows: list[bytes] = []

    def __len__(self) -> int:
        return len(self._rows)

    def append(self, cells: Cells) -> None:
        self._rows.append(np.packbits(cells, bitorder="little").tobytes() if cells.any() else b"")

    def append_columns(self, columns: NDArray[np.intp]) -> None:
        cells = np.zeros(columns.max(initial=-1) + 1, np.bool_)
        cells[columns] = True
        self.append(cells)

    def packed(self, width: int) -> NDArray[np.uint8]:
        table = np.zeros((len(self._rows), (width + 7) // 8), np.uint8)
        for target, row in zip(table, self._rows, strict=True):
            target[: len(row)] = np.frombuffer(row, np.uint8)
        return table


def packed_sample(
    features: Sequence[str], selected: NDArray[np.uint8], decided: NDArray[np.uint8], labels: Sequence[str] = ()
) -> Sample:
    complete = int(np.bitwise_count(decided).sum()) == len(decided) * len(features)
    return Sample(features, selected, None if complete else decided, labels if any(labels) else ())


class Spelling:
    """Finds the model's name for one in a sample: the same, or else the only one that differs in outer spaces.

    Quotes around a name count as such spaces, since a sample may have kept them from an SXFM model. So does the
    type after a name of Kclause's, which FeatureIDE takes for a part of the name.
    """

    def __init__(self, names: Collection[str]) -> None:
        self._names = names
        self._trimmed = _unique_by(_trim, names)

    @classmethod
    def of_model(cls, formula: Formula | None) -> "Spelling":
        return cls(formula.features if formula else ())

    def lacks(self, name: str) -> bool:
        """Whether there is a model, and it has no such feature."""
        return bool(self._names) and name not in self

    def __contains__(self, name: str) -> bool:
        return self(name) in self._names

    def __call__(self, name: str) -> str:
        if name in self._names:
            return name
        return self._trimmed.get(_trim(name)) or self._trimmed.get(without_type(name)) or name

    def in_any_case(self, name: str) -> str:
        """Likewise, or else the only name that differs in letter case too."""
        return self(name) if name in self else self._folded.get(_fold(name)) or name

    @cached_property
    def _folded(self) -> dict[str, str | None]:
        return _unique_by(_fold, self._names)


def _trim(name: str) -> str:
    name = name.strip()
    return name[1:-1] if len(name) > 2 and name[0] == name[-1] == '"' else name


def _fold(name: str) -> str:
    return _trim(name).casefold()


def _unique_by(key: Callable[[str], str], names: Iterable[str]) -> dict[str, str | None]:
    """For each key the name that has it, or None if several do."""
    found: dict[str, str | None] = {}
    for name in names:
        own = key(name)
        found[own] = None if own in found or not own else name
    return found


class NamedRows:
    """Collects configurations that name their features. Columns are added as their names turn up."""

    def __init__(self, features: Iterable[str] = ()) -> None:
        self.columns: dict[str, int] = defaultdict(count().__next__)
        self.place(features)
        self._selected, self._deselected, self._undecided = BitRows(), BitRows(), BitRows()
        self._closed: list[bool] = []

    def __len__(self) -> int:
        return len(self._closed)

    def add(self, selected: Iterable[str], deselected: Iterable[str] | None, undecided: Iterable[str] = ()) -> None:
        """With `deselected` None, the configuration says no to every feature that it does not name."""
        self._selected.append_columns(self.place(selected))
        self._deselected.append_columns(self.place(deselected or ()))
        self._undecided.append_columns(self.place(undecided))
        self._closed.append(deselected is None)

    def place(self, names: Iterable[str]) -> NDArray[np.intp]:
        return np.fromiter(map(self.columns.__getitem__, names), np.intp)

    def sample(self, labels: Sequence[str] = (), undecided: Collection[str] = ()) -> Sample:
        """The `undecided` features are so in each configuration that does not select them."""
        width = len(self.columns)
        selected, decided = self._selected.packed(width), self._deselected.packed(width)
        decided[np.array(self._closed, np.bool_)] = np.packbits(np.ones(width, np.bool_), bitorder="little")
        decided &= ~self._undecided.packed(width)
        decided &= np.packbits(np.array([name not in undecided for name in self.columns], np.bool_), bitorder="little")
        decided |= selected
        return packed_sample(list(self.columns), selected, decided, labels)
