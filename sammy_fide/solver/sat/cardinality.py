"""The SAT question: can a valid configuration hold more than so many of these literals?"""

from collections.abc import Generator
from dataclasses import replace
from enum import Enum, auto

import numpy as np

from sammy_fide.solver.cnf import Cnf
from sammy_fide.solver.interactions import Literals
from sammy_fide.solver.proofs import Limit
from sammy_fide.solver.steps import SLICE, TICK


class NoLimit(Enum):
    EXCEEDED = auto()  # by a valid configuration
    UNDECIDED = auto()  # within the allowance


def prove_limit(cnf: Cnf, literals: Literals, most: int, allowance: float) -> Generator[float, None, Limit | NoLimit]:
    """Return the `Limit` if no valid configuration holds more than `most` of the literals, or else a `NoLimit`."""
    clauses, num_variables = _more_than(most, literals.tolist(), cnf.num_variables)
    flat = np.array([literal for clause in clauses for literal in (*clause, -1)], np.int32)
    solver = replace(cnf, num_variables=num_variables, clauses=np.concatenate([cnf.clauses, flat])).new_solver()
    while solver.ticks * TICK < allowance:
        before = solver.ticks
        answer = solver.allows(literals[:0], before + SLICE)
        yield (solver.ticks - before) * TICK
        if answer is not None:
            return NoLimit.EXCEEDED if answer else Limit(literals, most).issue()
    return NoLimit.UNDECIDED


def _more_than(most: int, literals: list[int], num_variables: int) -> tuple[list[list[int]], int]:
    """Clauses that demand more than `most` of the literals, and the new number of variables.

    They form a sequential counter: after each literal, the j-th new variable implies that more than j so far are true.
    """
    clauses: list[list[int]] = []
    before: list[int] = []
    for literal in literals:
        after = [2 * (num_variables + j) for j in range(min(most, len(before)) + 1)]
        num_variables += len(after)
        for j, reached in enumerate(after):
            clauses.append([reached ^ 1, literal, *before[j : j + 1]])
            clauses += [[reached ^ 1, before[j - 1]]] if j else []
        before = after
    return [*clauses, before[most:]], num_variables
