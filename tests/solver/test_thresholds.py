"""Both sides of each size at which the code changes course, on small models and against brute force."""

import random
import re
from dataclasses import replace
from functools import partialmethod
from itertools import combinations
from pathlib import Path

import pytest

import sammy_fide
from sammy_fide.solver.cover.pairs.problem import PairProblem
from sammy_fide.solver.params import DEFAULT_PARAMS, Params
from sammy_fide.solver.strategies import STRATEGIES
from tests.solver.differential import check_run
from tests.solver.driving import bare_board, work
from tests.solver.generators import alternatives, pigeons, shaped_formula
from tests.solver.naive import as_sets, covers, minimum_size, models, prepared
from tests.solver.tuning import BLOCKS, NOT_SIZES, PORTIONS, SWITCHES, patched, tuned, values_of

FORMULAS = [*map(shaped_formula, range(1, 6)), alternatives(3, 3, 3, 2), pigeons(random.Random(0))]


class Watched(int):
    """A threshold that notes on which side each size compared with it lies."""

    def __new__(cls, value, sides):
        watched = super().__new__(cls, value)
        watched.sides = sides
        return watched

    def __rmul__(self, factor):
        return Watched(factor * int(self), self.sides)

    def compare(self, operator, size):
        self.sides.add("above" if size > int(self) else "within")
        return getattr(int, operator)(self, size)

    __lt__ = partialmethod(compare, "__lt__")
    __le__ = partialmethod(compare, "__le__")
    __gt__ = partialmethod(compare, "__gt__")
    __ge__ = partialmethod(compare, "__ge__")


ROWS = [(row, values_of(row.params)) for row in sorted(STRATEGIES, key=lambda row: row.name == "neighbourhoods")]
DEFAULTS = values_of(DEFAULT_PARAMS) | {name: value for _, values in ROWS for name, value in values.items()}
REACHED_BY = {"Params.max_sat_cells": "neighbourhoods", "Params.second_opinion_literals": "exact"}


def strategy_of(name):
    """The strategy that a value belongs to. In a whole run, another may close a small model before its turn."""
    return next((row for row, values in ROWS if name in values or REACHED_BY.get(name) == row.name), None)


def check_alone(strategy, formula, values):
    strength = 2 if strategy.works_on is PairProblem else 3
    if (both := prepared(formula, 0, strength, tuned(DEFAULT_PARAMS, values))) is None:
        return
    problem, first = both
    board = bare_board(first, first.rows[[*range(first.size), 0, 0]])
    board.post_spawners(first.spawners, first.placed)
    board.post_exclusive(first.exclusive[: 1 + first.size // 2])
    work(strategy.run, problem, board, 25, params=tuned(strategy.params, values))
    rows, valid, size = as_sets(board.rows), models(problem.cnf), 2 * problem.cnf.num_concrete
    assert board.bound <= (minimum_size(formula) if strength == 2 else first.size)
    assert set(rows) <= set(valid)
    assert covers(rows, {own for row in valid for own in combinations([x for x in row if x < size], strength)})


def exercise(name, values):
    if strategy := strategy_of(name):
        for formula in FORMULAS[:-1]:
            check_alone(strategy, formula, values)
        return
    limited = name in ("Params.max_walk_cells", "Params.max_uncovered", "Params.max_listed")
    for seed, formula in enumerate(FORMULAS):
        options = {"workers": 1 + seed % 2, "seed": seed} | ({"max_size": 2} if limited else {})
        if name == "Params.max_listed":  # only other strengths list, and brute force for triples needs few features
            formula, options["strength"] = replace(formula, concrete=formula.concrete[:4]), 3
        check_run(formula, options, must_prove=False, values=values)


@pytest.mark.parametrize("name", SWITCHES)
def test_a_switch_is_right_on_both_sides(name):
    sides = set()
    for value in (DEFAULTS[name], SWITCHES[name]):
        exercise(name, {name: Watched(value, sides)})
    assert sides == {"within", "above"}


@pytest.mark.parametrize("owner", {id(strategy_of(name)): name for name in PORTIONS}.values())
def test_work_in_the_smallest_portions_is_right(owner):
    with patched(BLOCKS):
        exercise(owner, PORTIONS)


def test_without_the_closure_there_is_no_local_search_and_still_a_proof():
    problem, _ = prepared(formula := shaped_formula(2), params=Params(max_closure_variables=0))
    assert problem.closure is None
    assert check_run(formula, {"workers": 1}, must_prove=True, values={"Params.max_closure_variables": 0}).optimal


def test_every_number_is_known_as_a_threshold_or_as_none():
    """So that a new threshold cannot come without its test."""
    package = Path(sammy_fide.__file__).parent
    found = DEFAULTS.keys() | {
        ".".join([*file.relative_to(package).with_suffix("").parts, name])
        for folder in ("solver", "verifier")
        for file in (package / folder).rglob("*.py")
        for name in re.findall(r"^(_?[A-Z_]+) = \d", file.read_text(encoding="utf-8"), re.MULTILINE)
    }
    lowered = (SWITCHES | PORTIONS | BLOCKS).keys()
    assert lowered <= found
    assert {name for name in found - lowered if not re.search(NOT_SIZES, name)} == set()
