"""The preprocessed formula."""

from dataclasses import dataclass

from sammy_fide.solver.arrays import Clauses, Interactions, Matrix
from sammy_fide.solver.kernels.bits import zeros
from sammy_fide.solver.kernels.cdcl import Cdcl
from sammy_fide.solver.kernels.propagator import Propagator
from sammy_fide.solver.steps import Halt


@dataclass(frozen=True)
class Cnf:
    """Variables are numbered from 0, the concrete ones first. No concrete variable is fixed."""

    num_variables: int
    num_concrete: int
    clauses: Clauses
    halt: Halt

    def new_solver(self) -> Cdcl:
        return Cdcl(self.num_variables, self.clauses, self.halt.flag)

    def new_propagator(self) -> Propagator:
        return Propagator(self.num_variables, self.clauses)

    def empty_rows(self, count: int) -> Matrix:
        rows: Matrix = zeros(count, 2 * self.num_variables)
        return rows

    def rows_for(self, interactions: Interactions, solver: Cdcl) -> Matrix:
        """A partial row for each feasible interaction: what it propagates."""
        rows = self.empty_rows(len(interactions))
        solver.closures(interactions, rows)
        return rows
