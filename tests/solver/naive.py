"""Random small formulas, and the truth about them by enumeration."""

import random
from collections import Counter
from functools import cache, lru_cache, reduce
from itertools import combinations
from operator import or_

import numpy as np

from sammy_fide.model.formula import Formula
from sammy_fide.solver.bitsets import literals_of, unpack
from sammy_fide.solver.cnf import split
from sammy_fide.solver.cover.first_sample import explore
from sammy_fide.solver.params import DEFAULT_PARAMS
from sammy_fide.solver.portfolio.board import first_board
from sammy_fide.solver.simplify.preprocess import preprocess
from sammy_fide.solver.steps import Halt


def random_formula(seed, concrete=5, others=3):
    """Never void. It has at-most-one groups, equivalences, fixed, abstract and unnamed variables, and aliases."""
    rng = random.Random(seed)
    size = concrete + others
    witness = {v: rng.choice((v, -v)) for v in range(1, size + 1)}

    def literals(count):
        return [rng.choice((v, -v)) for v in rng.sample(range(1, size + 1), min(count, size))]

    clauses = []
    for _ in range(rng.randint(0, size + 2) if size else 0):
        chosen = literals(rng.choice((1, 2, 2, 2, 2, 3, 3, 3, 3, 3, 3, 3, 4, 4, 4)))
        shape = rng.random()
        if shape < 0.15:
            new = [[-a, -b] for a, b in combinations(chosen, 2)]
        elif shape < 0.25:
            new = [[-chosen[0], *chosen[1:]], *([chosen[0], -other] for other in chosen[1:])]
        else:
            new = [chosen]
        clauses += [clause for clause in new if any(witness[abs(x)] == x for x in clause)]
    order = rng.sample(range(1, size + 1), size)
    features = {f"F{v}": v for v in sorted(order[: concrete + (others + 1) // 2])}
    names = [f"F{v}" for v in order[:concrete]]
    if concrete and rng.random() < 0.2:
        features["alias"] = -order[0]
        names.append("alias")
    return Formula(size, clauses, features, names)


def all_concrete(size, clauses=()):
    features = {f"F{v}": v for v in range(1, size + 1)}
    return Formula(size, clauses, features, list(features))


def pigeonholes(holes):
    """Unsatisfiable and hard, in the solver's literals."""
    places = [[2 * (pigeon * holes + hole) for hole in range(holes)] for pigeon in range(holes + 1)]
    return places + [[a ^ 1, b ^ 1] for rivals in zip(*places, strict=True) for a, b in combinations(rivals, 2)]


@lru_cache(16)
def solutions(formula):
    """Each as a set of signed variables. A clause is looked at once its last variable has a value."""
    rows = [frozenset()] * all(formula.clauses)
    for v in range(1, formula.num_variables + 1):
        due = [clause for clause in formula.clauses if clause and max(map(abs, clause)) == v]
        longer = (row | {x} for row in rows for x in (v, -v))
        rows = [row for row in longer if not any(row.isdisjoint(clause) for clause in due)]
    return rows


def pairs_in(row, formula):
    return interactions_of([row], formula)


def projected(rows, formula):
    concrete = frozenset(sign * v for v in formula.concrete_variables for sign in (1, -1))
    return {row & concrete for row in rows}


def interactions_of(rows, formula, strength=2):
    return set().union(*(combinations(sorted(row), strength) for row in projected(rows, formula)))


def rows_of(sample, formula):
    return [frozenset(formula.features[name] * (1 if on else -1) for name, on in row.items()) for row in sample]


def masks(formula, strength, partial=frozenset()):
    """What each solution that extends the partial row covers, as a number. Of too few features, all count."""
    rows = projected(solutions(formula), formula)
    width = min(strength, len(formula.concrete_variables))
    wanted = sorted({choices for row in rows for choices in combinations(sorted(row), width)})
    allowed = projected((row for row in solutions(formula) if partial <= row), formula)
    return {sum(1 << i for i, choices in enumerate(wanted) if row.issuperset(choices)) for row in allowed}


@cache
def minimum_size(formula, given=(), strength=2):
    """The fewest rows that cover all that is feasible, of which the first extend the given partial rows."""
    options = masks(formula, strength)
    everything, width = reduce(or_, options), max(options).bit_count()
    rarest = sorted(range(everything.bit_length()), key=lambda i: sum(m >> i & 1 for m in options))
    kinds = Counter(
        frozenset(masks(formula, strength, partial)) for partial in given
    )  # rows with the same options are alike
    kinds[frozenset(options)] += 0
    free = list(kinds).index(frozenset(options))

    @cache
    def fits(missing, left):
        """Some row holds the rarest missing one: try each kind that is left, in each way that it can."""
        if not missing or missing.bit_count() > sum(left) * width:
            return not missing
        bit = next(1 << i for i in rarest if missing >> i & 1)
        return any(
            fits(missing & ~gain, (*left[:k], left[k] - 1, *left[k + 1 :]))
            for k, kind in enumerate(kinds)
            if left[k]
            for gain in maximal({m & missing for m in kind if m & bit})
        )

    counts = list(kinds.values())
    return len(given) + next(
        n for n in range(99) if fits(everything, (*counts[:free], counts[free] + n, *counts[free + 1 :]))
    )


def maximal(sets):
    return [m for m in sets if not any(m != other and m & other == m for other in sets)]


def most_covered(formula, size, strength=2):
    options = masks(formula, strength)
    if len(formula.concrete_variables) < strength:
        return 0
    return max(reduce(or_, choice).bit_count() for choice in combinations(options, min(size, len(options))))


def assert_valid(result, formula):
    valid, rows = solutions(formula), rows_of(result.sample, formula)
    assert all(any(row <= solution for solution in valid) for row in rows)
    assert result.feasible_interactions == len(interactions_of(valid, formula, result.strength))
    assert result.covered_interactions == len(interactions_of(rows, formula, result.strength))


def prepared(formula, seed=0, strength=2, params=DEFAULT_PARAMS):
    """The problem and a board with the first sample, or None if no pairs are left after preprocessing."""
    cnf = preprocess(formula, Halt(), params=params).cnf
    if cnf.num_concrete < 2:
        return None
    universe = explore(cnf, strength, np.random.default_rng(seed), 1)
    return universe.problem(), first_board(universe)


def signed(lists):
    """From the solver's literals to those of a `Formula`."""
    return [[(-1) ** (x & 1) * (x // 2 + 1) for x in literals] for literals in lists]


def models(cnf):
    """The solutions of a preprocessed formula, as sets of its literals."""
    clauses = signed(split(cnf.clauses))
    return [
        frozenset(2 * abs(x) - 2 + (x < 0) for x in row) for row in solutions(all_concrete(cnf.num_variables, clauses))
    ]


def as_sets(rows):
    return [frozenset(literals_of(row).tolist()) for row in rows]


def as_pairs(matrix):
    return {(a, b) for a, b in np.argwhere(unpack(matrix, len(matrix))).tolist() if a <= b}


def covers(rows, interactions):
    return all(any(row.issuperset(literals) for row in rows) for literals in interactions)
