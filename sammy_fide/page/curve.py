"""How many pairs the first k configurations of a sample cover."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sammy_fide.model.sample import Sample

_WORK_LIMIT = 160_000_000  # 64-bit words to combine, a fraction of a second; past it, the curve is estimated
_MOST_FEATURES = 10_000  # counted exactly; their pairs take 50 MB
_MOST_POINTS = 200
_BLOCK = 256  # rows unpacked at a time


@dataclass(frozen=True)
class Curve:
    """Points (configurations, pairs covered). An estimate rests on `features_counted` features drawn at random."""

    points: list[tuple[int, int]]
    estimated: bool
    features_counted: int


def coverage_curve(sample: Sample, columns: Sequence[int], covered: int, work_limit: int = _WORK_LIMIT) -> Curve:
    """`columns` has one column for each concrete variable, and the whole sample covers `covered` pairs."""
    affordable = min(_MOST_FEATURES, max(2, math.isqrt(32 * work_limit // max(1, len(sample)))))
    if len(columns) <= affordable:
        return Curve(_count(sample, columns), False, len(columns))
    points = _count(sample, sorted(np.random.default_rng(0).choice(columns, affordable, replace=False)))
    return Curve([(rows, pairs * covered // points[-1][1]) for rows, pairs in points], True, affordable)


def _count(sample: Sample, columns: Sequence[int]) -> list[tuple[int, int]]:
    num_literals, size = 2 * len(columns), len(sample)
    marks = set(range(1, size + 1))
    if size > _MOST_POINTS:  # the curve bends early, so that is where the points go
        marks = set(np.geomspace(1, size, 2 * _MOST_POINTS).round().astype(int).tolist())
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
