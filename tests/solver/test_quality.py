"""With a fixed amount of counted work, samples stay as small and bounds as high as they are today.

Each limit is the worst of the seeds that `python -m tests.solver.test_quality` tries, so a change that only draws other
random numbers is unlikely to fail. After an improvement, run that command and tighten the limits.
"""

import random

import pytest

import sammy_fide
from sammy_fide import Formula
from tests.solver.generators import alternatives

WORK = 1.0


def named(size, clauses):
    features = {f"F{variable}": variable for variable in range(1, size + 1)}
    return Formula(size, clauses, features, list(features))


def tree(size):
    """Optional features and alternatives below a root, with requires and excludes across them, as in a product line."""
    rng, clauses, grown = random.Random(size), [[1]], 1
    while grown < size:
        parent = rng.randint(1, 1 + grown // 3)
        children = range(grown + 1, min(size, grown + rng.choice((1, 1, 2, 3, 4))) + 1)
        clauses += [[-child, parent] for child in children]
        if len(children) > 1:
            clauses += [[-parent, *children], *([-a, -b] for a in children for b in children if a < b)]
        grown = children[-1]
    crossing = [rng.sample(range(size // 3, size + 1), 2) for _ in range(size // 6)]
    return named(size, clauses + [[-a, rng.choice((b, -b))] for a, b in crossing])


def tangle(size):
    """Random clauses of three literals, so that propagation alone does not tell what is feasible."""
    rng = random.Random(size)
    return named(size, [[rng.choice((v, -v)) for v in rng.sample(range(1, size + 1), 3)] for _ in range(2 * size)])


CASES = {  # model, strength, most rows, least bound
    "tree, pairs": (tree(300), 2, 868, 782),
    "tangle, pairs": (tangle(60), 2, 10, 10),
    "groups, pairs": (alternatives(6, 5, 5, 4, 4, 4, 3, 3, 3, optional=10), 2, 30, 30),
    "tree, triples": (tree(50), 3, 233, 227),
    "tangle, triples": (tangle(25), 3, 34, 25),
    "groups, triples": (alternatives(3, 3, 3, 3, 3, optional=6), 3, 33, 27),
}


def figures(name, seed=0, work=WORK):
    model, strength, *_ = CASES[name]
    result = sammy_fide.sample(model, strength=strength, work_limit=work, seed=seed)
    return len(result.sample), result.lower_bound


@pytest.mark.parametrize("name", CASES)
def test_the_sample_is_as_small_and_the_bound_as_high_as_before(name):
    (size, bound), (*_, most_rows, least_bound) = figures(name), CASES[name]
    assert size <= most_rows
    assert bound >= least_bound


if __name__ == "__main__":
    for case in CASES:
        sizes, bounds = zip(*(figures(case, seed) for seed in range(10)), strict=True)
        print(f"{case}: rows {sorted(sizes)}, bounds {sorted(bounds)}; without a search {figures(case, work=0)}")
