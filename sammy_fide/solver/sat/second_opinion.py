"""A short try at proving a refutation wrong: another solver, the true formula, and no sorting of rows or columns."""

import numpy as np

from sammy_fide.solver.arrays import Matrix, from_signed
from sammy_fide.solver.cover.proofs import Refuted
from sammy_fide.solver.kernels.cdcl import Cdcl
from sammy_fide.solver.kernels.sat.encoding import CoverEncoding
from sammy_fide.solver.sat.frame import Frame
from sammy_fide.solver.simplify.cnf import Cnf

# Together a few milliseconds, which settles a question about a dozen features.
MAX_LITERALS = 100_000
TICKS = 500_000


def finds_rows(cnf: Cnf, solver: Cdcl, locks: Matrix, claim: Refuted) -> bool:
    """True if the claim's interactions do fit. False proves nothing."""
    if claim.rows * (len(cnf.clauses) + 7 * len(claim.demanded)) > MAX_LITERALS:
        return False
    frame = Frame(cnf, solver, claim.rows, locks, claim.pinned)
    encoding = CoverEncoding(cnf.new_propagator(), frame.given, cnf.num_variables)
    copies = [encoding.copy_formula(cnf.clauses, r) for r in range(claim.rows)]
    signed = np.concatenate([*copies, encoding.demand(claim.demanded)])
    question = Cdcl(encoding.top, from_signed(signed), cnf.halt.flag)
    return bool(question.allows(np.empty(0, np.int32), TICKS))
