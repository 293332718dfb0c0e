"""Features that always agree are swept once, and counted as often as they occur."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from sammy_fide.verifier.cells import pack_columns


@dataclass(frozen=True)
class Merged:
    """Columns that each stand for a class of literals. The rarest column comes first.

    A set of columns stands for all interactions with at least one literal from each of their classes, and otherwise
    only `constants`. A row holds all of those or none.
    """

    classes: list[list[int]]
    constants: list[int]
    cells: NDArray[np.bool_]

    def interactions(self, columns: Sequence[int], length: int) -> Iterator[list[int]]:
        """The interactions of this length that a set of columns stands for."""
        if not columns:
            yield from map(list, combinations(self.constants, length))
            return
        own, others = self.classes[columns[0]], columns[1:]
        room = len(self.constants) + sum(len(self.classes[column]) for column in others)
        for taken in range(max(1, length - room), length - len(others) + 1):
            for first in combinations(own, taken):
                yield from ([*first, *rest] for rest in self.interactions(others, length - taken))

    def ways_without_columns(self, longest: int) -> list[int]:
        """A list whose item k is the number of interactions of length k that consist of constants alone."""
        return [math.comb(len(self.constants), length) for length in range(longest + 1)]

    def ways_with(self, ways: list[int], column: int) -> list[int]:
        """From such a list for a set of columns, the list for the set with `column` added."""
        size = len(self.classes[column])
        if size == 1:
            return [0, *ways[:-1]]
        return [
            sum(math.comb(size, taken) * ways[length - taken] for taken in range(1, length + 1))
            for length in range(len(ways))
        ]


def merge(variables: Sequence[int], selected: NDArray[np.bool_], deselected: NDArray[np.bool_]) -> Merged:
    """Unite the variables that are equal or opposite in all these rows, and set apart those that never change.

    If the rows hold every feasible pair, then what they never tell apart is the same in all solutions.
    """
    constants: list[int] = []
    classes: dict[tuple[bytes, bytes], list[int]] = {}
    first_places: list[int] = []
    always = np.subtract(selected.all(axis=0), deselected.all(axis=0), dtype=np.int8).tolist()
    packed = zip(variables, pack_columns(selected), pack_columns(deselected), strict=True)
    for place, (variable, on, off) in enumerate(packed):
        key = on.tobytes(), off.tobytes()
        if always[place]:
            constants.append(always[place] * variable)
        elif key in classes:
            classes[key].append(variable)
        elif key[::-1] in classes:
            classes[key[1], key[0]].append(-variable)
        else:
            classes[key] = [variable]
            first_places.append(place)
    signed = [*classes.values(), *([-literal for literal in members] for members in classes.values())]
    cells = np.hstack([selected[:, first_places], deselected[:, first_places]])
    order = np.argsort(cells.sum(axis=0), kind="stable")
    return Merged([signed[column] for column in order], constants, cells[:, order])
