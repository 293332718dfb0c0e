"""Bounds by counting: found from the clauses, true by enumeration, and turned away if made up."""

import random
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

import sammy_fide
from sammy_fide.model.encoding.circuit import Circuit
from sammy_fide.solver.bounds import capacity
from sammy_fide.solver.bounds.capacity import count_capacity
from sammy_fide.solver.faults import FaultError
from sammy_fide.solver.improve.local_search import LocalSearch, LocalSearchParams
from sammy_fide.solver.proofs import Counted, Limit
from sammy_fide.solver.sat.cardinality import NoLimit, prove_limit
from sammy_fide.solver.solve import solve
from sammy_fide.solver.steps import finish
from sammy_fide.solver.task import Task
from tests.commands import PATIENCE
from tests.solver.driving import bare_board, work
from tests.solver.generators import alternatives, shaped_formula
from tests.solver.naive import all_concrete, minimum_size, models, prepared


def choose(least, most, size, *, children=0, more=()):
    """Variable 1 is the root, the members follow, and then a child for each of the first members."""
    circuit, members = Circuit(1 + size + children), range(2, 2 + size)
    circuit.clauses += [[1], *([-(member + size), member] for member in members[:children]), *more]
    circuit.at_most(most, members)
    circuit.at_most(size - least, [-member for member in members])
    return replace(all_concrete(1 + size + children), num_variables=circuit.num_variables, clauses=circuit.clauses)


def counted(formula, strength=2):
    problem, board = prepared(formula, 0, strength)
    work(count_capacity, problem, board, 1000)
    return board


@pytest.mark.parametrize(
    ("formula", "strength", "bound"),
    [
        (choose(3, 5, 60), 2, 180),
        (choose(3, 5, 60), 1, 12),
        (choose(0, 4, 14), 3, 91),
        (choose(27, 30, 30), 2, 150),
        (choose(1, 4, 25, children=10), 2, 50),
        (choose(0, 3, 13, more=[[-2, -3], [-2, -4], [-3, -4]]), 2, 25),
    ],
)
def test_a_cardinality_group_gets_the_bound_of_a_covering_design(formula, strength, bound):
    board = counted(formula, strength)
    assert isinstance(board.proof, Counted) and board.bound == bound


def test_a_steiner_system_is_found_proven_and_verified():
    formula = choose(0, 3, 13)
    result = solve(formula, Task(time_limit=PATIENCE))
    assert len(result.sample) == result.lower_bound == 26 and result.certificate.kind == "capacity"
    assert sammy_fide.verify(formula, result.sample, report=result).ok


@pytest.mark.parametrize("seed", range(12))
def test_with_any_constraints_the_bound_is_true(seed):
    rng = random.Random(seed)
    more = [[rng.choice((v, -v)) for v in rng.sample(range(2, 8), rng.randint(2, 3))] for _ in range(seed % 3)]
    formula = choose(seed % 2, 2 + seed % 2, 6, more=more)
    assert counted(formula).bound <= minimum_size(formula)


def test_a_limit_that_is_guessed_too_low_is_raised(monkeypatch):
    members = np.arange(0, 40, 2, dtype=np.int32)
    monkeypatch.setattr(capacity._GroupFinder, "groups", lambda *_: iter([(members, 3)]))
    assert counted(choose(0, 4, 20)).proof.limit.most == 4


@pytest.mark.parametrize("seed", range(28))
def test_a_limit_is_proven_just_if_it_holds(seed):
    cnf, rng = (prepared(shaped_formula(seed)) or prepared(choose(1, 2, 4)))[0].cnf, np.random.default_rng(seed)
    literals = (2 * np.arange(cnf.num_concrete) + rng.integers(2, size=cnf.num_concrete)).astype(np.int32)
    largest = max(len(row.intersection(literals.tolist())) for row in models(cnf))
    for most in range(1, len(literals)):
        outcome = finish(prove_limit(cnf, literals, most, PATIENCE), cnf.halt)
        assert outcome is NoLimit.EXCEEDED if most < largest else outcome.is_issued
    assert finish(prove_limit(cnf, literals, 1, 0), cnf.halt) is NoLimit.UNDECIDED


def test_the_board_turns_false_counts_away():
    first = counted(choose(0, 3, 9))
    true, board = first.proof, bare_board(first, np.concatenate([first.rows] * 4))
    literals = true.limit.literals
    forgeries = {
        "no SAT solver": replace(true, limit=replace(true.limit)),
        "too high": replace(true, bound=true.bound + 1),
        "exceeds": replace(true, limit=Limit(literals, 2).issue()),
        "malformed": replace(true, length=3),
        "are malformed": replace(true, limit=Limit(np.concatenate([literals, literals[:1]]), 6).issue()),
    }
    for complaint, forgery in forgeries.items():
        with pytest.raises(FaultError, match=complaint):
            board.post_proof(forgery)
    board.post_proof(true)
    assert board.bound == len(list(combinations(range(9), 2))) // 3


@pytest.mark.parametrize(("formula", "is_wide"), [(choose(3, 5, 40), True), (alternatives(12, 11, 11, 9), False)])
def test_a_walk_rates_many_rows_just_where_mending_decides_the_cost(formula, is_wide):
    problem, board = prepared(formula)
    walk = LocalSearch(problem, np.random.default_rng(0), LocalSearchParams()).start(
        problem.wanted, board.rows, problem.locks
    )
    while walk.steps < 20_000:
        if walk.run(100_000):
            walk.drop_cheapest_row()
    assert walk.breadth > 32 if is_wide else walk.breadth < 12
