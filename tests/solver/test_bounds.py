from concurrent.futures import ThreadPoolExecutor
from itertools import combinations, islice

import numpy as np
import pytest

import sammy_fide
from sammy_fide.model.certificates import Refutation
from sammy_fide.solver.arrays import NO_PAIRS
from sammy_fide.solver.bounds.cut_and_price import cut_and_price
from sammy_fide.solver.bounds.exclusive_search import search_exclusive
from sammy_fide.solver.bounds.twins import refute_with_twins
from sammy_fide.solver.improve import local_search
from sammy_fide.solver.improve.restarts import rebuild
from sammy_fide.solver.sat.backends import Backends
from sammy_fide.solver.strategy import Context
from sammy_fide.verifier import refutation, twins
from sammy_fide.verifier.oracle import attempts
from tests.solver.naive import all_concrete, as_pairs, as_sets, covers, minimum_size, models, prepared, random_formula


def alternatives(*sizes):
    groups = [range(1 + sum(sizes[:i]), 1 + sum(sizes[: i + 1])) for i in range(len(sizes))]
    exclusions = [[-a, -b] for group in groups for a, b in combinations(group, 2)]
    return all_concrete(sum(sizes), [*map(list, groups), *exclusions])


def siblings(seed):
    """A few features with optional children, which are twins."""
    parents = np.random.default_rng(seed).integers(3, size=4).tolist()
    return all_concrete(
        6, [[-child, parent] for child, parent in enumerate(parents, 3) if parent] + [[-1, -2]] * (seed % 2)
    )


def work(strategy, problem, board, steps):
    def run():
        for _ in islice(strategy(Context(problem, board, Backends(separate=False), np.random.default_rng(0))), steps):
            pass

    with ThreadPoolExecutor(1) as pool:
        pool.submit(run).result()


def test_the_product_of_the_two_largest_groups_bounds_the_first_sample():
    assert sammy_fide.sample(alternatives(3, 17, 4, 11), time_limit=0).lower_bound == 17 * 11


def test_a_huge_product_is_filled_partly_at_random_and_still_optimal():
    formula = alternatives(100, 90, 5, 5, 4, 3)
    result = sammy_fide.sample(formula, time_limit=0)
    assert len(result.sample) == result.lower_bound == 9000
    assert sammy_fide.verify(formula, result.sample).ok


@pytest.mark.parametrize(("features", "rows"), [(2, 4), (3, 4), (4, 5), (10, 6), (11, 7), (35, 8), (36, 9)])
def test_independent_features_need_a_covering_array(features, rows):
    assert sammy_fide.sample(all_concrete(features, []), time_limit=0).lower_bound == rows


@pytest.mark.parametrize("strategy", [search_exclusive, cut_and_price, rebuild])
@pytest.mark.parametrize("seed", range(12))
def test_exclusive_sets_are_feasible_and_exclusive(strategy, seed):
    problem, board = prepared(random_formula(seed, concrete=9, others=2))
    board.exclusive, board.bound = NO_PAIRS, 1
    work(strategy, problem, board, {rebuild: 1000, cut_and_price: 40, search_exclusive: 6}[strategy])
    valid, members = models(problem.cnf), board.exclusive.tolist()
    assert board.bound == len(members) >= 3
    assert covers(valid, members)
    assert not any(covers([row], two) for two in combinations(members, 2) for row in valid)


@pytest.mark.parametrize("strategy", [search_exclusive, cut_and_price])
def test_the_searches_find_a_product_unaided(strategy):
    problem, board = prepared(alternatives(7, 6, 5, 5))
    board.exclusive, board.spawners, board.bound = NO_PAIRS, NO_PAIRS, 1
    for _ in range(40):
        if board.bound < 42:
            work(strategy, problem, board, 30)
    assert board.bound == 42


@pytest.mark.parametrize("seed", range(16))
@pytest.mark.parametrize("pinned", [0, 1, 2])
def test_sorting_twins_refutes_exactly_the_sizes_below_the_optimum(seed, pinned):
    problem, board = prepared(siblings(seed))
    board.rows, board.exclusive, board.bound = np.tile(board.rows, (2, 1)), board.exclusive[:pinned], 2
    work(refute_with_twins, problem, board, 10_000)
    assert board.bound in (minimum_size(siblings(seed)), 2 if pinned else None)


@pytest.mark.parametrize("seed", range(16))
def test_the_verifiers_relaxation_refutes_only_what_does_not_fit(seed, monkeypatch):
    """The exact question is slowed down, so that the relaxation answers first."""
    formula, asked = siblings(seed), []

    def slow_at_first(clauses, job):
        asked.append(clauses)
        yield from [None] * (5 if len(asked) == 1 else 0)
        yield from attempts(clauses, job)

    relaxations = []
    monkeypatch.setattr(refutation, "attempts", slow_at_first)
    monkeypatch.setattr(refutation, "relax", lambda *a: relaxations.append(twins.relax(*a)) or relaxations[-1])
    result = sammy_fide.sample(formula, workers=1)
    pairs = tuple({pair for row in result.sample for pair in combinations(row.items(), 2)})
    pins = tuple(pair for pair in pairs if [name for name, _ in pair] == ["F1", "F2"])[: seed % 3]
    padded = sammy_fide.Sample.from_configurations(result.sample.features, [*result.sample, result.sample[0]])
    for rows in (len(result.sample) - 1, len(result.sample)):
        asked.clear()
        claim = type(result)(padded, rows + 1, Refutation(rows, pairs, pins), len(pairs), len(pairs), 0, ())
        assert sammy_fide.verify(formula, padded, report=claim).ok == (rows < len(result.sample))
    assert all(relaxations)


def test_the_local_search_works_on_subsets_of_many_rows(monkeypatch):
    monkeypatch.setattr(local_search, "MAX_CELLS", 1)
    problem, board = prepared(alternatives(10, 10, 9, 9, 8))
    before = board.size
    work(local_search.search_locally, problem, board, 8)
    assert 64 < board.size < before
    assert covers(as_sets(board.rows), as_pairs(problem.feasible))
