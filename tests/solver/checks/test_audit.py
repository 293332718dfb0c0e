"""Faults are put into each phase on purpose. None may reach the user as a result."""

import dataclasses
import random
import subprocess
import sys

import numpy as np
import pytest

import sammy_fide
from sammy_fide import Formula, InternalError, Result, Sample
from sammy_fide.model.certificates import ExclusiveInteractions, IndependentFeatures, Refutation
from sammy_fide.model.result import Reuse
from sammy_fide.solver import incumbent, phases
from sammy_fide.solver.bitsets import pack
from sammy_fide.solver.checks import recount
from sammy_fide.solver.checks.audit import Audit
from sammy_fide.solver.checks.posts import PostChecker
from sammy_fide.solver.cnf import Cnf, flatten
from sammy_fide.solver.cover.pairs.universe import PairUniverse
from sammy_fide.solver.faults import FaultError
from sammy_fide.solver.simplify.given_rows import GivenRows
from sammy_fide.solver.simplify.preprocess import preprocess
from sammy_fide.solver.simplify.translation import Translation
from sammy_fide.solver.solve import solve
from sammy_fide.solver.steps import Halt
from sammy_fide.solver.task import Task
from tests.commands import PATIENCE
from tests.solver.faults import (
    MODEL,
    inflated_set,
    missing_pair,
    wrong_row,
)
from tests.solver.generators import hidden_conflict, shaped_formula
from tests.solver.naive import (
    all_concrete,
    assert_valid,
    interactions_of,
    projected,
    solutions,
)
from tests.solver.tuning import first_with


def after(monkeypatch, owner, name, spoil):
    original = getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *given, **options: spoil(original(*given, **options)))


def audit_of(formula, strength):
    return Audit(formula, Cnf(formula.num_variables, 0, flatten(formula), Halt()), strength, 1)


def with_cells(cells, row=0):
    def spoil(sample):
        rows = list(sample)
        rows[row] |= cells
        return Sample.from_configurations(sample.features, rows)

    return spoil


def pairs(*texts):
    return tuple(tuple((f"F{abs(x)}", x > 0) for x in literals) for literals in texts)


PHASE_FAULTS = {
    "a row is lost in ordering": (incumbent, "useful_order", lambda rows: rows[:-1], "uncovered|not in the sample"),
    "a cell is mistranslated": (Translation, "sample", with_cells({"F2": True, "F3": True}), "0 is invalid"),
    "a pair is miscounted": (PairUniverse, "count", lambda count: count + 1, "count of feasible"),
    "the certificate is lost": (incumbent, "as_certificate", lambda _: None, "does not prove"),
    "a member is not feasible": (incumbent, "as_certificate", lambda _: ExclusiveInteractions(pairs((2, 3))), "not in"),
    "members fit together": (
        incumbent,
        "as_certificate",
        lambda _: ExclusiveInteractions(pairs((1,), (5,))),
        "two mem",
    ),
    "features are not independent": (incumbent, "as_certificate", lambda _: IndependentFeatures(("F4", "F7")), "lack"),
    "a feature is unknown": (incumbent, "as_certificate", lambda _: Refutation(6, pairs((9,)), ()), "not concrete"),
    "pins fit together": (incumbent, "as_certificate", lambda _: Refutation(6, (), pairs((1,), (5,))), "two members"),
    "three choices": (incumbent, "as_certificate", lambda _: Refutation(6, pairs((1, 5, 6)), ()), "too long"),
    "a phase has a bug": (phases, "explore", lambda universe: universe[2], "TypeError"),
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
    other = all_concrete(7, [*MODEL.clauses, *wrong] if wrong else MODEL.clauses[1:])

    def faulty(formula, *rest):
        return dataclasses.replace(preprocess(other, *rest), original=preprocess(formula, *rest).original)

    monkeypatch.setattr(phases, "preprocess", faulty)
    with pytest.raises(InternalError, match=r"uncovered|two members" if wrong else "is invalid"):
        command(MODEL)


@pytest.mark.parametrize("seed", range(140))
def test_the_audit_counts_like_brute_force_and_misses_nothing_feasible(seed):
    strength = (2, 1, 3, 4, 3)[seed % 5]
    formula, rng = shaped_formula(seed), random.Random(seed)
    valid = solutions(formula)
    rows = rng.sample(valid, min(len(valid), rng.choice((3, 20, 70))))
    sample = Sample.from_configurations(
        formula.features, [{n: x in row for n, x in formula.features.items()} for row in rows]
    )
    witness = pack(
        np.array([[v + 1 in row for row in rows] for v in range(formula.num_variables)], bool).reshape(-1, len(rows))
    )
    audit, count = audit_of(formula, strength), len(interactions_of(valid, formula, strength))
    if len(interactions_of(rows, formula, strength)) == count and (
        count or projected(rows, formula) == projected(valid, formula)
    ):
        audit.check_complete(sample, witness, None)
        audit.check_result(Result(sample, 1, None, count, count, 0, ()), None, None, None)
    else:
        with pytest.raises(FaultError, match="uncovered"):
            audit.check_complete(sample, witness, None)


def test_equivalent_features_are_counted_once_for_all_their_names(monkeypatch):
    """Two free choices with 500 names each, as clones give them. Pair by pair, the count would be quadratic."""
    size, counted, real = 500, [], recount.PairCounter
    monkeypatch.setattr(recount, "PairCounter", lambda *given: counted.append(len(given[1])) or real(*given))
    clauses = [
        [sign * first, -sign * (first + k)] for first in (1, size + 1) for k in range(1, size) for sign in (1, -1)
    ]
    features = {f"F{v}": v for v in range(1, 2 * size + 1)}
    rows = [{name: row[v > size] for name, v in features.items()} for row in ((0, 0), (0, 1), (1, 0), (1, 1))]
    sample, count = Sample.from_configurations(features, rows), 4 * size * size + 2 * size * (size - 1)
    audit = audited(Formula(2 * size, clauses, features, list(features)), sample)
    audit.check_result(Result(sample, 1, None, count, count, 0, ()), None, None, None)
    assert counted == [4]
    with pytest.raises(FaultError, match="uncovered"):
        audited(Formula(2 * size, clauses[:-1], features, list(features)), sample)


def audited(formula, sample, certificate=None):
    audit = audit_of(formula, 2)
    audit.check_complete(sample, pack(np.zeros((formula.num_variables, len(sample)), bool)), certificate)
    return audit


@pytest.mark.parametrize(
    ("change", "max_size", "complaint"),
    [
        ({"covered_interactions": 3}, None, "count of covered"),
        ({}, 3, "larger than was asked"),
        ({"lower_bound": 5}, None, "exceeds the size"),
        ({"reuse": Reuse(0, (), (), 5)}, None, "exceeds the size"),
    ],
)
def test_the_audit_doubts_each_figure(change, max_size, complaint):
    formula = all_concrete(2)
    result = dataclasses.replace(sammy_fide.sample(formula), certificate=Refutation(9, (), ()))
    audit = audited(formula, result.sample, result.certificate)
    audit.check_result(result, None, None, 4)
    with pytest.raises(FaultError, match=complaint):
        audit.check_result(dataclasses.replace(result, **change), None, None, max_size)


def test_a_later_sample_must_cover_as_much_as_the_first():
    formula = all_concrete(2)
    sample = sammy_fide.sample(formula).sample
    audit, fewer = audited(formula, sample), Sample.from_configurations(sample.features, list(sample)[1:])
    with pytest.raises(FaultError, match="uncovered"):
        audit.check_complete(fewer, pack(np.zeros((2, 3), bool)), None)


def test_two_names_of_one_variable_must_agree():
    rows = [{"A": True, "B": True}, {"A": False, "B": True}]
    with pytest.raises(FaultError, match="two names"):
        audited(Formula(1, [], {"A": 1, "B": -1}, ["A"]), Sample.from_configurations("AB", rows))


def test_a_kept_row_that_gets_lost_on_the_way_in_is_an_internal_error(monkeypatch):
    after(monkeypatch, GivenRows, "partial_rows", lambda rows: rows[::-1].copy())
    kept = Sample.from_configurations(["F1"], [{"F1": True}, {"F1": False}])
    with pytest.raises(InternalError, match="to be kept has changed"):
        sammy_fide.sample(MODEL, workers=1, extend=kept)


@pytest.mark.parametrize("fault", [wrong_row, missing_pair, inflated_set])
def test_what_got_past_the_board_is_still_no_result(fault, monkeypatch):
    def faulty(context, params):
        fault(context.problem, context.board)
        context.problem.cnf.halt.set()
        yield 0.0

    monkeypatch.setattr(PostChecker, "check_sample", PostChecker.columns_of)
    monkeypatch.setattr(PostChecker, "check_exclusive", lambda *given, **options: None)
    monkeypatch.setattr(incumbent, "useful_order", lambda rows, *rest: np.arange(len(rows)))
    with pytest.raises(InternalError):
        solve(MODEL, Task(strategies=first_with("exact", faulty)))


def test_a_bug_between_the_first_sample_and_the_search_costs_only_the_search(monkeypatch):
    after(monkeypatch, PairUniverse, "problem", lambda problem: problem.nothing)
    with pytest.warns(UserWarning, match="AttributeError.* the best sample so far stands"):
        assert_valid(sammy_fide.sample(MODEL, workers=1), MODEL)


def test_the_command_then_gives_no_verdict_and_no_file(lamp):
    faulty = "from sammy_fide.solver import incumbent; incumbent.useful_order = lambda rows, *rest: range(1, len(rows))"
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
