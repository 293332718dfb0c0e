"""Random small formulas, and the truth about them by enumeration."""

import random
from functools import cache, reduce
from itertools import combinations, product
from operator import or_

import numpy as np

from sammy_fide.model.formula import Formula
from sammy_fide.solver.arrays import literals_of, unpack
from sammy_fide.solver.cnf import Halt
from sammy_fide.solver.first_sample import first_sample
from sammy_fide.solver.preprocess import preprocess, split
from sammy_fide.solver.problem import prepare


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


def solutions(formula):
    """Each as a set of signed variables."""
    rows = map(frozenset, product(*((v, -v) for v in range(1, formula.num_variables + 1))))
    return [row for row in rows if all(row.intersection(clause) for clause in formula.clauses)]


def pairs_in(row, formula):
    concrete = formula.concrete_variables
    return set(combinations(sorted(x for x in row if abs(x) in concrete), 2))


def pairs_of(rows, formula):
    return set().union(*(pairs_in(row, formula) for row in rows))


def rows_of(sample, formula):
    return [frozenset(formula.features[name] * (1 if on else -1) for name, on in row.items()) for row in sample]


def masks(formula):
    """For each solution its pairs as a number, and the number that has all feasible pairs."""
    rows = solutions(formula)
    bit = {pair: 1 << i for i, pair in enumerate(sorted(pairs_of(rows, formula)))}
    return {row: sum(bit[pair] for pair in pairs_in(row, formula)) for row in rows}, (1 << len(bit)) - 1


def minimum_size(formula, given=()):
    """The fewest rows that cover every feasible pair, of which the first extend the given partial rows."""
    mask, everything = masks(formula)
    options = set(mask.values())
    width = max(options).bit_count()
    holders = [[m for m in options if m >> i & 1] for i in range(everything.bit_length())]
    rarest = sorted(range(len(holders)), key=lambda i: len(holders[i]))

    @cache
    def fits(missing, rows):
        if missing.bit_count() > rows * width:
            return False
        return not missing or any(
            fits(missing & ~m, rows - 1) for m in holders[next(i for i in rarest if missing >> i & 1)]
        )

    completions = product(*({m for row, m in mask.items() if partial <= row} for partial in given))
    starts = {everything & ~reduce(or_, choice, 0) for choice in completions}
    return len(given) + next(rows for rows in range(99) if any(fits(start, rows) for start in starts))


def most_pairs(formula, size):
    options = set(masks(formula)[0].values())
    return max(reduce(or_, choice).bit_count() for choice in combinations(options, min(size, len(options))))


def assert_valid(result, formula):
    valid, rows = solutions(formula), rows_of(result.sample, formula)
    assert all(any(row <= solution for solution in valid) for row in rows)
    assert result.feasible_interactions == len(pairs_of(valid, formula))
    assert result.covered_interactions == len(pairs_of(rows, formula))


def prepared(formula, seed=0):
    """The problem and a board with the first sample, or None if no pairs are left after preprocessing."""
    cnf = preprocess(formula, Halt()).cnf
    if cnf.num_concrete < 2:
        return None
    board, feasible = first_sample(cnf, np.random.default_rng(seed), 1, 0.0)
    return prepare(cnf, feasible), board


def models(cnf):
    """The solutions of a preprocessed formula, as sets of its literals."""
    clauses = list(split(cnf.clauses))
    rows = map(frozenset, product(*((2 * v, 2 * v + 1) for v in range(cnf.num_variables))))
    return [row for row in rows if all(row.intersection(clause) for clause in clauses)]


def as_sets(rows):
    return [frozenset(literals_of(row).tolist()) for row in rows]


def as_pairs(matrix):
    return {(a, b) for a, b in np.argwhere(unpack(matrix, len(matrix))).tolist() if a <= b}


def covers(rows, pairs):
    return all(any(a in row and b in row for row in rows) for a, b in pairs)
