"""Faults are put into each strategy on purpose. The board must turn them away."""

import dataclasses
from itertools import combinations

import numpy as np
import pytest

import sammy_fide
from sammy_fide.solver.cover.first_sample import explore
from sammy_fide.solver.cover.pairs.problem import PairProblem
from sammy_fide.solver.faults import FaultError
from sammy_fide.solver.improve import max_coverage
from sammy_fide.solver.interactions import NO_PAIRS
from sammy_fide.solver.kernels.bits import draw_pairs
from sammy_fide.solver.portfolio.board import first_board
from sammy_fide.solver.proofs import Independent, Refuted
from sammy_fide.solver.sat.cover_model import CoverModel
from sammy_fide.solver.simplify.preprocess import preprocess
from sammy_fide.solver.solve import solve
from sammy_fide.solver.steps import Halt
from sammy_fide.solver.strategies import STRATEGIES
from sammy_fide.solver.task import Task
from tests.commands import PATIENCE
from tests.solver.driving import bare_board
from tests.solver.faults import (
    FAULTS,
    KEPT,
    MODEL,
    changed_row,
    contradictory_row,
    inflated_set,
    inflated_sum,
    made_up_refutation,
    missing_pair,
    undecided_row,
    wrong_row,
)
from tests.solver.generators import alternatives
from tests.solver.naive import (
    all_concrete,
    as_sets,
    assert_valid,
    covers,
    minimum_size,
    models,
    prepared,
)
from tests.solver.tuning import first_with, only

PAIR_STRATEGIES = {row.name: row for row in STRATEGIES if row.works_on is PairProblem}
TUPLE_STRATEGIES = [row.name for row in STRATEGIES if row.works_on is not PairProblem]


@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize("name", PAIR_STRATEGIES)
def test_a_wrong_post_costs_its_strategy_and_leaves_the_result_right(name, fault):
    """The strategy gets the first turn, and errs in it. The options take turns."""
    turn = list(PAIR_STRATEGIES).index(name) + FAULTS.index(fault)
    options = {"workers": 1 + turn % 2} | ({"extend": KEPT} if turn % 3 == 0 else {})
    sound = PAIR_STRATEGIES[name]

    def faulty(context, params):
        fault(context.problem, context.board)
        yield from sound.run(context, params)

    task = Task(time_limit=1 if name == "exact" else PATIENCE, strategies=first_with(name, faulty), **options)
    with pytest.warns(UserWarning, match=f"'{name}' failed.* rejected") as told:
        result = solve(MODEL, task)
    assert all(name in str(warning.message) for warning in told)
    assert_valid(result, MODEL)
    assert result.complete
    assert result.lower_bound <= minimum_size(MODEL) <= len(result.sample)
    assert sammy_fide.verify(MODEL, result.sample, report=result).ok


@pytest.mark.parametrize("fault", [wrong_row, missing_pair, inflated_set, made_up_refutation, inflated_sum])
@pytest.mark.parametrize("name", TUPLE_STRATEGIES)
@pytest.mark.parametrize("strength", [1, 3])
def test_so_it_does_at_other_strengths(strength, name, fault):
    def faulty(context, params):
        if getattr(context.problem, "strength", 2) == strength:  # not in the parts of a sum
            fault(context.problem, context.board)
        yield 0.0

    formula = all_concrete(5, [[-2, 1], [-3, 1], [-2, -3], [1, 4, 5]]) if strength == 3 else alternatives(3, 4)
    with pytest.warns(UserWarning, match=f"'{name}' failed.* rejected"):
        result = solve(formula, Task(time_limit=0.2, strength=strength, strategies=first_with(name, faulty)))
    assert_valid(result, formula)
    assert result.lower_bound <= minimum_size(formula, (), strength) <= len(result.sample)


def test_a_wrong_last_post_is_a_warning_too():
    def faulty(context, params):
        try:
            context.problem.cnf.halt.set()
            yield 0.0
        finally:
            wrong_row(context.problem, context.board)

    with pytest.warns(UserWarning, match="'exact' failed.* is invalid"):
        assert_valid(solve(MODEL, Task(strategies=first_with("exact", faulty))), MODEL)


@pytest.mark.parametrize("fault", [undecided_row, contradictory_row])
def test_a_row_must_give_each_variable_one_value(fault):
    problem, first = prepared(MODEL)
    with pytest.raises(FaultError, match="no value, or both"):
        fault(problem, bare_board(first, first.rows))


def test_a_lone_feature_must_keep_both_values():
    board = first_board(explore(preprocess(all_concrete(1), Halt()).cnf, 2, np.random.default_rng(0), 1))
    with pytest.raises(FaultError, match="uncovered"):
        board.checker.check_sample(board.rows[:1])


def test_a_strategy_cannot_change_what_it_has_posted():
    _, first = prepared(MODEL)
    board, rows, pairs = bare_board(first, first.rows), first.rows.copy(), first.exclusive.copy()
    board.post_sample(rows)
    board.post_exclusive(pairs)
    rows[:], pairs[:] = 0, 0
    assert (board.rows == first.rows).all() and (board.exclusive == first.exclusive).all()


def test_with_locks_a_refutation_may_pin_only_what_fits_in_none():
    problem, first = prepared(MODEL)
    board = bare_board(first, np.concatenate([first.rows] * 2), problem.cnf.empty_rows(1))
    with pytest.raises(FaultError, match="a kept configuration can hold"):
        board.post_proof(Refuted(len(first.exclusive) + 1, NO_PAIRS, first.exclusive, locked=1).issue())


@pytest.mark.parametrize("seed", range(40))
def test_the_board_takes_a_changed_sample_just_if_it_is_right(seed):
    problem, first = prepared(MODEL, seed)
    rng, valid = np.random.default_rng(seed), set(models(problem.cnf))
    locks = first.rows[:2] & first.rows[2:4]
    for _ in range(10):
        board = bare_board(first, first.rows, locks)
        rows = changed_row(first.rows, rng.integers(first.size), [rng.integers(14)])
        sets = as_sets(rows)
        complete = covers(sets, draw_pairs(problem.feasible, 1 << 30, 0).tolist())
        if set(sets) <= valid and complete and not (locks & ~rows[:2]).any():
            board.post_sample(rows)
            assert as_sets(board.rows) == sets
        else:
            with pytest.raises(FaultError):
                board.post_sample(rows)
            assert board.rows is first.rows


@pytest.mark.parametrize("locked", [0, 2])
@pytest.mark.parametrize("seed", range(20))
def test_the_board_takes_a_grown_set_just_if_it_is_exclusive(seed, locked):
    problem, first = prepared(MODEL, seed)
    rng, valid, locks = (
        np.random.default_rng(seed),
        models(problem.cnf),
        first.rows[:locked] & first.rows[2 : 2 + locked],
    )
    board = bare_board(first, first.rows, locks)
    for pair in rng.integers(14, size=(150, 2), dtype=np.int32):
        grown = np.concatenate([board.exclusive, pair[None]])
        rivals = [*board.exclusive.tolist(), *as_sets(locks)]
        holders = [row for row in valid if row.issuperset(pair.tolist())]
        if holders and not any(row.issuperset(rival) for row in holders for rival in rivals):
            board.post_exclusive(grown[rng.permutation(len(grown))])
            assert board.bound == locked + len(grown)
        else:
            with pytest.raises(FaultError):
                board.post_exclusive(grown)
    assert len(board.exclusive) or locked


def test_independent_variables_are_taken_just_if_they_are():
    problem, first = prepared(MODEL)
    valid = models(problem.cnf)
    for variables in combinations(range(7), 3):
        board, proof = bare_board(first, first.rows), Independent(np.array(variables, np.int32))
        pairs = [(2 * u + s, 2 * v + t) for u, v in combinations(variables, 2) for s in (0, 1) for t in (0, 1)]
        if covers(valid, pairs):
            board.post_proof(proof)
            assert board.bound == 4
        else:
            with pytest.raises(FaultError, match="lack a combination"):
                board.post_proof(proof)


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        ({"rows": 4}, "do fit in 4"),
        ({"rows": 99}, "exceeds the size"),
        ({"locked": 1}, "other kept"),
        ({"demanded": np.array([[2, 4]], np.int32)}, "not in the sample"),
        ({"demanded": np.array([[2, 99]], np.int32)}, "not concrete"),
        ({"pinned": np.array([[0, 8], [0, 10]], np.int32)}, "two members"),
    ],
)
def test_even_an_issued_refutation_must_ask_a_sound_question(change, complaint):
    _, first = prepared(MODEL)
    true = Refuted(3, np.array([[8, 10], [8, 11], [9, 10], [9, 11]], np.int32), NO_PAIRS).issue()
    board = bare_board(first, first.rows)
    with pytest.raises(FaultError, match="no SAT solver gave"):
        board.post_proof(dataclasses.replace(true))
    with pytest.raises(FaultError, match=complaint):
        board.post_proof(dataclasses.replace(true, **change).issue())
    board.post_proof(true)
    assert board.bound == 4


def test_a_sat_layer_that_refutes_too_much_is_found_out(monkeypatch):
    """As if the sorting of rows lost samples."""
    monkeypatch.setattr(CoverModel, "break_symmetry", lambda self, twins=(): self._add(np.zeros(1, np.int32)))
    with pytest.warns(UserWarning, match="do fit in"):
        result = solve(MODEL, Task(strategies=only("exact")))
    assert result.lower_bound < minimum_size(MODEL)


def test_wrong_rows_under_a_size_limit_give_way_to_right_ones(monkeypatch):
    def faulty(search, rows):
        yield changed_row(rows, 0, [2, 4])

    monkeypatch.setattr(max_coverage.MaxCoverage, "improve", faulty)
    with pytest.warns(UserWarning, match="most coverage failed.* is invalid"):
        assert_valid(sammy_fide.sample(MODEL, workers=1, max_size=3), MODEL)
