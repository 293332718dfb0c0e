"""A growing SAT question: do the interactions demanded so far fit in so many rows?"""

from collections.abc import Generator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from sammy_fide.solver.bitsets import Matrix, unpack
from sammy_fide.solver.cnf import Cnf
from sammy_fide.solver.interactions import NO_PAIRS, Interactions, Literals, distinct, stacked, without
from sammy_fide.solver.kernels.cdcl import Cdcl
from sammy_fide.solver.kernels.propagator import Propagator
from sammy_fide.solver.kernels.sat.encoding import CoverEncoding
from sammy_fide.solver.proofs import Refuted
from sammy_fide.solver.sat.backends import Call
from sammy_fide.solver.sat.engine import Answer

SECONDS_PER_LITERAL = 2.5e-7  # these three are rough costs of CaDiCaL through PySAT, for counting its work
SECONDS_PER_PROPAGATION = 1.2e-7
SECONDS_PER_CONFLICT = 2e-5


@dataclass(frozen=True)
class Fit:
    """Valid rows that cover what was asked."""

    rows: Matrix


class FixedRows:
    """What the rows of a SAT question hold in advance: the first their `locks`, the next a pinned interaction each.

    If each pinned interaction needs an unlocked row of its own, this loses no sample: any sample's rows can be put in
    that order.
    """

    def __init__(self, cnf: Cnf, solver: Cdcl, num_rows: int, locks: Matrix, pinned: Interactions) -> None:
        assert len(locks) + len(pinned) <= num_rows, "more rows are given than there are"
        self.locked, self.pinned = len(locks), pinned.copy()
        self.given = cnf.empty_rows(num_rows)
        self.given[: len(locks)] = locks
        self.given[len(locks) : len(locks) + len(pinned)] = cnf.rows_for(pinned, solver)


class CoverModel:
    """A copy of the formula for each row, and clauses that put each demanded interaction into some row."""

    def __init__(
        self, cnf: Cnf, propagator: Propagator, fixed_rows: FixedRows, call: Call, slice_seconds: float
    ) -> None:
        self.cnf, self.given = cnf, fixed_rows.given
        self.demanded = NO_PAIRS
        self.seconds = 0.0  # nominal, so far
        self._encoding = CoverEncoding(propagator, fixed_rows.given, cnf.num_variables)
        self._fixed_rows = fixed_rows
        self._call, self._slice_seconds = call, slice_seconds
        self._propagations = 0
        self._conflicts = 300
        self._literals = 0

    def load(self) -> Generator[float, None, None]:
        """Copy the formula into every row."""
        for r in range(len(self.given)):
            yield self._add(self._encoding.copy_formula(self.cnf.clauses, r))

    def demand(self, interactions: Interactions) -> Generator[float, None, None]:
        interactions = without(distinct(interactions), self.demanded)
        self.demanded = stacked(self.demanded, interactions)
        step = max(1, self.cnf.params.literals_per_slice // (7 * len(self.given) + 1))
        for at in range(0, len(interactions), step):
            yield self._add(self._encoding.demand(interactions[at : at + step]))

    def solve(self, allowance: float, *, once: bool = False) -> Generator[float, None, Fit | Refuted | None]:
        """Return rows that cover what is demanded, or the refutation, or None once `seconds` has passed the allowance.

        With `once`, all of the allowance goes into one call, as Kissat needs.
        """
        while self.seconds < allowance:
            conflicts = max(1000, int((allowance - self.seconds) * 5000)) if once else self._conflicts
            answer = Answer(*self._call("solve", conflicts))
            cost = (answer.propagations - self._propagations) * SECONDS_PER_PROPAGATION + self._literals * 1e-8
            self._propagations = answer.propagations
            if answer.satisfiable is None:
                cost += conflicts * SECONDS_PER_CONFLICT
                self._conflicts = int(np.clip(conflicts * self._slice_seconds / cost, 50, 2 * conflicts))
            self.seconds += cost
            if answer.satisfiable is False:
                return Refuted(len(self.given), self.demanded, self._fixed_rows.pinned, self._fixed_rows.locked).issue()
            yield cost
            if answer.satisfiable:
                return Fit(self._encoding.decode(np.frombuffer(bytearray(answer.model), np.int32)))
            if once:
                break
        return None

    def break_symmetry(self, twins: Sequence[Literals] = ()) -> None:
        """Demand that the free rows are sorted, and the columns within each class of twins. Call it at most once.

        Swapping two literals of a class must change neither the formula, nor the given rows, nor what will be demanded.
        Then no sample is lost: read a sample row by row, each row in the order of `key`, and the least of its symmetric
        forms has both sortings. Variables that split the given rows lead the key, as they decide what else a row can
        hold.
        """
        given = unpack(self.given, 2 * self.cnf.num_variables)
        table = given.sum(axis=0).reshape(-1, 2)
        score = table.min(axis=1) * len(self.given) + table.max(axis=1)
        for members in twins:
            score[members >> 1] = -1
        variables = np.argsort(-score, kind="stable")[: min(self.cnf.params.ordered_variables, int((score >= 0).sum()))]
        key = [*(2 * variables).tolist(), *(literal for members in twins for literal in members.tolist())]
        for r, s in pairwise(np.flatnonzero(~self.given.any(axis=1)).tolist()):
            self._add(self._encoding.order([(r, literal) for literal in key], [(s, literal) for literal in key]))
        for members in twins:
            unset = np.flatnonzero(~given[:, members[0] ^ [0, 1]].any(axis=1))
            for a, b in pairwise(members.tolist()):
                self._add(self._encoding.order([(r, a) for r in unset.tolist()], [(r, b) for r in unset.tolist()]))

    def _add(self, clauses: NDArray[np.int32]) -> float:
        """Hand flat DIMACS clauses to the SAT solver. Returns the nominal seconds for that."""
        self._call("add", clauses.tobytes())
        self._literals += len(clauses)
        self.seconds += len(clauses) * SECONDS_PER_LITERAL
        return len(clauses) * SECONDS_PER_LITERAL
