"""Orthogonal arrays, and the samples that start from them."""

import random
from itertools import combinations

import numpy as np
import pytest

import sammy_fide
from sammy_fide.solver.cover.pairs.layouts import BLANK, independent_groups, layouts, templates
from sammy_fide.solver.cover.pairs.orthogonal import most_columns, orthogonal_array
from sammy_fide.solver.improve.arrays import ArraysParams, start_from_arrays
from tests.commands import PATIENCE
from tests.solver.driving import work
from tests.solver.generators import alternatives
from tests.solver.naive import all_concrete, prepared


def meetings(table, a, b):
    return {(x, y) for x, y in table[:, [a, b]].tolist() if BLANK not in (x, y)}


@pytest.mark.parametrize(
    ("n", "width"), [(2, 3), (4, 5), (6, 3), (8, 9), (9, 10), (12, 4), (13, 14), (20, 5), (27, 28)]
)
def test_every_two_columns_hold_each_pair_once(n, width):
    table = orthogonal_array(n, width)
    assert table.shape == (n * n, width) == (n * n, most_columns(n)) and table.max() == n - 1
    assert all(len(meetings(table, a, b)) == n * n for a, b in combinations(range(width), 2))
    assert (orthogonal_array(n, 2) == table[:, :2]).all()


@pytest.mark.parametrize(("order", "groups", "rows"), [(5, 30, 45), (4, 20, 28), (3, 30, 21)])
def test_a_product_of_arrays_covers_many_groups(order, groups, rows):
    table = next(table for table in layouts([order] * groups) if len(table) == rows)
    assert all(len(meetings(table, a, b)) == order**2 for a, b in combinations(range(groups), 2))


def size_from_arrays(formula, steps=2000, params=None):
    problem, board = prepared(formula)
    work(start_from_arrays, problem, board, steps, params=params)
    return board.size


@pytest.mark.parametrize(
    ("sizes", "rows"),
    [
        ([13] * 6, 169),
        ([9] * 8, 81),
        ([16, 16, 16, 16, 13, 6], 256),
        ([12] * 4, 144),
        ([14] * 3, 196),
        ([11, 11, 10, 9, 9], 121),
    ],
)
def test_an_array_meets_the_bound(sizes, rows):
    formula = alternatives(*sizes, optional=12)
    result = sammy_fide.sample(formula, time_limit=PATIENCE, workers=1)
    assert len(result.sample) == result.lower_bound == rows
    assert sammy_fide.verify(formula, result.sample, report=result).ok


@pytest.mark.parametrize(("sizes", "most"), [([10] * 8, 121), ([6] * 8, 49), ([7] * 40, 91)])
def test_a_larger_order_or_a_product_serves_where_no_array_fits(sizes, most):
    assert size_from_arrays(alternatives(*sizes)) <= most


def test_the_absence_of_a_concrete_parent_is_a_member():
    """Five optional parents of twelve alternatives each make thirteen values each."""
    clauses = []
    for parent in range(1, 66, 13):
        children = range(parent + 1, parent + 13)
        clauses += [[-parent, *children], *([-child, parent] for child in children)]
        clauses += [[-a, -b] for a, b in combinations(children, 2)]
    formula = all_concrete(65, clauses)
    assert [len(group) for group in independent_groups(prepared(formula)[0].feasible, 600)] == [13] * 5
    assert size_from_arrays(formula) == 169


def test_forbidden_cells_cost_few_rows():
    groups, rng = alternatives(*[11] * 8), random.Random(0)
    forbidden = [[-a, -b] for a, b in (rng.sample(range(1, 89), 2) for _ in range(6))]
    assert size_from_arrays(all_concrete(88, [*groups.clauses, *forbidden])) <= 121 + 6


def test_side_branches_follow_their_group():
    """In each of six groups, the first four members belong to a branch, which has a choice of three beside them."""
    groups = alternatives(*[9] * 6)
    clauses = list(groups.clauses)
    for number in range(6):
        branch, side = range(9 * number + 1, 9 * number + 5), range(55 + 3 * number, 58 + 3 * number)
        clauses += [[-member, *side] for member in branch] + [[-choice, *branch] for choice in side]
        clauses += [[-a, -b] for a, b in combinations(side, 2)]
    problem, _ = prepared(all_concrete(72, clauses))
    groups = independent_groups(problem.feasible, 600)
    assert [len(group) for group in groups] == [9] * 6
    lines = templates(problem.cnf, problem.feasible, groups, problem.cnf.new_propagator())
    assert {2 * v for v in range(54, 72)} <= set(np.concatenate([line for own in lines for line in own]).tolist())
    assert size_from_arrays(all_concrete(72, clauses)) <= 90


def test_a_model_with_two_groups_is_left_alone():
    problem, board = prepared(alternatives(5, 4, optional=9))
    before = board.rows
    work(start_from_arrays, problem, board, 100)
    assert np.array_equal(board.rows, before)


def test_the_search_mends_an_array_without_taking_it_apart():
    """Implications from the members to sixty other features are what the array knows nothing of."""
    groups, rng = alternatives(*[13] * 7, optional=60), random.Random(1)
    needs = [[-rng.randint(1, 91), rng.choice((v, -v))] for v in range(92, 152) for _ in range(2)]
    formula = all_concrete(151, [*groups.clauses, *needs])
    weighted = size_from_arrays(formula, 300)
    assert weighted < size_from_arrays(formula, 300, ArraysParams(full_weight=0))
