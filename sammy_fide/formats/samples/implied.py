"""What the choices in a configuration file force upon the features that it leaves open."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

from sammy_fide.model.formula import Formula

_CONFLICTS_PER_SLICE = 5_000  # Python sees Ctrl-C only between two slices.
_MOST_READINGS = 8  # of a file that contradicts the model


class Implications:
    """The solver is loaded at the first question, since most samples raise none."""

    def __init__(self, formula: Formula) -> None:
        self._formula = formula
        self._switch = formula.num_variables + 1  # the last variable of our own, each of which turns on one clause

    def among(self, candidates: Sequence[int], given: Sequence[int]) -> set[int] | None:
        """The candidates that every configuration with the given literals holds, or None if there is none such.

        Any configuration rules out each candidate that it lacks. The solver is asked for one that lacks at least one
        of those left, and steered to lack many. When there is none, all that are left are forced.
        """
        solver = self._solver
        if self.allows([*given, *(-literal for literal in candidates)]):
            return set()
        if not self.allows(given):
            return None
        left = set(candidates).intersection(solver.get_model())
        while left:
            self._switch += 1
            solver.add_clause([-self._switch, *(-literal for literal in left)])
            solver.set_phases([-literal for literal in left])
            lacking = solver.get_model() if self.allows([*given, self._switch]) else None
            solver.add_clause([-self._switch])
            if lacking is None:
                break
            left.intersection_update(lacking)
        return left

    def among_parts(self, candidates: Sequence[int], given: Sequence[int]) -> list[set[int]]:
        """Like `among`, for given literals that no configuration holds together: one answer for each of a few parts.

        A part is what remains when each conflict has lost its last literal. The literals that no part has kept yet go
        first in the next, so each side of a conflict is heard. A model with no configuration gives no answer.
        """
        solver, unheard = self._solver, list(given)
        answers: list[set[int]] = []
        while unheard and len(answers) < _MOST_READINGS:
            part = {literal: place for place, literal in enumerate(dict.fromkeys([*unheard, *given]))}
            while not self.allows(list(part)):
                if not (conflict := solver.get_core()):
                    return []
                del part[max(conflict, key=part.__getitem__)]
            answers.append(self.among(candidates, list(part)) or set())
            unheard = [literal for literal in unheard[1:] if literal not in part]
        return answers or [self.among(candidates, []) or set()]

    def allows(self, literals: Sequence[int]) -> bool:
        """Whether some configuration holds all the literals. Other threads run meanwhile."""
        while True:
            self._solver.conf_budget(_CONFLICTS_PER_SLICE)
            if (answer := self._solver.solve_limited(literals, expect_interrupt=True)) is not None:
                return bool(answer)

    @cached_property
    def _solver(self) -> Any:
        from pysat.solvers import Minisat22

        solver = Minisat22(bootstrap_with=self._formula.clauses)
        solver.add_clause([-self._switch])  # or its models end at the last variable that a clause has
        return solver
