"""Seeded small models of the shapes that take the solver down different paths, and rows that a user might bring."""

import random
from itertools import combinations, product

from sammy_fide import Formula, Sample
from tests.solver.naive import all_concrete, random_formula, solutions


def alternatives(*sizes, optional=0):
    groups = [range(1 + sum(sizes[:i]), 1 + sum(sizes[: i + 1])) for i in range(len(sizes))]
    exclusions = [[-a, -b] for group in groups for a, b in combinations(group, 2)]
    return all_concrete(sum(sizes) + optional, [*map(list, groups), *exclusions])


def parity_clauses(variables, odd):
    """Each forbids one assignment with the wrong number of selected variables."""
    signs = (signs for signs in product((1, -1), repeat=len(variables)) if signs.count(-1) % 2 != odd)
    return [[sign * v for sign, v in zip(each, variables, strict=True)] for each in signs]


def hidden_conflict(a, b, x, y):
    """No configuration holds a and b, but to see that takes a case distinction on x and y."""
    return [[-a, -b, s * x, t * y] for s in (1, -1) for t in (1, -1)]


def pigeon_conflict(a, b, first, holes=3):
    """The same, but no simplification finds it: a and b each send one more pigeon into holes that have one to spare."""
    places = [[first + pigeon * holes + hole for hole in range(holes)] for pigeon in range(holes + 1)]
    apart = [[-p, -q] for hole in zip(*places, strict=True) for p, q in combinations(hole, 2)]
    return [[-a, *places[0]], [-b, *places[1]], *places[2:], *apart]


def _signed(rng, variables):
    return [rng.choice((v, -v)) for v in variables]


def _named(size, clauses, concrete):
    features = {f"F{v}": v for v in range(1, size + 1)}
    return Formula(size, clauses, features, list(features)[:concrete])


def plain(rng):
    return random_formula(rng.getrandbits(32), concrete=rng.randint(0, 6), others=rng.randint(0, 4))


def search_only(rng):
    """Some pairs, and perhaps a single choice, are infeasible although propagation lets them pass."""
    size, clauses = rng.randint(6, 8), []
    concrete = rng.randint(4, 6)
    for _ in range(rng.randint(1, 3)):
        a, b = _signed(rng, rng.sample(range(1, concrete + 1), 2))
        x, y = rng.sample([v for v in range(1, size + 1) if v not in (abs(a), abs(b))], 2)
        clauses += hidden_conflict(a, a if rng.random() < 0.15 else b, x, y)
    return _named(size, clauses, concrete)


def pigeons(rng):
    """Two groups, of whose product one cell is infeasible for a reason that survives simplification."""
    groups = alternatives(rng.randint(2, 3), 3, optional=rng.randint(0, 1))
    size = groups.num_variables
    clauses = [
        *groups.clauses,
        *pigeon_conflict(rng.choice(groups.clauses[0]), rng.choice(groups.clauses[1]), size + 1, 4),
    ]
    return _named(size + 20, clauses, size)


def symmetric(rng):
    """Siblings that can swap places, of either sign, under parents that may exclude each other."""
    parents, size = [None, *_signed(rng, (1, 2))], rng.randint(4, 6)
    children = [(child, rng.choice(parents)) for child in _signed(rng, range(3, size + 1))]
    clauses = [[-child, parent] for child, parent in children if parent]
    if rng.random() < 0.5:
        clauses.append([-parents[1], -parents[2]])
    if rng.random() < 0.4:
        siblings = [child for child, parent in children if parent == children[0][1]]
        clauses += [[-a, -b] for a, b in combinations(siblings, 2)] if rng.random() < 0.5 else [siblings]
    return _named(size, clauses, size)


def parity(rng):
    size = rng.randint(4, 8)
    sums = (rng.sample(range(1, size + 1), rng.randint(2, 4)) for _ in range(rng.randint(1, 3)))
    clauses = [clause for variables in sums for clause in parity_clauses(variables, rng.random() < 0.5)]
    return _named(size, clauses, min(size, rng.randint(3, 6)))


def grouped(rng):
    """Alternatives with a few forbidden cells, and a core feature."""
    groups = alternatives(*rng.choice([(2, 3), (3, 3), (3, 4), (2, 2, 3), (2, 3, 3)]), optional=1)
    size = groups.num_variables
    forbidden = [[-a, -b] for a, b in (rng.sample(range(1, size + 1), 2) for _ in range(rng.randint(0, 3)))]
    return _named(size + 1, [*groups.clauses, *forbidden, [size + 1]], size + 1)


SHAPES = (plain, search_only, symmetric, plain, parity, grouped, pigeons)


def shaped_formula(seed):
    """Never void. The shapes take turns."""
    rng = random.Random(seed)
    while not solutions(formula := SHAPES[seed % len(SHAPES)](rng)):
        pass
    return formula


def given_rows(formula, rng, count):
    """In any order: whole valid rows, partial ones, blank ones, ones that decide only what is fixed, and any at all."""
    valid = solutions(formula)
    fixed = frozenset.intersection(*valid)

    def row():
        kind, solution = rng.choice(("whole", "whole", "partial", "blank", "fixed", "any")), rng.choice(valid)
        cells = {name: literal in solution for name, literal in formula.features.items()}
        if kind == "whole":
            return cells
        if kind == "fixed":
            return {name: on for name, on in cells.items() if formula.features[name] * (1 if on else -1) in fixed}
        share = {"blank": 0, "partial": rng.random(), "any": 0.8}[kind]
        return {name: on ^ (kind == "any" and rng.random() < 0.4) for name, on in cells.items() if rng.random() < share}

    return Sample.from_configurations(
        rng.sample(list(formula.features), len(formula.features)), [row() for _ in range(count)]
    )
