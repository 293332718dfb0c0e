"""Small models that change, and what brute force makes of a plan for them."""

import random
from itertools import combinations, product

from pysat.card import ITotalizer
from pysat.solvers import Cadical195

from sammy_fide import Formula

VAN = """\
features
    Van {abstract}
        mandatory
            Engine {abstract}
                alternative
                    Diesel
                    Hybrid
                    Electric
        optional
            Hitch
            Bunk
            Heater
            Solar
constraints
    Electric => !Hitch
    Solar => Bunk
"""
"""The release after that of `PLAN`: `Bed` has become `Bunk`, `Solar` is new, and so is the rule on line 15."""

PLAN = """\
Order,Diesel,Hybrid,Electric,Hitch,Bed,Heater,Result,Notes
V-07,+,-,-,+,+,+,pass,
V-08,+,-,-,-,-,-,pass,base model
V-09,-,+,-,+,-,+,fail,"leaks, see ticket"
V-10,-,+,-,-,+,-,pass,
V-11,-,-,+,+,+,-,pass,"for the ""fleet"" deal"
V-12,-,-,+,-,-,+,pass,
"""


def configurations(formula):
    """Every valid one, as a tuple in the order of the features. The formula has no helpers."""
    for values in product((False, True), repeat=formula.num_variables):
        if all(any(values[abs(x) - 1] == (x > 0) for x in clause) for clause in formula.clauses):
            yield values


def interactions(row, strength):
    return set(combinations(enumerate(row), min(strength, len(row))))


def fewest_rows(valid, missing):
    """The least number of the valid rows that cover the missing interactions."""
    holders = [[n for n, row in enumerate(valid, 1) if all(row[at] == on for at, on in own)] for own in missing]
    with ITotalizer(range(1, len(valid) + 1), len(valid)) as count, Cadical195(bootstrap_with=holders) as solver:
        solver.append_formula(count.cnf.clauses)
        return next((most for most, more in enumerate(count.rhs) if solver.solve([-more])), len(valid))


def evolving(seed, size=5):
    """A formula, and the rows of a plan for its last release, which lacked the last feature or none."""
    rng = random.Random(seed)

    def clause(among):
        return [rng.choice((v, -v)) for v in rng.sample(range(1, among + 1), rng.choice((2, 2, 3)))]

    while True:
        known = size - rng.randrange(2)
        before = [clause(known) for _ in range(rng.randrange(3))]
        after = [*before[rng.randrange(2) :], *(clause(size) for _ in range(rng.randrange(1, 4)))]
        names = [f"F{v}" for v in range(1, size + 1)]
        formula = Formula(size, after, {name: v for v, name in enumerate(names, 1)}, names)
        built = list(configurations(Formula(known, before, {}, [])))
        if len(built) > 3 and len(list(configurations(formula))) > 3:
            rows = rng.sample(built, min(len(built), rng.randrange(3, 9)))
            return formula, [dict(zip(names, row, strict=False)) for row in rows]
