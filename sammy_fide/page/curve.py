"""How many interactions the first k configurations of a sample cover."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain, combinations

import numpy as np
from numpy.typing import NDArray

from sammy_fide.model.sample import Sample

_WORK_LIMIT = 160_000_000  # 64-bit words to combine, a fraction of a second; past it, the curve is estimated
_MOST_FEATURES = 10_000  # counted exactly; their pairs take 50 MB
_MOST_SETS = 200_000  # of features, followed through the rows at other strengths than 2
_LEAST_SETS = 2_000  # however many rows there are; the error is then about a percent
_MOST_POINTS = 200
_BLOCK = 256  # rows unpacked at a time


Points = list[tuple[int, int]]


@dataclass(frozen=True)
class Curve:
    """Points (configurations, interactions covered).

    An estimate rests on `drawn` random features at strengths 1 and 2, and on as many random sets of features above.
    """

    points: Points
    drawn: int | None = None

    @property
    def estimated(self) -> bool:
        return self.drawn is not None


def coverage_curve(
    sample: Sample, columns: Sequence[int], covered: int, strength: int, work_limit: int = _WORK_LIMIT
) -> Curve:
    """`columns` has one column for each concrete variable, and the whole sample covers `covered` interactions."""
    work_per_row, rng = work_limit // max(1, len(sample)), np.random.default_rng(0)
    if strength == 2:
        affordable = min(_MOST_FEATURES, max(2, math.isqrt(32 * work_per_row)))
        if len(columns) <= affordable:
            return Curve(_count_pairs(sample, columns))
        points = _count_pairs(sample, sorted(rng.choice(columns, affordable, replace=False)))
    else:
        affordable = min(_MOST_SETS, max(_LEAST_SETS, work_per_row // (strength + 2)))
        if math.comb(len(columns), strength) <= affordable:
            sets = np.fromiter(chain.from_iterable(combinations(columns, strength)), np.intp)
            return Curve(_count_sets(sample, sets.reshape(-1, strength)))
        points = _count_sets(sample, np.asarray(columns)[random_sets(len(columns), strength, affordable, rng)])
    return Curve([(rows, count * covered // points[-1][1]) for rows, count in points], affordable)


def _marks(size: int) -> set[int]:
    """The numbers of rows after which the curve has a point. It bends early, so that is where most go."""
    if size <= _MOST_POINTS:
        return set(range(1, size + 1))
    return set(np.geomspace(1, size, 2 * _MOST_POINTS).round().astype(int).tolist())


def _count_pairs(sample: Sample, columns: Sequence[int]) -> Points:
    num_literals, size = 2 * len(columns), len(sample)
    marks = _marks(size)
    met = np.zeros((num_literals, (num_literals + 63) // 64), np.uint64)  # bit j of line i: a row holds i and j
    points = [(0, 0)]
    for start in range(0, size, _BLOCK):
        selected = sample.selected(start, start + _BLOCK)[:, columns]
        held = np.zeros((len(selected), 64 * met.shape[1]), np.bool_)
        held[:, 0:num_literals:2], held[:, 1:num_literals:2] = selected, ~selected
        packed = np.packbits(held, axis=1, bitorder="little").view(np.uint64)
        for number, (literals, words) in enumerate(zip(held, packed, strict=True), start + 1):
            met[np.flatnonzero(literals)] |= words
            if number in marks:
                diagonal = np.count_nonzero(met.any(axis=1))
                points.append((number, int(np.bitwise_count(met).sum() - diagonal) // 2))
    return points


def random_sets(among: int, length: int, count: int, rng: np.random.Generator) -> NDArray[np.intp]:
    """`count` lines of `length` different numbers below `among`, each line uniform (Floyd's algorithm)."""
    sets = np.zeros((count, length), np.intp)
    for place, top in enumerate(range(among - length, among)):
        drawn = rng.integers(top + 1, size=count)
        sets[:, place] = np.where((sets[:, :place] == drawn[:, None]).any(axis=1), top, drawn)
    return sets


def _count_sets(sample: Sample, sets: NDArray[np.intp]) -> Points:
    """Each line of `sets` has up to six columns, so one word has a bit for each combination of their values."""
    marks, places = _marks(len(sample)), np.ascontiguousarray(sets.T)
    seen = np.zeros(len(sets), np.uint64)
    points = [(0, 0)]
    for start in range(0, len(sample), _BLOCK):
        for number, row in enumerate(sample.selected(start, start + _BLOCK).view(np.uint8), start + 1):
            combination = np.zeros(len(sets), np.uint8)
            for columns in places:
                combination += combination + row.take(columns)
            seen |= np.uint64(1) << combination
            if number in marks:
                points.append((number, int(np.bitwise_count(seen).sum())))
    return points
