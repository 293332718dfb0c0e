import random
from functools import partial
from itertools import combinations

import numpy as np
import pytest

import sammy_fide
from sammy_fide.model.certificates import Refutation
from sammy_fide.solver.bounds.cut_and_price import cut_and_price
from sammy_fide.solver.bounds.exclusive_search import ExclusiveSearchParams, search_exclusive
from sammy_fide.solver.bounds.twins import _with_orbits, refute_with_twins
from sammy_fide.solver.cover.pairs import partial_sample
from sammy_fide.solver.improve import local_search
from sammy_fide.solver.improve.restarts import rebuild
from sammy_fide.solver.kernels.cover.random_fill import RandomFill
from sammy_fide.solver.params import Params
from sammy_fide.verifier import refutation, twins
from sammy_fide.verifier.oracle import attempts
from tests.solver.driving import bare_board, work
from tests.solver.generators import alternatives, pigeons
from tests.solver.naive import all_concrete, as_pairs, as_sets, covers, minimum_size, models, prepared, random_formula


def siblings(seed):
    """A few features with optional children, which are twins."""
    parents = np.random.default_rng(seed).integers(3, size=4).tolist()
    return all_concrete(
        6, [[-child, parent] for child, parent in enumerate(parents, 3) if parent] + [[-1, -2]] * (seed % 2)
    )


def test_the_product_of_the_two_largest_groups_bounds_the_first_sample():
    assert sammy_fide.sample(alternatives(3, 17, 4, 11), time_limit=0).lower_bound == 17 * 11


class WatchedFill:
    def __init__(self, sizes, *arguments):
        self.sizes, self.fill, self.ticks = sizes, RandomFill(*arguments), 0

    def completed(self, rows):
        self.sizes.append(len(rows))
        return self.fill.completed(rows)


def test_a_huge_product_is_filled_partly_at_random_and_still_optimal(monkeypatch):
    batches = []
    monkeypatch.setattr(partial_sample, "RandomFill", partial(WatchedFill, batches))
    formula = alternatives(100, 90, 5, 5, 4, 3)
    result = sammy_fide.sample(formula, time_limit=0)
    assert len(result.sample) == result.lower_bound == 9000 > sum(batches) > 5000
    assert sammy_fide.verify(formula, result.sample).ok


@pytest.mark.parametrize("concrete", ["all", "groups"])
@pytest.mark.parametrize("at_random", [False, True])
@pytest.mark.parametrize("seed", range(8))
def test_a_seed_that_only_search_refutes_is_in_no_bound_no_hint_and_no_count(seed, at_random, concrete):
    """Propagation lets one infeasible cell of the product pass."""
    formula = pigeons(random.Random(seed))
    if concrete == "all":
        formula = all_concrete(formula.num_variables, formula.clauses)
    problem, board = prepared(formula, seed, params=Params(simplify_ticks=0, many_seeds=0, random_share=int(at_random)))
    valid, size = models(problem.cnf), len(problem.feasible)
    assert as_pairs(problem.feasible) == {
        p for row in valid for p in combinations(sorted(x for x in row if x < size), 2)
    }
    assert covers(as_sets(board.rows), as_pairs(problem.feasible))
    assert covers(valid, np.concatenate([board.exclusive, board.spawners, board.placed]).tolist())


@pytest.mark.parametrize(("features", "rows"), [(2, 4), (3, 4), (4, 5), (10, 6), (11, 7), (35, 8), (36, 9)])
def test_independent_features_need_a_covering_array(features, rows):
    assert sammy_fide.sample(all_concrete(features, []), time_limit=0).lower_bound == rows


@pytest.mark.parametrize("strategy", [search_exclusive, cut_and_price, rebuild])
@pytest.mark.parametrize("seed", range(12))
def test_exclusive_sets_are_feasible_and_exclusive(strategy, seed):
    problem, first = prepared(random_formula(seed, concrete=9, others=2))
    board = bare_board(first, first.rows)
    board.post_spawners(first.spawners, first.placed)
    work(strategy, problem, board, {rebuild: 1000, cut_and_price: 40, search_exclusive: 6}[strategy])
    valid, members = models(problem.cnf), board.exclusive.tolist()
    assert board.bound == len(members) >= 3
    assert covers(valid, members)
    assert not any(covers([row], two) for two in combinations(members, 2) for row in valid)


@pytest.mark.parametrize("strategy", [search_exclusive, cut_and_price])
def test_the_searches_find_a_product_unaided(strategy):
    problem, first = prepared(alternatives(7, 6, 5, 5))
    board = bare_board(first, first.rows)
    for _ in range(40):
        if board.bound < 42:
            work(strategy, problem, board, 30)
    assert board.bound == 42


@pytest.mark.parametrize("seed", range(16))
@pytest.mark.parametrize("pinned", [0, 1, 2])
def test_sorting_twins_refutes_exactly_the_sizes_below_the_optimum(seed, pinned):
    """The pins are on the two parents, so that they leave the children their twins."""
    problem, first = prepared(siblings(seed))
    board = bare_board(first, np.tile(first.rows, (2, 1)))
    board.post_exclusive(np.array([[0, 3], [1, 2]], np.int32)[:pinned])
    work(refute_with_twins, problem, board, 10_000)
    assert board.bound == minimum_size(siblings(seed)) > 3
    assert len(board.proof.pinned) == pinned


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
    assert len(relaxations) == 2 and all(relaxations)


def test_the_local_search_works_on_subsets_of_many_rows():
    problem, board = prepared(alternatives(10, 10, 9, 9, 8))
    before = board.size
    work(local_search.search_locally, problem, board, 8, params=local_search.LocalSearchParams(max_cells=1))
    assert 64 < board.size < before
    assert covers(as_sets(board.rows), as_pairs(problem.feasible))


def test_the_local_search_posts_what_it_holds_back_when_its_time_is_up():
    problem, first = prepared(alternatives(6, 6, 6, 6, 6))
    board = bare_board(first, first.rows)
    work(local_search.search_locally, problem, board, 4, params=local_search.LocalSearchParams(post_interval=10**9))
    assert [step.sample_size for step in board.history] == [first.size, board.size]


def test_restarts_alone_shrink_a_sample():
    problem, first = prepared(alternatives(5, 4, 3))
    board = bare_board(first, np.tile(first.rows, (2, 1)))
    work(rebuild, problem, board, 1000)
    assert board.size < 1.3 * first.size


def test_a_set_too_large_for_a_graph_is_extended():
    problem, first = prepared(alternatives(7, 6))
    board = bare_board(first, first.rows)
    board.post_exclusive(first.exclusive[:30])
    work(search_exclusive, problem, board, 1000, params=ExclusiveSearchParams(max_pool=8))
    assert board.bound == 42


def test_a_refutation_with_sorted_twins_demands_the_same_of_each():
    """Otherwise the bound would be true, but its certificate not."""
    wanted = np.zeros((8, 8), bool)
    wanted[0, 2] = wanted[2, 0] = wanted[3, 4] = wanted[4, 3] = True
    pairs = _with_orbits(wanted, [np.array([2, 4, 7])]).tolist()
    assert pairs == [[0, 2], [0, 4], [0, 7], [2, 5], [2, 6], [3, 4], [3, 7], [4, 6], [5, 7]]
