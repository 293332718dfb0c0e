"""Refutations for models with many interchangeable features.

With a dozen optional siblings, "these pairs do not fit in so many rows" is a counting argument that a SAT solver
repeats for every order of the siblings. So the formula is relaxed to its infeasible pairs. There it is easy to find
*twins*, literals that can swap places without changing anything, and to demand that their columns are sorted. The
relaxation allows every valid configuration, so what does not fit under it does not fit in the model.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from sammy_fide.solver.bitsets import unpack
from sammy_fide.solver.cnf import Cnf
from sammy_fide.solver.cover.pairs.problem import PairProblem
from sammy_fide.solver.interactions import Literals, Pairs
from sammy_fide.solver.portfolio.strategy import Context
from sammy_fide.solver.proofs import Refuted
from sammy_fide.solver.sat.backends import Backends
from sammy_fide.solver.sat.cover_model import CoverModel, FixedRows
from sammy_fide.solver.sat.engine import CADICAL
from sammy_fide.solver.sat.question import Attempt, unless_stale
from sammy_fide.solver.steps import Steps


@dataclass(frozen=True)
class TwinsParams:
    first_allowance: float = 4.0  # nominal seconds for a question
    growth: float = 1.5  # of the allowance, after each question that stays open
    max_variables: int = 200  # twins are found in a dense table, and the verifier looks for them among up to 250
    max_cells: int = 200_000  # pairs times rows, all of which are demanded at once


def refute_with_twins(context: Context[PairProblem], params: TwinsParams) -> Steps:
    problem, board, backends = context.problem, context.board, context.backends
    if problem.cnf.num_concrete > params.max_variables or len(problem.locks):
        return
    feasible = unpack(problem.feasible, len(problem.feasible))
    wanted = unpack(problem.wanted, len(feasible))
    a, b = np.nonzero(np.triu(~feasible, 1))
    clauses = np.stack([a ^ 1, b ^ 1, np.full_like(a, -1)], axis=1)[a != b ^ 1].ravel().astype(np.int32)
    relaxed = replace(problem.cnf, num_variables=problem.cnf.num_concrete, clauses=clauses)
    allowance = params.first_allowance
    while not board.solved:
        num_rows, pinned = board.bound, board.exclusive
        twins = find_twins(feasible, pinned.ravel() >> 1)
        pairs = _with_orbits(wanted, twins)
        if not twins or len(pairs) * num_rows > params.max_cells:
            return
        is_stale = board.staleness(num_rows, pinned)
        if len(pinned) <= num_rows:
            attempt = _decide(relaxed, Refuted(num_rows, pairs, pinned), twins, allowance, backends, is_stale)
            outcome = yield from unless_stale(attempt, is_stale)
            if isinstance(outcome, Refuted):
                board.post_proof(outcome)
            elif outcome is not None:
                return  # the relaxation fits, in this many rows and so in any more
            elif not is_stale():
                allowance *= params.growth  # and by now other pins, which may be luckier
        yield 0.0


def _decide(
    cnf: Cnf, claim: Refuted, twins: list[Literals], allowance: float, backends: Backends, is_stale: Callable[[], bool]
) -> Attempt:
    """Ask SAT whether the claim's interactions fit in its rows, with the columns of each class of twins sorted."""
    fixed_rows = FixedRows(cnf, cnf.new_solver(), claim.rows, cnf.empty_rows(0), claim.pinned)
    with backends.open(CADICAL, is_stale) as call:
        model = CoverModel(cnf, cnf.new_propagator(), fixed_rows, call, backends.slice_seconds)
        yield from model.load()
        yield from model.demand(claim.demanded)
        model.break_symmetry(twins)
        return (yield from model.solve(allowance))


def find_twins(feasible: NDArray[np.bool_], excluded: NDArray[np.int32]) -> list[Literals]:
    """The classes of twins in this table of feasible pairs, largest first, without the `excluded` variables."""
    partners = feasible.sum(axis=1).tolist()
    classes: dict[tuple[int, int], list[list[int]]] = {}

    def can_swap(a: int, b: int) -> bool:
        image = np.arange(len(feasible))
        image[[a, a ^ 1, b, b ^ 1]] = b, b ^ 1, a, a ^ 1
        return bool((feasible[[a, a ^ 1]] == feasible[[b, b ^ 1]][:, image]).all())

    for variable in np.setdiff1d(np.arange(len(feasible) // 2), excluded).tolist():
        literal = 2 * variable + (partners[2 * variable] > partners[2 * variable + 1])
        alike = classes.setdefault((partners[literal], partners[literal ^ 1]), [])
        if members := next((members for members in alike if can_swap(members[0], literal)), None):
            members.append(literal)
        else:
            alike.append([literal])
    found = [np.array(members, np.int32) for alike in classes.values() for members in alike if len(members) > 1]
    return sorted(found, key=len, reverse=True)


def _with_orbits(wanted: NDArray[np.bool_], twins: list[Literals]) -> Pairs:
    """The wanted pairs, and every pair that swapping twins makes of one, so that the demand is symmetric too."""
    label = np.arange(len(wanted))
    for members in twins:
        label[members], label[members ^ 1] = members[0], members[0] ^ 1
    kinds = np.zeros_like(wanted)
    a, b = np.nonzero(wanted)
    kinds[label[a], label[b]] = True
    pairs = np.argwhere(kinds[label][:, label]).astype(np.int32, order="C")
    return pairs[pairs[:, 0] >> 1 < pairs[:, 1] >> 1]
