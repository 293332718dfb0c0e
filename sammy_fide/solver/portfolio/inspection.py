"""The checks that stand between a strategy and the board: a strategy may be wrong, and the board may not.

The functions work on any formula, so `audit` uses them once more on the user's own.
"""

import threading

import numpy as np
from numpy.typing import NDArray

from sammy_fide.solver.arrays import Literals, Matrix, Pairs, has_repeats, keys, literals_of, negations, pack, unpack
from sammy_fide.solver.cover.pairs.coverage import count_pairs, remove_covered
from sammy_fide.solver.cover.proofs import Exclusive, Independent, Proof, Refuted
from sammy_fide.solver.kernels.bits import row_sizes, transpose
from sammy_fide.solver.kernels.cdcl import Cdcl
from sammy_fide.solver.kernels.cover.counts import cover_counts
from sammy_fide.solver.kernels.portfolio.inspection import compatible_members, invalid_row
from sammy_fide.solver.sat.second_opinion import finds_rows
from sammy_fide.solver.simplify.cnf import Cnf
from sammy_fide.solver.steps import NO_LIMIT

LINES_PER_CHUNK = 1024


class FaultError(Exception):
    """A sample or a proof is wrong. The message says how."""


def require(condition: object, complaint: str) -> None:
    if not condition:
        raise FaultError(complaint)


def check_clauses(cnf: Cnf, columns: Matrix) -> None:
    """The rows, which give each variable one value, are valid configurations."""
    row = invalid_row(cnf.clauses, columns)
    require(row < 0, f"configuration {row} is invalid")


def check_occurrence(pairs: Pairs, columns: Matrix, num_literals: int) -> None:
    """Some valid row holds each pair, so it is feasible. Its literals are among the first `num_literals`."""
    require(((pairs >= 0) & (pairs < num_literals)).all(), "the proof uses a feature that is not concrete")
    require(cover_counts(pairs, columns, 1).all(), "an interaction of the proof is not in the sample")


def is_among(pairs: Pairs, others: Pairs) -> NDArray[np.bool_]:
    wanted, known = keys(pairs), np.sort(keys(others))
    return np.searchsorted(known, wanted, "right") > np.searchsorted(known, wanted)


def check_exclusion(pairs: Pairs, solver: Cdcl, settled: NDArray[np.bool_]) -> None:
    """No valid configuration holds two of these feasible pairs. That is already known of the `settled` ones."""
    require(not has_repeats(keys(pairs)), "the exclusive set has a member twice")
    if not settled.all():
        literals, members = np.unique(np.concatenate([pairs[settled], pairs[~settled]]), return_inverse=True)
        clash = compatible_members(solver, literals, members.reshape(pairs.shape).astype(np.int32), int(settled.sum()))
        require(clash is None, "one configuration can hold two members of the exclusive set")


class Inspector:
    """Judges posts on the task of covering `feasible` with rows of which row r holds `locks[r]`. Thread-safe."""

    def __init__(self, cnf: Cnf, feasible: Matrix, locks: Matrix | None = None) -> None:
        self.locks = cnf.empty_rows(0) if locks is None else locks
        self._cnf, self._feasible = cnf, feasible
        self._own = threading.local()

    def columns_of(self, rows: Matrix) -> Matrix:
        columns: Matrix = transpose(rows, 2 * self._cnf.num_variables)
        return columns

    def check_rows(self, rows: Matrix) -> Matrix:
        """The rows are valid and keep their locks. Returns their columns."""
        cnf, locks = self._cnf, self.locks
        require(rows.shape[1:] == locks.shape[1:] and len(rows) >= max(1, len(locks)), "configurations are missing")
        columns = self.columns_of(rows)
        whole = (row_sizes(rows) == cnf.num_variables).all() and row_sizes(columns).sum() == len(
            rows
        ) * cnf.num_variables
        require(whole and not (rows & negations(rows)).any(), "a configuration gives a feature no value, or both")
        check_clauses(cnf, columns)
        require(not (locks & ~rows[: len(locks)]).any(), "a configuration that was to be kept has changed")
        return columns

    def check_sample(self, rows: Matrix) -> Matrix:
        """Like `check_rows`, and they cover every feasible pair: all of them, not just those that strategies want."""
        columns = self.check_rows(rows)
        require(columns[: len(self._feasible)].any(axis=1).all(), "a feature lacks one of its values")
        missing = self._feasible.copy()
        remove_covered(missing, rows, columns)
        if missing.any():
            raise FaultError(f"the sample leaves {count_pairs(missing):,} of the pairs uncovered")
        return columns

    def check_exclusive(self, pairs: Pairs, columns: Matrix, accepted: Pairs, *, unlocked: bool) -> None:
        """Each needs a row of its own, which if `unlocked` is none of the locked ones. So do those of `accepted`.

        `columns` are those of a valid sample. Only what is new since `accepted` is looked at.
        """
        settled = is_among(pairs, accepted)
        check_occurrence(pairs[~settled], columns, len(self._feasible))
        check_exclusion(pairs, self._solver(), settled)
        if unlocked and len(self.locks) and not settled.all():
            self._check_outside_locks(pairs[~settled])

    def check_proof(self, proof: Proof, columns: Matrix, accepted: Pairs) -> None:
        match proof:
            case Exclusive(pairs):
                self.check_exclusive(pairs, columns, accepted, unlocked=False)
            case Independent(variables):
                self._check_independence(variables)
            case Refuted():
                self._check_refutation(proof, columns, accepted)

    def _solver(self) -> Cdcl:
        if not hasattr(self._own, "solver"):
            self._own.solver = self._cnf.new_solver()
        solver: Cdcl = self._own.solver
        return solver

    def _check_outside_locks(self, pairs: Pairs) -> None:
        """Strategies choose pairs that contradict a literal of each lock, so a search is seldom needed."""
        allowing = transpose(~negations(self.locks), len(self._feasible))
        for pair in pairs[cover_counts(pairs, allowing, 1) > 0]:
            for lock in self.locks[unpack(allowing[pair[0]] & allowing[pair[1]], len(self.locks))]:
                fits = self._solver().allows(np.concatenate([pair, literals_of(lock)]), NO_LIMIT)
                require(not fits, "a kept configuration can hold a member of the exclusive set")

    def _check_independence(self, variables: Literals) -> None:
        size = len(self._feasible)
        inside = ((variables >= 0) & (2 * variables < size)).all()
        require(inside and len(variables) >= 2 and not has_repeats(variables), "the independent features are malformed")
        chosen = np.zeros(size, np.bool_)
        chosen[2 * variables] = chosen[2 * variables + 1] = True
        literals, mask = np.flatnonzero(chosen), pack(chosen[None])
        for at in range(0, len(literals), LINES_PER_CHUNK):
            partners = row_sizes(self._feasible[literals[at : at + LINES_PER_CHUNK]] & mask)
            require((partners == len(literals) - 2).all(), "two of the independent features lack a combination")

    def _check_refutation(self, proof: Refuted, columns: Matrix, accepted: Pairs) -> None:
        """To repeat the search would double the run. So: the SAT layer gave this answer, and to a sound question."""
        require(proof.is_issued, "no SAT solver gave this refutation")
        require(proof.locked in (0, len(self.locks)), "the refutation assumes other kept configurations")
        check_occurrence(proof.pairs, columns, len(self._feasible))
        self.check_exclusive(proof.pinned, columns, accepted, unlocked=proof.locked > 0)
        fit = finds_rows(self._cnf, self._solver(), self.locks[: proof.locked], proof)
        require(not fit, f"the refuted interactions do fit in {proof.rows} configurations")
