"""Both sides of each size at which the code changes course, on small models and against brute force."""

import random
import re
from dataclasses import replace
from functools import partialmethod
from itertools import combinations
from pathlib import Path

import pytest

import sammy_fide
from sammy_fide.solver.improve import max_coverage
from sammy_fide.solver.improve.lns import search_neighbourhoods
from sammy_fide.solver.lineup import STRATEGIES, TUPLE_STRATEGIES
from tests.solver.differential import check_run
from tests.solver.driving import bare_board, work
from tests.solver.generators import alternatives, pigeons, shaped_formula
from tests.solver.naive import as_sets, covers, minimum_size, models, prepared
from tests.solver.thresholds import LOWERED, NOT_SIZES, PORTIONS, SWITCHES, home_of, replaced

pytestmark = pytest.mark.filterwarnings("error")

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


def strategy_of(threshold):
    """The strategy that a threshold belongs to. In a whole run, another may close a small model before its turn."""
    module = home_of(threshold)[0].__name__
    if re.search(r"\.(repair|destroy|cover_model|question)$", module):
        return search_neighbourhoods
    module = module.replace("relaxation", "cut_and_price").replace("sat.second_opinion", "improve.exact")
    strategies = (entry.run for entry in (*STRATEGIES.values(), *TUPLE_STRATEGIES.values()))
    return next((strategy for strategy in strategies if strategy.__module__ == module), None)


def check_alone(strategy, formula):
    strength = 2 if any(entry.run is strategy for entry in STRATEGIES.values()) else 3
    if (both := prepared(formula, 0, strength)) is None:
        return
    problem, first = both
    board = bare_board(first, first.rows[[*range(first.size), 0, 0]])
    board.post_spawners(first.spawners, first.placed)
    board.post_exclusive(first.exclusive[: 1 + first.size // 2])
    work(strategy, problem, board, 25)
    rows, valid, size = as_sets(board.rows), models(problem.cnf), 2 * problem.cnf.num_concrete
    assert board.bound <= (minimum_size(formula) if strength == 2 else first.size)
    assert set(rows) <= set(valid)
    assert covers(rows, {own for row in valid for own in combinations([x for x in row if x < size], strength)})


def exercise(threshold):
    if strategy := strategy_of(threshold):
        for formula in FORMULAS[:-1]:
            check_alone(strategy, formula)
        return
    limited = home_of(threshold)[0] is max_coverage
    for seed, formula in enumerate(FORMULAS):
        options = {"workers": 1 + seed % 2, "seed": seed} | ({"max_size": 2} if limited else {})
        if "LISTED" in threshold:  # only other strengths list, and brute force for triples needs few features
            formula, options["strength"] = replace(formula, concrete=formula.concrete[:4]), 3
        check_run(formula, options, must_prove=False)


@pytest.mark.parametrize("threshold", [name for name in SWITCHES if name.startswith("solver")])
def test_a_switch_is_right_on_both_sides(threshold):
    sides = set()
    for value in (getattr(*home_of(threshold)), SWITCHES[threshold]):
        with replaced({threshold: Watched(value, sides)}):
            exercise(threshold)
    assert sides == {"within", "above"}


@pytest.mark.parametrize("owner", {strategy_of(name): name for name in PORTIONS}.values())
def test_work_in_the_smallest_portions_is_right(owner):
    with replaced(PORTIONS):
        exercise(owner)


def test_without_the_closure_there_is_no_local_search_and_still_a_proof():
    with replaced({"solver.cover.universe.MAX_CLOSURE_VARIABLES": 0}):
        problem, _ = prepared(formula := shaped_formula(2))
        assert problem.closure is None
        assert check_run(formula, {"workers": 1}, must_prove=True).optimal


def test_every_constant_is_known_as_a_threshold_or_as_none():
    """So that a new threshold cannot come without its test."""
    package = Path(sammy_fide.__file__).parent
    found = {
        ".".join([*file.relative_to(package).with_suffix("").parts, name])
        for folder in ("solver", "verifier")
        for file in (package / folder).rglob("*.py")
        for name in re.findall(r"^(_?[A-Z_]+) = \d", file.read_text(encoding="utf-8"), re.MULTILINE)
    }
    assert LOWERED.keys() <= found
    assert {name for name in found - LOWERED.keys() if not re.search(NOT_SIZES, name)} == set()
