"""Which rows of a sample are valid configurations, and what is wrong with the others."""

from collections.abc import Iterator

from sammy_fide.model.formula import Formula
from sammy_fide.verifier.cells import Cells, members
from sammy_fide.verifier.completion import complete_rows
from sammy_fide.verifier.explain import Explainer
from sammy_fide.verifier.oracle import Clause, Oracle


class Validity:
    """A row is valid if some solution of the formula agrees with all its decided cells."""

    def __init__(self, formula: Formula, cells: Cells, oracle: Oracle) -> None:
        self._formula, self._cells = formula, cells
        self._explainer = Explainer(formula, oracle.job)

        self.invalid_rows = 0
        for variable in range(1, formula.num_variables + 1):
            self.invalid_rows |= cells.holders[variable] & cells.holders[-variable]

        completed, doubtful = complete_rows(formula, cells, oracle.job), 0
        for clause in formula.clauses:
            oracle.job.check()
            if rows := self._breaking(clause, completed):
                doubtful |= rows
                self.invalid_rows |= self._breaking(clause, cells.holders)
        for row in members(doubtful & ~self.invalid_rows):
            if not oracle.allows(cells.choices(row)):
                self.invalid_rows |= 1 << row

    def _breaking(self, clause: Clause, holders: list[int]) -> int:
        """The rows in which every literal of the clause is false."""
        rows = self._cells.all_rows
        for literal in clause:
            rows &= holders[-literal]
        return rows

    def broken_rules(self, row: int) -> list[str]:
        """Why a row is invalid: one rule that it breaks, or a few that no completion of it obeys together."""
        choices = set(self._cells.choices(row))
        for literal in choices:
            if -literal in choices:
                return [" and ".join(self._aliases(literal)) + " stand for the same variable"]
        for index, clause in enumerate(self._formula.clauses):
            if all(-literal in choices for literal in clause):
                return [self._explainer.rule_of(index)]
        return self._explainer.conflict(sorted(choices, key=abs))

    def _aliases(self, literal: int) -> Iterator[str]:
        return (name for name, own in self._formula.features.items() if abs(own) == abs(literal))
