"""What the rows of a SAT question hold before the solver is asked."""

from sammy_fide.solver.arrays import Interactions, Matrix
from sammy_fide.solver.kernels.cdcl import Cdcl
from sammy_fide.solver.simplify.cnf import Cnf


class Frame:
    """The first rows hold `locks`, the next ones what one of `pinned` propagates, and the rest nothing.

    This loses no sample if each pinned one needs a row of its own that is not locked: those rows can be moved there.
    """

    def __init__(self, cnf: Cnf, solver: Cdcl, num_rows: int, locks: Matrix, pinned: Interactions) -> None:
        assert len(locks) + len(pinned) <= num_rows, "more rows are given than there are"
        self.locked, self.pinned = len(locks), pinned.copy()
        self.given = cnf.empty_rows(num_rows)
        self.given[: len(locks)] = locks
        self.given[len(locks) : len(locks) + len(pinned)] = cnf.rows_for(pinned, solver)
