"""A short try at showing a refutation wrong, with another solver, the full formula, and no breaking of symmetry."""

import numpy as np

from sammy_fide.solver.bitsets import Matrix
from sammy_fide.solver.cnf import Cnf, from_signed
from sammy_fide.solver.kernels.cdcl import Cdcl
from sammy_fide.solver.kernels.sat.encoding import CoverEncoding
from sammy_fide.solver.proofs import Refuted
from sammy_fide.solver.sat.cover_model import FixedRows


def finds_rows(cnf: Cnf, solver: Cdcl, locks: Matrix, claim: Refuted) -> bool:
    """Whether rows were found that hold what `claim` says no rows can. A False proves nothing."""
    if claim.rows * (len(cnf.clauses) + 7 * len(claim.demanded)) > cnf.params.second_opinion_literals:
        return False
    fixed_rows = FixedRows(cnf, solver, claim.rows, locks, claim.pinned)
    encoding = CoverEncoding(cnf.new_propagator(), fixed_rows.given, cnf.num_variables)
    copies = [encoding.copy_formula(cnf.clauses, r) for r in range(claim.rows)]
    signed = np.concatenate([*copies, encoding.demand(claim.demanded)])
    question = Cdcl(encoding.top, from_signed(signed), cnf.halt.flag)
    return bool(question.allows(np.empty(0, np.int32), cnf.params.second_opinion_ticks))
