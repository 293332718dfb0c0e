"""A small model, and wrong things that a strategy might post about it."""

import numpy as np

from sammy_fide import Sample
from sammy_fide.solver.bitsets import pack, unpack
from sammy_fide.solver.interactions import NO_PAIRS, without
from sammy_fide.solver.proofs import Exclusive, Independent, Refuted, Summand, Summed
from tests.solver.generators import hidden_conflict
from tests.solver.naive import (
    all_concrete,
)

MODEL = all_concrete(7, [[-2, 1], [-3, 1], [-2, -3], [4, 5, 6], *hidden_conflict(4, 7, 5, 2)])
KEPT = Sample.from_configurations(["F1", "F4", "F5"], [{"F1": True, "F4": True}, {"F5": False}])


def changed_row(rows, r, literals):
    """With these literals set in row r, and their negations cleared."""
    table = unpack(rows, 64 * rows.shape[1]).copy()
    table[r, np.array(literals) ^ 1], table[r, literals] = False, True
    return pack(table)


def everything(problem):
    """Of the goal, in an order in which the first few do not exclude each other."""
    interactions = problem.goal.uncovered(problem.cnf.empty_rows(0), 1 << 30, np.random.default_rng(0))
    return interactions[np.lexsort(interactions.T)]


def wrong_row(problem, board):
    clause = problem.cnf.clauses[: np.argmin(problem.cnf.clauses)]
    board.post_sample(changed_row(board.rows, -1, clause ^ 1))


def undecided_row(problem, board):
    board.post_sample(np.concatenate([board.rows[:-1], problem.cnf.empty_rows(1)]))


def contradictory_row(problem, board):
    """As many literals as variables, but both of one and none of another."""
    table = unpack(board.rows, 64 * board.rows.shape[1]).copy()
    table[-1, 10:14] = True, True, False, False
    board.post_sample(pack(table))


def missing_pair(problem, board):
    board.post_sample(board.rows[: max(1, board.bound - 1)])


def inflated_set(problem, board):
    """The first that it adds is in a row of the sample with a member."""
    extra, table = without(everything(problem), board.exclusive), unpack(board.rows, 64 * board.rows.shape[1])
    taken = table[table[:, board.exclusive].all(axis=2).any(axis=1)]
    extra = extra[np.argsort(~taken[:, extra].all(axis=2).any(axis=0), kind="stable")]
    board.post_exclusive(np.concatenate([board.exclusive, extra])[: board.size - board.reserved])


def inflated_clique(problem, board):
    board.post_proof(Exclusive(everything(problem)[: board.size]))


def inflated_independence(problem, board):
    board.post_proof(Independent(np.arange(problem.cnf.num_concrete, dtype=np.int32).repeat(board.bound)))


def made_up_refutation(problem, board):
    board.post_proof(Refuted(board.size - 1, everything(problem), NO_PAIRS))


def inflated_sum(problem, board):
    """Its contexts do exclude each other, but one part's members do not."""
    members = Exclusive(
        np.arange(2 * problem.cnf.num_concrete, dtype=np.int32).repeat(2)[: board.size - 1, None].copy()
    )
    board.post_proof(Summed((Summand(np.array([0], np.int32), members), Summand(np.array([1], np.int32), None))))


FAULTS = [
    wrong_row,
    undecided_row,
    missing_pair,
    inflated_set,
    inflated_clique,
    inflated_independence,
    made_up_refutation,
]
