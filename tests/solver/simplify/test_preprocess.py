import random
from dataclasses import replace

import numpy as np
import pytest

import sammy_fide
from sammy_fide.model.errors import VoidModelError
from sammy_fide.model.formula import Formula
from sammy_fide.solver.cnf import split
from sammy_fide.solver.improve.local_search import search_locally
from sammy_fide.solver.params import Params
from sammy_fide.solver.simplify.preprocess import FALSE, GONE, TRUE, preprocess
from sammy_fide.solver.steps import Halt
from tests.solver.driving import bare_board, work
from tests.solver.generators import search_only
from tests.solver.naive import all_concrete, as_pairs, as_sets, covers, models, prepared, random_formula, solutions

IMPATIENT = Params(backbone_patience=0, simplify_ticks=0)


@pytest.mark.parametrize("seed", range(200))
def test_the_reduced_formula_lifts_to_exactly_the_concrete_configurations(seed):
    formula = random_formula(seed, concrete=seed % 6, others=5)
    reduction = preprocess(formula, Halt())
    reduced, valid = models(reduction.cnf), solutions(formula)
    columns = [sum((2 * v in row) << r for r, row in enumerate(reduced)) for v in range(reduction.cnf.num_variables)]
    selected = reduction.restore(columns, (1 << len(reduced)) - 1)
    lifted = [frozenset(v if bits >> r & 1 else -v for v, bits in enumerate(selected, 1)) for r in range(len(reduced))]
    concrete = {sign * v for v in formula.concrete_variables for sign in (1, -1)}
    assert set(lifted) <= set(valid)
    assert {row & concrete for row in lifted} == {row & concrete for row in valid}
    assert len(set().union(*reduced)) == 2 * reduction.cnf.num_variables


def test_fixed_helpers_that_the_backbone_gives_up_on_do_no_harm():
    """Each helper is false for a reason that takes a conflict to see, and offers a way out of concrete clauses."""
    signs, given_up = [(s * 7, t * 8) for s in (1, -1) for t in (1, -1)], 0
    for seed in range(40):
        rng, clauses = random.Random(seed), [[-1, *pair] for pair in signs]
        for helper in (9, 10):
            clauses += [[-helper, *pair] for pair in signs] if seed % 2 else [[-helper, 7], [-helper, -7]]
            clauses += [[helper, *(rng.choice((1, -1)) * v for v in rng.sample(range(2, 7), 3))] for _ in range(2)]
        formula = replace(all_concrete(6, clauses), num_variables=10)
        image = preprocess(formula, Halt(), params=IMPATIENT).image
        problem, first = prepared(formula, params=IMPATIENT)
        assert image[0] == FALSE
        given_up += image[16:].max() >= 0
        board = bare_board(first, first.rows[[*range(first.size), 0, 0]])
        work(search_locally, problem, board, 10)
        assert board.size < first.size + 2 and set(as_sets(board.rows)) <= set(models(problem.cnf))
    assert given_up > 20


def test_a_void_formula_of_helpers_alone_is_reported_without_patience():
    clauses = [[a, b, c] for a in (1, -1) for b in (2, -2) for c in (3, -3)]
    with pytest.raises(VoidModelError):
        preprocess(Formula(3, clauses, {}, []), Halt(), params=IMPATIENT)


def test_finds_a_fixed_variable_that_no_single_propagation_shows():
    image = preprocess(all_concrete(3, [[1, s * 2, t * 3] for s in (1, -1) for t in (1, -1)]), Halt()).image
    assert image[:2].tolist() == [TRUE, FALSE]


def test_merges_a_cycle_of_implications():
    reduction = preprocess(all_concrete(4, [[-1, -2], [2, 3], [-3, 1]]), Halt())
    assert reduction.image[::2].tolist() == [0, 1, 0, 2]


def test_shortens_and_subsumes_clauses():
    cnf = preprocess(all_concrete(5, [[-1, 2], [-2, 3], [1, 3, 4], [3, 4, 5]]), Halt()).cnf
    assert sorted(map(sorted, split(cnf.clauses))) == [[1, 2], [3, 4], [4, 6]]


def test_resolves_away_only_what_is_neither_concrete_nor_kept():
    formula = Formula(3, [[-1, 2], [-2, 3]], {"A": 1, "B": 2, "C": 3}, ["A", "C"])
    assert preprocess(formula, Halt()).image[2] == GONE
    assert preprocess(formula, Halt(), keep=[2]).image[2] >= 0


@pytest.mark.parametrize(("width", "goes"), [(400, True), (401, False)])
def test_a_variable_stays_if_its_resolvent_would_be_too_long(width, goes):
    helper, half = width + 1, width // 2
    clauses = [[helper, *range(1, half + 1)], [-helper, *range(half + 1, width + 1)]]
    formula = replace(all_concrete(width, clauses), num_variables=helper)
    assert (preprocess(formula, Halt()).image[2 * width] == GONE) == goes
    result = sammy_fide.sample(formula, time_limit=0)
    assert all(any(row.values()) for row in result.sample)
    assert result.covered_interactions == 2 * width * (width - 1)


@pytest.mark.parametrize(("size", "goes"), [(141, True), (142, False)])
def test_a_variable_stays_if_it_has_too_many_clauses_to_try(size, goes):
    """All resolvents are tautologies, so only their number, at about 20,000, keeps the variable."""
    switch, helper = 2 * size + 1, 2 * size + 2
    clauses = [[helper, switch, v] for v in range(1, size + 1)] + [
        [-helper, -switch, size + v] for v in range(1, size + 1)
    ]
    formula = replace(all_concrete(switch, clauses), num_variables=helper)
    assert (preprocess(formula, Halt()).image[2 * switch] == GONE) == goes
    assert sammy_fide.sample(formula, time_limit=0).covered_interactions == 2 * switch * (switch - 1)


@pytest.mark.parametrize("clauses", [[[]], [[1], [-1]], [[s, t] for s in (1, -1) for t in (2, -2)]])
@pytest.mark.parametrize("many", [0, 1000])
def test_a_void_formula_is_reported(clauses, many):
    with pytest.raises(VoidModelError):
        preprocess(all_concrete(2, clauses), Halt(), params=Params(many_variables=many))


@pytest.mark.parametrize("seed", range(120))
def test_the_reduced_universe_implies_every_feasible_pair(seed):
    problem, _ = prepared(random_formula(seed, concrete=7, others=2) if seed % 2 else search_only(random.Random(seed)))
    valid, wanted, size = models(problem.cnf), as_pairs(problem.wanted), len(problem.feasible)
    every = {(a, b) for a in range(size) for b in range(a + 1, size)}
    feasible = {pair for pair in every if covers(valid, [pair])}
    holders = {pair: {row for row in valid if set(pair) <= row} for pair in feasible}
    closure = as_sets(problem.closure)
    assert wanted <= as_pairs(problem.feasible) == feasible
    assert all(any(holders[implier] <= holders[pair] for implier in wanted) for pair in feasible)
    assert all(b ^ 1 in closure[a] and a ^ 1 in closure[b] for a, b in every - feasible)


def test_rule_two_drops_a_pair_that_only_two_literals_together_imply():
    problem, _ = prepared(all_concrete(4, [[-1, -2, 3], [-1, -2, 4]]))
    assert (0, 2) in as_pairs(problem.wanted)
    assert (4, 6) not in as_pairs(problem.wanted)
    assert np.bitwise_count(problem.wanted).sum() < np.bitwise_count(problem.feasible).sum()
