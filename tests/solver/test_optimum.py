"""Results against brute force."""

import random
from functools import cache
from math import inf

import numpy as np
import pytest

import sammy_fide
from sammy_fide.solver.cnf import split
from sammy_fide.solver.cover.pairs.trail_heuristic import TrailHeuristic
from sammy_fide.solver.improve.lns import NeighbourhoodParams, search_neighbourhoods
from sammy_fide.solver.improve.repair import Repairer, RepairParams
from sammy_fide.solver.interactions import NO_PAIRS
from sammy_fide.solver.proofs import Exclusive, Refuted
from sammy_fide.solver.sat.backends import Backends
from sammy_fide.solver.sat.question import Question
from sammy_fide.solver.steps import finish
from tests.solver.driving import bare_board, context, off_the_main_thread
from tests.solver.generators import symmetric
from tests.solver.naive import (
    all_concrete,
    as_pairs,
    as_sets,
    assert_valid,
    covers,
    minimum_size,
    models,
    prepared,
    random_formula,
    rows_of,
    signed,
    solutions,
)

each_repair = pytest.mark.parametrize("repair", dict(NeighbourhoodParams().repairs), ids=lambda repair: repair.__name__)


@cache
def small_formula(seed):
    return random_formula(seed, concrete=3 + seed % 4, others=seed % 5)


@pytest.mark.parametrize("seed", range(400))
def test_the_sample_is_a_smallest_one_and_its_certificate_holds(seed):
    formula = small_formula(seed)
    result = sammy_fide.sample(formula, workers=2 if seed % 20 == 0 else 1, seed=seed)
    assert_valid(result, formula)
    assert result.optimal
    assert len(result.sample) == minimum_size(formula)
    assert sammy_fide.verify(formula, result.sample, report=result).ok


@pytest.mark.parametrize("seed", range(150))
def test_the_first_sample_is_valid_and_complete(seed):
    formula = random_formula(seed, concrete=8, others=3)
    result = sammy_fide.sample(formula, time_limit=0, seed=seed)
    assert_valid(result, formula)
    assert result.complete
    assert len(set(rows_of(result.sample, formula))) == len(result.sample)
    assert sammy_fide.verify(formula, result.sample, report=result).ok


@pytest.mark.parametrize("seed", range(40))
def test_with_fewer_than_two_features_each_value_appears(seed):
    formula = random_formula(seed, concrete=seed % 2, others=seed % 3)
    result = sammy_fide.sample(formula, workers=1)
    values = {frozenset(x for x in row if abs(x) in formula.concrete_variables) for row in solutions(formula)}
    assert_valid(result, formula)
    assert result.optimal
    assert len(result.sample) == len(values)


@each_repair
def test_each_repair_alone_decides_the_whole_problem(repair):
    def check():
        decided = 0
        for seed in range(220):
            formula = small_formula(seed)
            if (both := prepared(formula)) is None:
                continue
            (problem, board), optimum = both, minimum_size(formula)
            repairer = Repairer(
                TrailHeuristic(problem.cnf, np.random.default_rng(seed)), Backends(separate=False), RepairParams()
            )
            for size in (optimum - 1, optimum):
                pinned = board.exclusive[:size] if seed % 2 else NO_PAIRS
                question = Question(problem.goal, size, problem.locks, pinned, board.rows, inf, lambda: False)
                outcome = finish(repair(repairer, question), problem.cnf.halt)
                if size < optimum:
                    assert isinstance(outcome, Refuted | Exclusive)
                    assert outcome.bound == optimum
                else:
                    assert len(outcome.rows) == size
                    assert set(as_sets(outcome.rows)) <= set(models(problem.cnf))
                    assert covers(as_sets(outcome.rows), as_pairs(problem.feasible))
            decided += 1
        return decided

    assert off_the_main_thread(check) > 200


@pytest.mark.parametrize("seed", range(40))
def test_a_blank_lock_in_any_place_is_a_free_row_and_spoils_no_other(seed):
    problem, first = prepared(symmetric(random.Random(seed)))
    rng = np.random.default_rng(seed)
    locks = first.rows[rng.permutation(first.size)[:4]].copy()
    locks[rng.permutation(3)[: 1 + seed % 2]] = 0
    cnf = problem.cnf
    reduced = all_concrete(cnf.num_variables, signed(split(cnf.clauses)))
    optimum = minimum_size(reduced, tuple(map(frozenset, signed(as_sets(locks)))))
    repairer = Repairer(TrailHeuristic(cnf, rng), Backends(separate=False), RepairParams())
    question = Question(problem.goal, optimum, locks, NO_PAIRS, first.rows, inf, lambda: False)
    rows = off_the_main_thread(lambda: finish(repairer.tightest_first(question), cnf.halt)).rows
    assert set(as_sets(rows)) <= set(models(cnf))
    assert not (locks & ~rows[:4]).any()
    assert covers(as_sets(rows), as_pairs(problem.feasible))


@each_repair
@pytest.mark.parametrize("separate", [False, True])
def test_neighbourhood_search_alone_reaches_and_proves_the_optimum(repair, separate):
    def check():
        backends = Backends(separate)
        try:
            for seed in range(30):
                formula = small_formula(seed)
                if (both := prepared(formula)) is None:
                    continue
                problem, first = both
                board = bare_board(first, np.concatenate([first.rows, first.rows[:2]]))
                search = search_neighbourhoods(
                    context(problem, board, backends, seed), NeighbourhoodParams(repairs=((repair, 1.0),))
                )
                for _ in zip(range(20_000), search, strict=False):
                    pass
                assert board.size == board.bound == minimum_size(formula)
                assert covers(as_sets(board.rows), as_pairs(problem.feasible))
        finally:
            backends.close()

    off_the_main_thread(check)


@pytest.mark.parametrize("seed", range(6))
def test_one_worker_repeats_its_sample(seed):
    formula = random_formula(seed, concrete=8, others=4)
    first, second = (sammy_fide.sample(formula, workers=1, seed=seed) for _ in range(2))
    assert first.optimal
    assert list(first.sample) == list(second.sample)
    assert first.certificate == second.certificate


@pytest.mark.parametrize(("features", "rows"), [(2, 4), (4, 5), (5, 6), (35, 8), (36, 9), (500, 13), (3000, 15)])
def test_features_without_any_rule_get_their_minimum_at_once(features, rows):
    result = sammy_fide.sample(formula := all_concrete(features), time_limit=0, workers=1)
    assert len(result.sample) == result.lower_bound == rows
    assert sammy_fide.verify(formula, result.sample, report=result).ok
