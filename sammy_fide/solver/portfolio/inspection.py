"""What stands between a strategy and the board: a strategy may be wrong, and the board may not."""

import numpy as np

from sammy_fide.solver.arrays import Interactions, Matrix, literals_of, negations, unpack
from sammy_fide.solver.cover.proofs import Counted, Proof, Refuted, Summed
from sammy_fide.solver.cover.universe import Universe
from sammy_fide.solver.kernels.bits import row_sizes, transpose
from sammy_fide.solver.kernels.cover.counts import cover_counts
from sammy_fide.solver.portfolio.checks import ProofChecker, check_clauses, require
from sammy_fide.solver.sat.second_opinion import finds_rows
from sammy_fide.solver.steps import NO_LIMIT


class Inspector:
    """Judges posts on the task of covering the universe with rows of which row r holds `locks[r]`. Thread-safe."""

    def __init__(self, universe: Universe, locks: Matrix | None = None) -> None:
        self.universe, self._cnf = universe, universe.cnf
        self.locks = self._cnf.empty_rows(0) if locks is None else locks
        self._proofs = ProofChecker(self._cnf, np.ones(2 * self._cnf.num_concrete, np.bool_), universe.strength)

    def columns_of(self, rows: Matrix) -> Matrix:
        columns: Matrix = transpose(rows, 2 * self._cnf.num_variables)
        return columns

    def check_rows(self, rows: Matrix) -> Matrix:
        """The rows are valid and keep their locks. Returns their columns."""
        size, locks = self._cnf.num_variables, self.locks
        require(rows.shape[1:] == locks.shape[1:] and len(rows) >= max(1, len(locks)), "configurations are missing")
        columns = self.columns_of(rows)
        whole = (row_sizes(rows) == size).all() and row_sizes(columns).sum() == len(rows) * size
        require(whole and not (rows & negations(rows)).any(), "a configuration gives a feature no value, or both")
        check_clauses(self._cnf, columns)
        require(not (locks & ~rows[: len(locks)]).any(), "a configuration that was to be kept has changed")
        return columns

    def check_sample(self, rows: Matrix) -> Matrix:
        """Like `check_rows`, and they cover every feasible interaction, not just those that strategies want."""
        columns = self.check_rows(rows)
        require(self.universe.is_covered_by(rows, columns), "the sample leaves a feasible interaction uncovered")
        return columns

    def check_exclusive(self, members: Interactions, columns: Matrix, accepted: Interactions) -> None:
        """Each needs a row of its own, which is none of the locked ones. So do those of `accepted`."""
        self._check_outside_locks(self._proofs.check_exclusive(members, columns, accepted))

    def check_proof(self, proof: Proof, columns: Matrix, size: int, accepted: Interactions) -> None:
        """To repeat a refutation would double the run. So: the SAT layer gave this answer, and to a sound question."""
        require(_is_issued(proof), "no SAT solver gave this refutation")
        self._proofs.check(proof, columns, size, accepted)
        if isinstance(proof, Refuted):
            require(proof.locked in (0, len(self.locks)), "the refutation assumes other kept configurations")
            if proof.locked:
                self._check_outside_locks(proof.pinned)
            fit = finds_rows(self._cnf, self._proofs.solver(), self.locks[: proof.locked], proof)
            require(not fit, f"the refuted interactions do fit in {proof.rows} configurations")

    def _check_outside_locks(self, members: Interactions) -> None:
        """Strategies choose members that contradict a literal of each lock, so a search is seldom needed."""
        if not len(self.locks):
            return
        allowing = transpose(~negations(self.locks), 2 * self._cnf.num_concrete)
        for member in members[cover_counts(members, allowing, 1) > 0]:
            for lock in self.locks[unpack(np.bitwise_and.reduce(allowing[member]), len(self.locks))]:
                fits = self._proofs.solver().allows(np.concatenate([member, literals_of(lock)]), NO_LIMIT)
                require(not fits, "a kept configuration can hold a member of the exclusive set")


def _is_issued(proof: Proof | None, *, nested: bool = False) -> bool:
    if isinstance(proof, Summed):
        return all(_is_issued(share.proof, nested=True) for share in proof.shares)
    if isinstance(proof, Counted):
        return proof.limit.is_issued
    return not isinstance(proof, Refuted) or (proof.is_issued and not (nested and proof.locked))
