"""What the checks of coverage and of certificates have to go on."""

from dataclasses import dataclass
from functools import cached_property

from sammy_fide.model.certificates import Choice, Interaction
from sammy_fide.model.formula import Formula
from sammy_fide.verifier.oracle import Clause, Oracle
from sammy_fide.verifier.pairs import PairSweep
from sammy_fide.verifier.table import Table


@dataclass(frozen=True)
class Evidence:
    """A formula, its solver, and the rows of the sample that were found valid."""

    formula: Formula
    oracle: Oracle
    table: Table
    valid_rows: int

    @cached_property
    def concrete(self) -> frozenset[int]:
        """The variables whose pairs count."""
        return frozenset(self.formula.concrete_variables)

    def rows_with(self, literals: Clause) -> int:
        rows = self.valid_rows
        for literal in literals:
            rows &= self.table.holders[literal]
        return rows

    def is_feasible(self, literals: Clause) -> bool:
        return bool(self.rows_with(literals)) or self.oracle.allows(literals)

    def sweep(self, variables: list[int]) -> PairSweep:
        return PairSweep(variables, self.table.holders, self.valid_rows, self.oracle)

    def named(self, literals: Clause) -> Interaction:
        """Literals of concrete variables, in the user's names."""
        return tuple(self._choices[literal] for literal in literals)

    @cached_property
    def _choices(self) -> dict[int, Choice]:
        names = list(reversed(self.formula.concrete))  # so that the first alias wins
        return {sign * self.formula.features[name]: (name, sign > 0) for name in names for sign in (1, -1)}
