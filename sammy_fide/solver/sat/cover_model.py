"""A growing SAT question: do the interactions demanded so far fit in so many rows?"""

from collections.abc import Generator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from sammy_fide.solver.arrays import NO_PAIRS, Interactions, Literals, Matrix, distinct, stacked, unpack, without
from sammy_fide.solver.cover.proofs import Refuted
from sammy_fide.solver.kernels.propagator import Propagator
from sammy_fide.solver.kernels.sat.encoding import CoverEncoding
from sammy_fide.solver.sat.backends import Call
from sammy_fide.solver.sat.engine import Answer
from sammy_fide.solver.sat.frame import Frame
from sammy_fide.solver.simplify.cnf import Cnf

SECONDS_PER_LITERAL = 2.5e-7  # these three: CaDiCaL through PySAT, roughly, to share out time without a clock
SECONDS_PER_PROPAGATION = 1.2e-7
SECONDS_PER_CONFLICT = 2e-5
LITERALS_PER_SLICE = 400_000  # a tenth of a second of adding clauses
ORDERED_VARIABLES = 32  # on which free rows are compared; later ones almost never decide


@dataclass(frozen=True)
class Fit:
    """Valid rows that cover what was asked."""

    rows: Matrix


class CoverModel:
    """Asks for rows that complete the frame. A row that is given nothing is free, even if it stands for a lock."""

    def __init__(self, cnf: Cnf, propagator: Propagator, frame: Frame, call: Call, slice_seconds: float) -> None:
        self.cnf, self.given = cnf, frame.given
        self.demanded = NO_PAIRS
        self.seconds = 0.0  # nominal, so far
        self._encoding = CoverEncoding(propagator, frame.given, cnf.num_variables)
        self._frame = frame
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
        step = max(1, LITERALS_PER_SLICE // (7 * len(self.given) + 1))
        for at in range(0, len(interactions), step):
            yield self._add(self._encoding.demand(interactions[at : at + step]))

    def solve(self, allowance: float, *, once: bool = False) -> Generator[float, None, Fit | Refuted | None]:
        """Rows that cover what is demanded, or its refutation. None if `seconds` passes the allowance first.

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
                return Refuted(len(self.given), self.demanded, self._frame.pinned, self._frame.locked).issue()
            yield cost
            if answer.satisfiable:
                return Fit(self._encoding.decode(np.frombuffer(bytearray(answer.model), np.int32)))
            if once:
                break
        return None

    def break_symmetry(self, twins: Sequence[Literals] = ()) -> None:
        """Sort the free rows, and the columns within each class of twins. Call it at most once.

        Swapping two literals of a class must change neither the formula, nor the given rows, nor what will be demanded.
        Read the sample row by row, each in the order used here: the least of its symmetric forms has both sortings.
        Variables that split the given rows come first, as they decide what else a row can hold.
        """
        given = unpack(self.given, 2 * self.cnf.num_variables)
        table = given.sum(axis=0).reshape(-1, 2)
        score = table.min(axis=1) * len(self.given) + table.max(axis=1)
        for members in twins:
            score[members >> 1] = -1
        variables = np.argsort(-score, kind="stable")[: min(ORDERED_VARIABLES, int((score >= 0).sum()))]
        key = [*(2 * variables).tolist(), *(literal for members in twins for literal in members.tolist())]
        for r, s in pairwise(np.flatnonzero(~self.given.any(axis=1)).tolist()):
            self._add(self._encoding.order([(r, literal) for literal in key], [(s, literal) for literal in key]))
        for members in twins:
            unset = np.flatnonzero(~given[:, members[0] ^ [0, 1]].any(axis=1))
            for a, b in pairwise(members.tolist()):
                self._add(self._encoding.order([(r, a) for r in unset.tolist()], [(r, b) for r in unset.tolist()]))

    def _add(self, clauses: NDArray[np.int32]) -> float:
        self._call("add", clauses.tobytes())
        self._literals += len(clauses)
        self.seconds += len(clauses) * SECONDS_PER_LITERAL
        return len(clauses) * SECONDS_PER_LITERAL
