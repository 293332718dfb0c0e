"""Shrink a formula without changing its samples, and translate between the two.

Fixed variables go, equivalent ones merge, clauses are vivified and subsumed, and variables that are not concrete are
resolved away. A sample of the result lifts to one of the same size for the original, and the other way round.
"""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sammy_fide.model.errors import VoidModelError
from sammy_fide.model.formula import Formula
from sammy_fide.solver.cnf import Clauses, Cnf, flatten, split
from sammy_fide.solver.interactions import Literals
from sammy_fide.solver.kernels.cdcl import Cdcl
from sammy_fide.solver.kernels.simplify.elimination import Eliminator
from sammy_fide.solver.kernels.simplify.probing import fix_backbone, representatives, vivify
from sammy_fide.solver.params import DEFAULT_PARAMS, Params
from sammy_fide.solver.steps import NO_LIMIT, Halt

TRUE, FALSE, GONE = -2, -3, -4
"""The images of a literal that always holds, of one that never does, and of one that was resolved away."""


@dataclass(frozen=True)
class _Round:
    """One round of simplifying: each literal's image, and the clauses that give resolved variables their values."""

    image: Literals
    undo: Clauses


@dataclass(frozen=True)
class Reduction:
    """A simplified formula, and the way back to the user's.

    `image[2 * (v - 1)]` is the literal of `cnf` that equals the user's variable v, or TRUE, FALSE or GONE.
    """

    original: Clauses  # as `flatten` gives them
    cnf: Cnf
    image: Literals
    _rank: Literals
    _survivors: Literals
    _rounds: list[_Round]

    def restore(self, columns: list[int], everywhere: int) -> list[int]:
        """For each of the user's variables, the rows that select it, from the same for each variable of `cnf`.

        A set of rows is an integer with a bit for each, and `everywhere` has them all. The rounds are undone from the
        last.
        """
        selected = [0] * len(self._rank)
        for variable, column in zip(self._survivors.tolist(), columns, strict=True):
            selected[variable] = column

        def rows_with(literal: int) -> int:
            if literal < 0:
                return everywhere if literal == TRUE else 0
            return selected[literal >> 1] ^ everywhere if literal & 1 else selected[literal >> 1]

        for step in reversed(self._rounds):
            for pivot, *rest in reversed(list(split(step.undo))):
                needed = everywhere
                for literal in rest:
                    needed &= rows_with(literal ^ 1)
                selected[pivot >> 1] |= needed
            selected = [rows_with(literal) for literal in step.image[::2].tolist()]
        return [selected[variable] for variable in self._rank.tolist()]


def preprocess(formula: Formula, halt: Halt, keep: Collection[int] = (), params: Params = DEFAULT_PARAMS) -> Reduction:
    """Simplify the formula, or raise VoidModelError. The user's variables in `keep` are not resolved away.

    Afterwards each concrete literal is in some valid configuration. So is each other literal, unless that was too hard
    to tell.
    """
    size, ticks = formula.num_variables, params.simplify_ticks
    tier = np.full(size, 2)
    tier[np.array(list(keep), np.int64) - 1] = 1
    tier[np.array(formula.concrete_variables, np.int64) - 1] = 0
    rank = np.argsort(np.argsort(tier, kind="stable")).astype(np.int32)  # the least of equivalent variables survives
    tier.sort()
    image = _both_signs(2 * rank)
    original = flatten(formula)
    clauses = _apply(image, original)
    alive = np.ones(size, np.bool_)
    rounds = []
    first_probing = int(size > params.many_variables)
    for number in range(params.simplify_rounds):
        solver, may_probe = Cdcl(size, clauses, halt.flag), number >= first_probing
        if number == first_probing:
            fix_backbone(solver, int((tier < 2).sum()), max(ticks, params.backbone_patience * len(clauses)))
        elif not may_probe:
            solver.allows(np.empty(0, np.int32), NO_LIMIT)  # the steps below take for granted that it is not void
        step = _find_substitutions(solver, halt, 4 * ticks * may_probe)
        del solver  # the next steps build their own
        alive &= step[::2] == 2 * np.arange(size)
        eliminator = Eliminator(clauses, step, ticks)
        if may_probe:
            clauses = eliminator.result()
            clauses = vivify(Cdcl(size, clauses, halt.flag), clauses, ticks // 3)  # it gains least for its time
            eliminator = Eliminator(clauses, np.arange(2 * size, dtype=np.int32), ticks)
        removable = (alive & (tier == 2)).astype(np.uint8)
        rounds.append(_Round(step, eliminator.eliminate(removable)))
        alive &= (tier < 2) | (removable > 0)
        clauses = eliminator.result()
        image = _apply(step, image)
    survivors = np.flatnonzero(alive).astype(np.int32)
    compact = np.full(2 * size, GONE, np.int32)
    compact[np.repeat(alive, 2)] = np.arange(2 * len(survivors))
    cnf = Cnf(len(survivors), int((tier[survivors] == 0).sum()), _apply(compact, clauses), halt, params)
    return Reduction(original, cnf, _apply(compact, image), rank, survivors, rounds)


def _find_substitutions(solver: Cdcl, halt: Halt, ticks: int) -> Literals:
    """For each literal: TRUE or FALSE if it is fixed, or else the least literal that is known to be equivalent."""
    halt.check()
    if solver.void:
        raise VoidModelError
    image: Literals = representatives(solver, ticks)
    image[solver.fixed()] = TRUE
    image[solver.fixed() ^ 1] = FALSE
    return image


def _both_signs(positive: Literals) -> Literals:
    return np.stack([positive, positive ^ 1], axis=1).ravel()


def _apply(image: Literals, literals: NDArray[np.int32]) -> NDArray[np.int32]:
    """Map the literals, leaving negative markers as they are."""
    return np.concatenate([image, np.arange(GONE, 0, dtype=np.int32)])[literals]
