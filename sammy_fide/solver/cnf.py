"""A formula as the solver holds it: flat arrays of literals, where variable v has the literals 2v and 2v + 1."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from sammy_fide.model.formula import Formula
from sammy_fide.solver.bitsets import Matrix, zeros
from sammy_fide.solver.interactions import Interactions
from sammy_fide.solver.kernels.cdcl import Cdcl
from sammy_fide.solver.kernels.propagator import Propagator
from sammy_fide.solver.params import DEFAULT_PARAMS, Params
from sammy_fide.solver.steps import Halt

Clauses = NDArray[np.int32]
"""Flat: each clause's literals, then -1."""

SAMPLE_COPIES = 8  # that a search holds at once, as rows or as columns


@dataclass(frozen=True)
class Cnf:
    """Clauses over variables that are numbered from 0, the concrete ones first. No concrete variable is fixed.

    All of a run's code works on some `Cnf`, so it also carries the run's `halt` and `params`.
    """

    num_variables: int
    num_concrete: int
    clauses: Clauses
    halt: Halt
    params: Params = DEFAULT_PARAMS

    def new_solver(self) -> Cdcl:
        return Cdcl(self.num_variables, self.clauses, self.halt.flag)

    def new_propagator(self) -> Propagator:
        return Propagator(self.num_variables, self.clauses)

    def empty_rows(self, count: int) -> Matrix:
        return zeros(count, 2 * self.num_variables)

    def rows_for(self, interactions: Interactions, solver: Cdcl) -> Matrix:
        """For each interaction, a partial row with all that it propagates.

        The row is empty if that gives a conflict.
        """
        rows = self.empty_rows(len(interactions))
        solver.closures(interactions, rows)
        return rows

    def sample_bytes(self, num_rows: int) -> int:
        """About how much memory a search needs for its samples of this size."""
        return SAMPLE_COPIES * num_rows * self.num_variables // 4


def from_signed(signed: NDArray[np.int32]) -> NDArray[np.int32]:
    """Turn DIMACS literals into the solver's: variable v becomes v - 1, and the 0 that closes a clause becomes -1."""
    return np.where(signed == 0, -1, 2 * (np.abs(signed) - 1) + (signed < 0)).astype(np.int32)


def split(clauses: Clauses) -> Iterator[list[int]]:
    """The flat clauses, one list each."""
    flat, start = clauses.tolist(), 0
    for end in np.flatnonzero(clauses < 0).tolist():
        yield flat[start:end]
        start = end + 1


def flatten(formula: Formula) -> Clauses:
    """The formula's clauses, with the user's variable v as variable v - 1."""
    ends = np.cumsum(np.fromiter(map(len, formula.clauses), np.int64))
    return from_signed(np.insert(np.fromiter(chain.from_iterable(formula.clauses), np.int32), ends, 0))
