"""Checks of rows and proofs on any formula. `posts` runs them on the simplified one, and `audit` on the user's own."""

import threading
from dataclasses import replace
from typing import assert_never

import numpy as np
from numpy.typing import NDArray

from sammy_fide.solver.bitsets import Matrix, pack, unpack
from sammy_fide.solver.checks.recount import recount
from sammy_fide.solver.cnf import Cnf
from sammy_fide.solver.faults import require
from sammy_fide.solver.interactions import NO_PAIRS, Interactions, Literals, has_repeats, is_among, keys, stacked
from sammy_fide.solver.kernels.cdcl import Cdcl
from sammy_fide.solver.kernels.checks import compatible_members, invalid_row
from sammy_fide.solver.kernels.cover.counts import cover_counts
from sammy_fide.solver.proofs import Counted, Exclusive, Independent, Proof, Refuted, Summand, Summed, rows_needed


def check_clauses(cnf: Cnf, columns: Matrix) -> None:
    """Check that the rows with these columns break no clause. Each row must give each variable one value."""
    row = invalid_row(cnf.clauses, columns)
    require(row < 0, f"configuration {row} is invalid")


class ProofChecker:
    """Checks proofs at one strength, from any thread. `concrete` tells for each literal whether a proof may use it.

    Each check takes the columns of a complete sample with `size` valid rows: what such a sample holds is feasible.
    """

    def __init__(self, cnf: Cnf, concrete: NDArray[np.bool_], strength: int) -> None:
        self._cnf, self._concrete, self._strength = cnf, concrete, strength
        self._own = threading.local()

    def solver(self) -> Cdcl:
        """The calling thread's own SAT solver."""
        if not hasattr(self._own, "solver"):
            self._own.solver = self._cnf.new_solver()
        solver: Cdcl = self._own.solver
        return solver

    def check(self, proof: Proof, columns: Matrix, size: int, accepted: Interactions = NO_PAIRS) -> None:
        """Raise FaultError unless the proof holds. Of a SAT solver's answer, only the question is checked.

        `accepted` is an exclusive set that has been checked before, whose members need not be compared again.
        """
        match proof:
            case Exclusive(members):
                self.check_exclusive(members, columns, accepted)
            case Independent(variables):
                self._check_independence(variables, columns, size)
            case Refuted():
                self._check_occurrence(proof.demanded, columns)
                self.check_exclusive(proof.pinned, columns, accepted)
            case Counted():
                self._check_count(proof, columns, size)
            case Summed(summands):
                require(all(len(summand.context) for summand in summands), "a context of the proof is empty")
                self.check_exclusive(stacked(*(summand.context[None] for summand in summands)), columns)
                for summand in summands:
                    self._check_summand(summand, columns, size)
            case _:
                assert_never(proof)

    def check_exclusive(
        self, members: Interactions, columns: Matrix, accepted: Interactions = NO_PAIRS
    ) -> Interactions:
        """Check that each member is feasible and that no configuration holds two.

        Returns the members not in `accepted`.
        """
        require(not has_repeats(keys(members)), "the exclusive set has a member twice")
        settled = is_among(members, accepted)
        if len(new := members[~settled]):
            self._check_occurrence(new, columns)
            literals, places = np.unique(np.concatenate([members[settled], new]), return_inverse=True)
            places = places.reshape(members.shape).astype(np.int32)
            clash = compatible_members(self.solver(), literals, places, len(members) - len(new))
            require(clash is None, "one configuration can hold two members of the exclusive set")
        return new

    def _check_occurrence(self, interactions: Interactions, columns: Matrix) -> None:
        """Check that the interactions are ones that every complete sample must hold."""
        self._check_concrete(interactions)
        lengths = 1 + (np.diff(np.sort(interactions, axis=1), axis=1) != 0).sum(axis=1)
        require((lengths <= self._strength).all(), "an interaction of the proof is too long")
        require(cover_counts(interactions, columns, 1).all(), "an interaction of the proof is not in the sample")

    def _check_concrete(self, literals: Literals) -> None:
        inside = ((literals >= 0) & (literals < len(self._concrete))).all()
        require(inside and self._concrete[literals].all(), "the proof uses a feature that is not concrete")

    def _check_independence(self, variables: Literals, columns: Matrix, size: int) -> None:
        literals = np.concatenate([2 * variables, 2 * variables + 1])
        self._check_concrete(literals)
        fitting = self._strength >= 2 and len(variables) >= 2 and not has_repeats(variables)
        require(fitting, "the independent features are malformed")
        covered = recount(self._cnf, literals, columns, size, 2, lambda _: self.solver(), ticks=0, threads=1).covered
        require(covered == len(variables) * (len(literals) - 2), "two of the independent features lack a combination")

    def _check_count(self, proof: Counted, columns: Matrix, size: int) -> None:
        literals, most = proof.limit.literals, proof.limit.most
        self._check_concrete(literals)
        fitting = 1 <= proof.length <= min(most, self._strength) and not has_repeats(literals >> 1)
        require(fitting, "the counted choices are malformed")
        require(unpack(columns[literals], size).sum(axis=0).max() <= most, "a configuration exceeds the proof's limit")
        require(proof.bound <= rows_needed(columns[literals], most, proof.length), "the proof's count is too high")

    def _check_summand(self, summand: Summand, columns: Matrix, size: int) -> None:
        """Check a summand's proof on the formula, and the rows, that hold its context."""
        if summand.proof is not None:
            holding = unpack(np.bitwise_and.reduce(columns[summand.context]), size)
            units = np.stack([summand.context, np.full_like(summand.context, -1)], axis=1).ravel()
            narrowed = replace(self._cnf, clauses=np.concatenate([units, self._cnf.clauses]))
            inner = ProofChecker(narrowed, self._concrete, self._strength - len(summand.context))
            inner.check(summand.proof, pack(unpack(columns, size)[:, holding]), int(holding.sum()))
