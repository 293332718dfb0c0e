"""The checks on what a strategy posts to the board. They raise FaultError, so that nothing wrong gets there."""

import numpy as np

from sammy_fide.solver.bitsets import Matrix, literals_of, negations, row_sizes, transpose, unpack
from sammy_fide.solver.checks.rows_and_proofs import ProofChecker, check_clauses
from sammy_fide.solver.cnf import from_signed
from sammy_fide.solver.cover.universe import Universe
from sammy_fide.solver.faults import require
from sammy_fide.solver.interactions import Interactions
from sammy_fide.solver.kernels.cdcl import Cdcl
from sammy_fide.solver.kernels.cover.counts import cover_counts
from sammy_fide.solver.kernels.sat.encoding import CoverEncoding
from sammy_fide.solver.proofs import Counted, Proof, Refuted, Summed
from sammy_fide.solver.sat.cover_model import FixedRows
from sammy_fide.solver.steps import NO_LIMIT


class PostChecker:
    """Checks posts for the task of covering the universe with rows of which row r holds `locks[r]`. Thread-safe."""

    def __init__(self, universe: Universe, locks: Matrix | None = None) -> None:
        self.universe, self._cnf = universe, universe.cnf
        self.locks = self._cnf.empty_rows(0) if locks is None else locks
        self._proofs = ProofChecker(self._cnf, np.ones(2 * self._cnf.num_concrete, np.bool_), universe.strength)

    def columns_of(self, rows: Matrix) -> Matrix:
        return transpose(rows, 2 * self._cnf.num_variables)

    def check_rows(self, rows: Matrix) -> Matrix:
        """Check that the rows are valid configurations and hold their locks. Returns their columns."""
        size, locks = self._cnf.num_variables, self.locks
        require(rows.shape[1:] == locks.shape[1:] and len(rows) >= max(1, len(locks)), "configurations are missing")
        columns = self.columns_of(rows)
        whole = (row_sizes(rows) == size).all() and row_sizes(columns).sum() == len(rows) * size
        require(whole and not (rows & negations(rows)).any(), "a configuration gives a feature no value, or both")
        check_clauses(self._cnf, columns)
        require(not (locks & ~rows[: len(locks)]).any(), "a configuration that was to be kept has changed")
        return columns

    def check_sample(self, rows: Matrix) -> Matrix:
        """`check_rows`, and that the rows cover every feasible interaction, not only the strategies' reduced set."""
        columns = self.check_rows(rows)
        require(self.universe.is_covered_by(rows, columns), "the sample leaves a feasible interaction uncovered")
        return columns

    def check_exclusive(self, members: Interactions, columns: Matrix, accepted: Interactions) -> None:
        """Check that each member needs a row of its own, and none of the locked rows.

        `accepted` is known to be such a set.
        """
        self._check_outside_locks(self._proofs.check_exclusive(members, columns, accepted))

    def check_proof(self, proof: Proof, columns: Matrix, size: int, accepted: Interactions) -> None:
        """Check a proof of any kind, on a complete sample with these columns.

        To repeat a refutation would double the run. So this checks that the SAT layer gave the answer, that the
        question was sound, and that a short try by another solver does not contradict it.
        """
        require(_is_issued(proof), "no SAT solver gave this refutation")
        self._proofs.check(proof, columns, size, accepted)
        if isinstance(proof, Refuted):
            require(proof.locked in (0, len(self.locks)), "the refutation assumes other kept configurations")
            if proof.locked:
                self._check_outside_locks(proof.pinned)
            require(not self._finds_rows(proof), f"the refuted interactions do fit in {proof.rows} configurations")

    def _finds_rows(self, claim: Refuted) -> bool:
        """A second opinion: a short search, by another solver and with no symmetry broken, for rows that do fit.

        A False proves nothing.
        """
        cnf = self._cnf
        if claim.rows * (len(cnf.clauses) + 7 * len(claim.demanded)) > cnf.params.second_opinion_literals:
            return False
        fixed = FixedRows(cnf, self._proofs.solver(), claim.rows, self.locks[: claim.locked], claim.pinned)
        encoding = CoverEncoding(cnf.new_propagator(), fixed.given, cnf.num_variables)
        copies = [encoding.copy_formula(cnf.clauses, r) for r in range(claim.rows)]
        clauses = from_signed(np.concatenate([*copies, encoding.demand(claim.demanded)]))
        return bool(Cdcl(encoding.top, clauses, cnf.halt.flag).allows(clauses[:0], cnf.params.second_opinion_ticks))

    def _check_outside_locks(self, members: Interactions) -> None:
        """Check that no locked row can hold a member.

        Most members contradict a literal of each lock, which needs no search.
        """
        if not len(self.locks):
            return
        allowing = transpose(~negations(self.locks), 2 * self._cnf.num_concrete)
        for member in members[cover_counts(members, allowing, 1) > 0]:
            for lock in self.locks[unpack(np.bitwise_and.reduce(allowing[member]), len(self.locks))]:
                fits = self._proofs.solver().allows(np.concatenate([member, literals_of(lock)]), NO_LIMIT)
                require(not fits, "a kept configuration can hold a member of the exclusive set")


def _is_issued(proof: Proof | None, *, nested: bool = False) -> bool:
    """Whether every SAT answer within the proof came from the SAT layer. One within a sum must assume no locks."""
    if isinstance(proof, Summed):
        return all(_is_issued(summand.proof, nested=True) for summand in proof.summands)
    if isinstance(proof, Counted):
        return proof.limit.is_issued
    return not isinstance(proof, Refuted) or (proof.is_issued and not (nested and proof.locked))
