"""Faults are put into each strategy and each phase on purpose. None may reach the user as a result."""

import dataclasses
import random
import subprocess
import sys
from itertools import combinations

import numpy as np
import pytest

import sammy_fide
from sammy_fide import InternalError, Result, Sample
from sammy_fide.model.certificates import ExclusiveInteractions, IndependentFeatures, Refutation
from sammy_fide.solver import run
from sammy_fide.solver.arrays import NO_PAIRS, pack, unpack, without
from sammy_fide.solver.audit import Audit
from sammy_fide.solver.given_rows import GivenRows
from sammy_fide.solver.improve import max_coverage
from sammy_fide.solver.inspection import FaultError, Inspector
from sammy_fide.solver.kernels.bits import draw_pairs
from sammy_fide.solver.lineup import STRATEGIES
from sammy_fide.solver.preprocess import flatten
from sammy_fide.solver.proofs import Independent, Refuted
from sammy_fide.solver.sat.cover_model import CoverModel
from sammy_fide.solver.solve import solve
from sammy_fide.solver.task import Task
from sammy_fide.solver.translation import Translation
from tests.commands import PATIENCE
from tests.solver.driving import bare_board
from tests.solver.generators import hidden_conflict, shaped_formula
from tests.solver.naive import (
    all_concrete,
    as_sets,
    assert_valid,
    covers,
    minimum_size,
    models,
    pairs_of,
    prepared,
    projected,
    solutions,
)

MODEL = all_concrete(7, [[-2, 1], [-3, 1], [-2, -3], [4, 5, 6], *hidden_conflict(4, 7, 5, 2)])
KEPT = Sample.from_configurations(["F1", "F4", "F5"], [{"F1": True, "F4": True}, {"F5": False}])


def changed_row(rows, r, literals):
    """With these literals set in row r, and their negations cleared."""
    table = unpack(rows, 64 * rows.shape[1]).copy()
    table[r, np.array(literals) ^ 1], table[r, literals] = False, True
    return pack(table)


def wrong_row(problem, board):
    clause = problem.cnf.clauses[: np.argmin(problem.cnf.clauses)]
    board.post_sample(changed_row(board.rows, -1, clause ^ 1))


def undecided_row(problem, board):
    board.post_sample(np.concatenate([board.rows[:-1], problem.cnf.empty_rows(1)]))


def missing_pair(problem, board):
    board.post_sample(board.rows[: board.bound - 1])


def inflated_set(problem, board):
    extra = without(draw_pairs(problem.feasible, 1 << 30, 0), board.exclusive)
    board.post_exclusive(np.concatenate([board.exclusive, extra])[: board.size - board.reserved])


def inflated_independence(problem, board):
    board.post_proof(Independent(np.arange(problem.cnf.num_concrete, dtype=np.int32).repeat(board.bound)))


def made_up_refutation(problem, board):
    board.post_proof(Refuted(board.size - 1, draw_pairs(problem.wanted, 1 << 30, 0), NO_PAIRS))


FAULTS = [wrong_row, undecided_row, missing_pair, inflated_set, inflated_independence, made_up_refutation]


@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize("name", STRATEGIES)
def test_a_wrong_post_costs_its_strategy_and_leaves_the_result_right(name, fault, monkeypatch):
    """The strategy gets the first turn, and errs in it. The options take turns."""
    turn = list(STRATEGIES).index(name) + FAULTS.index(fault)
    options = {"workers": 1 + turn % 2} | ({"extend": KEPT} if turn % 3 == 0 else {})
    sound = STRATEGIES[name]

    def faulty(context):
        fault(context.problem, context.board)
        yield from sound.run(context)

    monkeypatch.setitem(STRATEGIES, name, dataclasses.replace(sound, run=faulty, delay=-1))
    with pytest.warns(UserWarning, match=f"'{name}' failed.* rejected") as told:
        result = sammy_fide.sample(MODEL, time_limit=1 if name == "exact" else PATIENCE, **options)
    assert all(name in str(warning.message) for warning in told)
    assert_valid(result, MODEL)
    assert result.complete
    assert result.lower_bound <= minimum_size(MODEL) <= len(result.sample)
    assert sammy_fide.verify(MODEL, result.sample, report=result).ok


@pytest.mark.parametrize("seed", range(40))
def test_the_board_takes_a_changed_sample_just_if_it_is_right(seed):
    problem, first = prepared(MODEL, seed)
    rng, valid = np.random.default_rng(seed), set(models(problem.cnf))
    locks = first.rows[:2] & first.rows[2:4]
    for _ in range(10):
        board = bare_board(dataclasses.replace(problem, locks=locks), first.rows)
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
    board = bare_board(dataclasses.replace(problem, locks=locks), first.rows)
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
        board, proof = bare_board(problem, first.rows), Independent(np.array(variables, np.int32))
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
        ({"pairs": np.array([[2, 4]], np.int32)}, "not in the sample"),
        ({"pairs": np.array([[2, 99]], np.int32)}, "not concrete"),
        ({"pinned": np.array([[0, 8], [0, 10]], np.int32)}, "two members"),
    ],
)
def test_even_an_issued_refutation_must_ask_a_sound_question(change, complaint):
    problem, first = prepared(MODEL)
    true = Refuted(3, np.array([[8, 10], [8, 11], [9, 10], [9, 11]], np.int32), NO_PAIRS).issue()
    board = bare_board(problem, first.rows)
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
        result = solve(MODEL, Task(omit=frozenset(STRATEGIES) - {"exact"}))
    assert result.lower_bound < minimum_size(MODEL)


def test_wrong_rows_under_a_size_limit_give_way_to_right_ones(monkeypatch):
    def faulty(problem, translation, rows, rng):
        yield changed_row(rows, 0, [2, 4])

    monkeypatch.setattr(max_coverage, "cover_most", faulty)
    with pytest.warns(UserWarning, match="most coverage failed.* is invalid"):
        assert_valid(sammy_fide.sample(MODEL, workers=1, max_size=3), MODEL)


def after(monkeypatch, owner, name, spoil):
    original = getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *given, **options: spoil(original(*given, **options)))


def with_cells(cells, row=0):
    def spoil(sample):
        rows = list(sample)
        rows[row] |= cells
        return Sample.from_configurations(sample.features, rows)

    return spoil


def pairs(*texts):
    return tuple(tuple((f"F{abs(x)}", x > 0) for x in literals) for literals in texts)


PHASE_FAULTS = {
    "a row is lost in ordering": (run, "useful_order", lambda rows: rows[:-1], "uncovered|not in the sample"),
    "a cell is mistranslated": (Translation, "sample", with_cells({"F2": True, "F3": True}), "0 is invalid"),
    "a pair is miscounted": (Translation, "count", lambda count: count + 1, "count of feasible"),
    "the certificate is lost": (Translation, "certificate", lambda _: None, "does not prove"),
    "a member is not feasible": (Translation, "certificate", lambda _: ExclusiveInteractions(pairs((2, 3))), "not in"),
    "members fit together": (Translation, "certificate", lambda _: ExclusiveInteractions(pairs((1,), (5,))), "two mem"),
    "features are not independent": (Translation, "certificate", lambda _: IndependentFeatures(("F4", "F7")), "lack"),
    "a feature is unknown": (Translation, "certificate", lambda _: Refutation(6, pairs((9,)), ()), "not concrete"),
    "pins fit together": (Translation, "certificate", lambda _: Refutation(6, (), pairs((1,), (5,))), "two members"),
    "a phase has a bug": (run, "first_sample", lambda both: both[2], "IndexError"),
}


@pytest.mark.parametrize("fault", PHASE_FAULTS)
def test_a_fault_outside_the_strategies_is_an_internal_error(fault, monkeypatch):
    *where, complaint = PHASE_FAULTS[fault]
    after(monkeypatch, *where)
    with pytest.raises(InternalError, match=complaint):
        sammy_fide.sample(MODEL, workers=1)


@pytest.mark.parametrize("wrong", [[[-5, -6]], [[-7]], [[5, 6], [-5, -6]], hidden_conflict(1, 6, 5, 7), None])
@pytest.mark.parametrize("command", [sammy_fide.sample, sammy_fide.info])
def test_a_simplification_that_changes_the_model_is_an_internal_error(wrong, command, monkeypatch):
    """The solver then finds a right sample of another model, so no check in its own terms can object."""
    other, preprocess = all_concrete(7, [*MODEL.clauses, *wrong] if wrong else MODEL.clauses[1:]), run.preprocess

    def faulty(formula, *rest):
        return dataclasses.replace(preprocess(other, *rest), original=preprocess(formula, *rest).original)

    monkeypatch.setattr(run, "preprocess", faulty)
    with pytest.raises(InternalError, match=r"uncovered|one of its values|two members" if wrong else "is invalid"):
        command(MODEL)


@pytest.mark.parametrize("seed", range(60))
def test_the_audit_counts_like_brute_force_and_misses_no_feasible_pair(seed):
    formula, rng = shaped_formula(seed), random.Random(seed)
    valid = solutions(formula)
    rows = rng.sample(valid, min(len(valid), rng.choice((3, 20, 70))))
    sample = Sample.from_configurations(
        formula.features, [{n: x in row for n, x in formula.features.items()} for row in rows]
    )
    witness = pack(
        np.array([[v + 1 in row for row in rows] for v in range(formula.num_variables)], bool).reshape(-1, len(rows))
    )
    audit, count = Audit(formula, flatten(formula), 1), len(pairs_of(valid, formula))
    if len(pairs_of(rows, formula)) == count and (count or projected(rows, formula) == projected(valid, formula)):
        audit.check_complete(sample, witness, None)
        audit.check_result(Result(sample, 1, None, count, count, 0, ()), None, None, None)
    else:
        with pytest.raises(FaultError, match=r"uncovered|one of its values"):
            audit.check_complete(sample, witness, None)


def test_a_kept_row_that_gets_lost_on_the_way_in_is_an_internal_error(monkeypatch):
    after(monkeypatch, GivenRows, "partial_rows", lambda rows: rows[::-1].copy())
    kept = Sample.from_configurations(["F1"], [{"F1": True}, {"F1": False}])
    with pytest.raises(InternalError, match="to be kept has changed"):
        sammy_fide.sample(MODEL, workers=1, extend=kept)


@pytest.mark.parametrize("fault", [wrong_row, missing_pair, inflated_set])
def test_what_got_past_the_board_is_still_no_result(fault, monkeypatch):
    def faulty(context):
        fault(context.problem, context.board)
        context.problem.cnf.halt.set()
        yield 0.0

    monkeypatch.setattr(Inspector, "check_sample", Inspector.columns_of)
    monkeypatch.setattr(Inspector, "check_exclusive", lambda *given, **options: None)
    monkeypatch.setitem(STRATEGIES, "exact", dataclasses.replace(STRATEGIES["exact"], run=faulty, delay=-1))
    monkeypatch.setattr(run, "useful_order", lambda rows, *rest: rows)
    with pytest.raises(InternalError):
        sammy_fide.sample(MODEL, workers=1)


def test_a_bug_between_the_first_sample_and_the_search_costs_only_the_search(monkeypatch):
    after(monkeypatch, run, "prepare", lambda problem: problem.nothing)
    with pytest.warns(UserWarning, match="AttributeError.* the best sample so far stands"):
        assert_valid(sammy_fide.sample(MODEL, workers=1), MODEL)


def test_the_command_then_gives_no_verdict_and_no_file(lamp):
    faulty = "from sammy_fide.solver import run; run.useful_order = lambda rows, *rest: rows[1:]"
    command = [
        sys.executable,
        "-c",
        f"{faulty}; from sammy_fide.cli import main; main()",
        "sample",
        lamp,
        "-o",
        "s.csv",
    ]
    done = subprocess.run(command, cwd=lamp.parent, capture_output=True, text=True, timeout=PATIENCE)
    assert (done.returncode, done.stdout, list(lamp.parent.iterdir())) == (4, "", [lamp])
    assert done.stderr.startswith("internal error: ") and done.stderr.count("\n") == 1
