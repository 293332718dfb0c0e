"""What the strategies work on, and the reduction of its universe."""

from dataclasses import dataclass, replace

import numpy as np

from sammy_fide.solver.arrays import Matrix, singles_of
from sammy_fide.solver.kernels.bits import row_sizes, transpose
from sammy_fide.solver.kernels.cover.implications import drop_implied, missing_binaries, undominated_halves
from sammy_fide.solver.simplify.cnf import Cnf

MAX_CLOSURE_VARIABLES = 45_000  # a gigabyte
RULE_TWO_TICKS = 150_000_000


@dataclass(frozen=True)
class Problem:
    """Cover `wanted` with few rows, of which row r must hold the literals of `locks[r]`.

    `wanted` is part of `feasible`, and covering it covers the rest. Propagation in `cnf` refutes every infeasible pair.
    `closure[l]` holds what literal l propagates; it is None where that would take too much memory.
    """

    cnf: Cnf
    feasible: Matrix
    wanted: Matrix
    closure: Matrix | None
    locks: Matrix


def prepare(cnf: Cnf, feasible: Matrix) -> Problem:
    """Learn the binary clauses for infeasible pairs, then drop the pairs that others imply."""
    solver = cnf.new_solver()
    cnf = replace(cnf, clauses=np.concatenate([cnf.clauses, missing_binaries(solver, feasible)]))
    weakest_first = np.argsort(-row_sizes(feasible), kind="stable")  # a literal has fewer partners than what it implies
    wanted: Matrix = undominated_halves(feasible, np.argsort(weakest_first))
    wanted &= transpose(wanted, len(wanted))
    drop_implied(solver, wanted, feasible, weakest_first[::-1].copy(), RULE_TWO_TICKS)
    closure = None
    if cnf.num_variables <= MAX_CLOSURE_VARIABLES:
        closure = cnf.rows_for(singles_of(2 * cnf.num_variables), solver)
    return Problem(cnf, feasible, wanted, closure, cnf.empty_rows(0))
