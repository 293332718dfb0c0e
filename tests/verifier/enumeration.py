"""Small random formulas, and the truth about them by enumeration."""

import random
from dataclasses import dataclass
from functools import cache
from itertools import combinations, product

from sammy_fide import Result, verify
from sammy_fide.model.formula import Formula
from sammy_fide.model.sample import Sample


@dataclass
class Case:
    """`configurations` are all valid ones, as dictionaries over the named features."""

    formula: Formula
    configurations: list[dict[str, bool]]

    def sample(self, rows):
        return Sample.from_configurations(list(self.formula.features), rows)

    def interactions(self, rows, length):
        choices = {tuple((name, row[name]) for name in self.formula.concrete if name in row) for row in rows}
        return {interaction for row in choices for interaction in combinations(row, length)}

    def pairs(self, rows):
        return self.interactions(rows, 2)

    def assuming(self, choices):
        return Case(self.formula, [row for row in self.configurations if set(choices) <= row.items()])

    def allows(self, choices):
        return any(all(row[name] == on for name, on in choices) for row in self.configurations)

    def fits(self, interactions, rows):
        """Whether so many configurations can hold all the interactions."""
        held = {sum(1 << i for i, m in enumerate(interactions) if set(m) <= row.items()) for row in self.configurations}
        rarest = sorted((1 << i for i in range(len(interactions))), key=lambda bit: sum(m & bit > 0 for m in held))

        @cache
        def fit(missing, rows):
            bit = next((bit for bit in rarest if missing & bit), 0)
            return not bit or (rows > 0 and any(fit(missing & ~m, rows - 1) for m in held if m & bit))

        return fit(sum(rarest), rows)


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


def judged(case, certificate, bound, rows=None, strength=2):
    """The verdict on a report that is truthful but for its bound, perhaps. Spare rows leave that to the certificate."""
    rows = case.configurations * (bound + 1) if rows is None else rows
    feasible, covered = (len(case.interactions(some, strength)) for some in (case.configurations, rows))
    result = Result(case.sample(rows), bound, certificate, feasible, covered, 0.0, (), strength=strength)
    return verify(case.formula, result.sample, report=result)


def exclusive_set(case, rng, length=2):
    chosen = []
    left = case.configurations  # those that hold no chosen one
    for member in rng.sample(feasible := sorted(case.interactions(case.configurations, length)), len(feasible)):
        holding = case.assuming(member).configurations
        if all(row in left for row in holding):
            chosen.append(member)
            left = [row for row in left if row not in holding]
    return chosen
