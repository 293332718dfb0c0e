from itertools import combinations

import numpy as np
import pytest

from sammy_fide import Sample
from sammy_fide.page.curve import coverage_curve


def random_sample(rows, features, seed):
    rng = np.random.default_rng(seed)
    table = rng.random((rows, features)) < rng.choice([0.02, 0.5], features)
    return table, Sample([f"f{v}" for v in range(features)], np.packbits(table, axis=1, bitorder="little"))


@pytest.mark.parametrize(
    ("strength", "rows", "columns"),
    [
        *((2, 1, []), (2, 2, [3]), (2, 9, range(0, 80, 2)), (2, 300, range(35))),
        *((1, 1, []), (1, 40, range(80)), (3, 2, [3, 5]), (3, 300, range(0, 30, 3))),
        *((4, 9, range(9)), (6, 300, range(8))),
    ],
)
def test_the_curve_matches_counting_by_hand(strength, rows, columns):
    table, sample = random_sample(rows, 80, seed=rows)
    seen, counts = set(), [0]
    for row in table.tolist():
        seen.update(combinations([(column, row[column]) for column in columns], strength))
        counts.append(len(seen))

    curve = coverage_curve(sample, list(columns), counts[-1], strength)

    assert not curve.estimated
    assert curve.points[-1][0] == rows
    assert all(covered == counts[prefix] for prefix, covered in curve.points)


def test_an_estimate_says_so_and_is_close():
    _, sample = random_sample(100, 1200, seed=0)
    exact = coverage_curve(sample, list(range(1200)), 0, 2)
    total = exact.points[-1][1]

    curve = coverage_curve(sample, list(range(1200)), total, 2, work_limit=500_000)

    assert (curve.estimated, curve.drawn, curve.points[-1]) == (True, 400, (100, total))
    assert np.abs(np.subtract(curve.points, exact.points)).max() < 0.02 * total


@pytest.mark.parametrize(("strength", "features"), [(1, 9000), (3, 80), (6, 16)])
def test_so_is_one_at_another_strength(strength, features):
    _, sample = random_sample(60, features, seed=0)
    exact = coverage_curve(sample, list(range(features)), 0, strength)
    total = exact.points[-1][1]

    curve = coverage_curve(sample, list(range(features)), total, strength, work_limit=0)

    assert (exact.estimated, curve.drawn, curve.points[-1]) == (False, 2000, (60, total))
    assert np.abs(np.subtract(curve.points, exact.points)).max() < 0.02 * total
