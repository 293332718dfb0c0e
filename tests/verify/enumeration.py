"""Small random formulas, and the truth about them by enumeration."""

import random
from dataclasses import dataclass
from itertools import combinations, product

from sammy_fide.model.formula import Formula
from sammy_fide.model.sample import Sample


@dataclass
class Case:
    """`configurations` are all valid ones, as dictionaries over the named features."""

    formula: Formula
    configurations: list[dict[str, bool]]

    def sample(self, rows):
        return Sample.from_configurations(list(self.formula.features), rows)

    def pairs(self, rows):
        return {
            pair for row in rows for pair in combinations([(n, row[n]) for n in self.formula.concrete if n in row], 2)
        }

    def allows(self, choices):
        return any(all(row[name] == on for name, on in choices) for row in self.configurations)

    def fits(self, interactions, rows):
        """Whether so many configurations can hold all the interactions."""
        if not interactions:
            return True
        return rows > 0 and any(
            self.fits([other for other in interactions if not set(other) <= row.items()], rows - 1)
            for row in self.configurations
            if set(interactions[0]) <= row.items()
        )


def enumerated(formula):
    solutions = (
        values
        for values in product((False, True), repeat=formula.num_variables)
        if all(any(values[abs(x) - 1] == (x > 0) for x in clause) for clause in formula.clauses)
    )
    rows = {tuple(values[abs(x) - 1] == (x > 0) for x in formula.features.values()) for values in solutions}
    return Case(formula, [dict(zip(formula.features, row, strict=True)) for row in sorted(rows)])


def random_case(seed, named=6, helpers=3):
    """A satisfiable formula with helper variables, one abstract feature, and some names for negative literals."""
    rng = random.Random(seed)
    variables = range(1, named + helpers + 1)
    while True:
        clauses = [
            [rng.choice((v, -v)) for v in rng.sample(variables, rng.choice((2, 2, 3, 3, 3, 4)))]
            for _ in range(rng.randint(0, 20))
        ]
        features = {f"f{v}": rng.choice((v, v, -v)) for v in sorted(rng.sample(variables, named))}
        case = enumerated(Formula(len(variables), clauses, features, list(features)[1:]))
        if case.configurations:
            return case


def lettered(num_variables, clauses=()):
    """A formula whose variables are the concrete features A, B, C and so on."""
    names = [chr(ord("A") + index) for index in range(num_variables)]
    return enumerated(Formula(num_variables, clauses, {name: v for v, name in enumerate(names, 1)}, names))
