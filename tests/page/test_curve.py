from itertools import combinations

import numpy as np
import pytest

from sammy_fide import Sample
from sammy_fide.page.curve import coverage_curve


def random_sample(rows, features, seed):
    rng = np.random.default_rng(seed)
    table = rng.random((rows, features)) < rng.choice([0.02, 0.5], features)
    return table, Sample([f"f{v}" for v in range(features)], np.packbits(table, axis=1, bitorder="little"))


@pytest.mark.parametrize(("rows", "columns"), [(1, []), (2, [3]), (9, range(0, 80, 2)), (300, range(35))])
def test_the_curve_matches_counting_by_hand(rows, columns):
    table, sample = random_sample(rows, 80, seed=rows)
    pairs, counts = set(), [0]
    for row in table.tolist():
        pairs.update(combinations([(column, row[column]) for column in columns], 2))
        counts.append(len(pairs))

    curve = coverage_curve(sample, list(columns), counts[-1])

    assert not curve.estimated
    assert curve.points[-1][0] == rows
    assert all(covered == counts[prefix] for prefix, covered in curve.points)


def test_an_estimate_says_so_and_is_close():
    _, sample = random_sample(100, 1200, seed=0)
    exact = coverage_curve(sample, list(range(1200)), 0)
    total = exact.points[-1][1]

    curve = coverage_curve(sample, list(range(1200)), total, work_limit=500_000)

    assert (curve.estimated, curve.features_counted, curve.points[-1]) == (True, 400, (100, total))
    assert np.abs(np.subtract(curve.points, exact.points)).max() < 0.02 * total
