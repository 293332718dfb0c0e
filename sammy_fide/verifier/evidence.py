"""What the checks of coverage and of certificates have to go on."""

from dataclasses import dataclass, replace
from functools import cached_property

from sammy_fide.model.certificates import Choice, Interaction
from sammy_fide.model.formula import Formula
from sammy_fide.verifier.cells import Cells
from sammy_fide.verifier.oracle import Clause, Oracle
from sammy_fide.verifier.pairs import PairSweep


@dataclass(frozen=True)
class Evidence:
    """A formula, its solver, and the rows of the sample that were found valid.

    Within a part of a sum, all three are narrowed to the configurations that hold `context`, and `strength` is what
    the context leaves of it.
    """

    formula: Formula
    oracle: Oracle
    cells: Cells
    valid_rows: int
    strength: int
    context: Clause = ()

    def assuming(self, context: Clause) -> "Evidence":
        """The evidence for the configurations that hold the context."""
        return replace(
            self,
            oracle=self.oracle.assuming(context),
            valid_rows=self.rows_with(context),
            strength=self.strength - len(context),
            context=(*self.context, *context),
        )

    @property
    def clauses(self) -> list[Clause]:
        return [*self.formula.clauses, *([literal] for literal in self.context)]

    @cached_property
    def concrete(self) -> frozenset[int]:
        """The variables whose interactions count."""
        return frozenset(self.formula.concrete_variables)

    def rows_with(self, literals: Clause) -> int:
        """The set of valid rows that hold all the literals."""
        rows = self.valid_rows
        for literal in literals:
            rows &= self.cells.holders[literal]
        return rows

    def is_feasible(self, literals: Clause) -> bool:
        return bool(self.rows_with(literals)) or self.oracle.allows(literals)

    def sweep(self, variables: list[int]) -> PairSweep:
        return PairSweep(variables, self.cells.holders, self.valid_rows, self.oracle)

    def named(self, literals: Clause) -> Interaction:
        """Literals of concrete variables, in the user's names."""
        return tuple(self._choices[literal] for literal in literals)

    @cached_property
    def _choices(self) -> dict[int, Choice]:
        names = list(reversed(self.formula.concrete))  # so that the first alias wins
        return {sign * self.formula.features[name]: (name, sign > 0) for name in names for sign in (1, -1)}
