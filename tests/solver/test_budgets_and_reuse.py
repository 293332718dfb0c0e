"""Row order, `max_size`, `extend` and `resume` against brute force."""

import random
import threading
import time
from math import inf
from types import SimpleNamespace

import pytest

import sammy_fide
from sammy_fide import Formula, InputError, Sample
from sammy_fide.solver import deadlines, ordering
from sammy_fide.solver.params import Params
from sammy_fide.solver.solve import solve
from sammy_fide.solver.task import Task
from tests.commands import PATIENCE
from tests.solver.generators import alternatives
from tests.solver.naive import (
    all_concrete,
    assert_valid,
    interactions_of,
    minimum_size,
    most_covered,
    pairs_in,
    random_formula,
    rows_of,
    solutions,
)


def random_rows(formula, seed, count, decided=0.7):
    rng = random.Random(seed)
    names = [name for name in formula.features if name != "alias"]
    rows = [{name: rng.random() < 0.5 for name in names if rng.random() < decided} for _ in range(count)]
    return Sample.from_configurations(["retired", *reversed(names)], rows)


def known_rows(sample, formula):
    return rows_of(({name: on for name, on in row.items() if name != "retired"} for row in sample), formula)


@pytest.mark.parametrize("seed", range(60))
def test_each_row_adds_at_least_as_much_as_any_later_one_would(seed):
    formula = random_formula(seed, concrete=8, others=0)
    rows = rows_of(sammy_fide.sample(formula, time_limit=0).sample, formula)
    for i in range(len(rows)):
        gains = [len(pairs_in(row, formula) - interactions_of(rows[:i], formula)) for row in rows[i:]]
        assert gains[0] == max(gains) > 0


@pytest.mark.parametrize("seed", range(60))
def test_a_size_limit_covers_the_most_that_so_many_rows_can(seed):
    formula, size = random_formula(seed, concrete=5 + seed % 2, others=2), 1 + seed % 4
    result = sammy_fide.sample(formula, max_size=size, workers=1, seed=seed)
    assert_valid(result, formula)
    assert len(result.sample) <= size
    assert result.covered_interactions == most_covered(formula, size)
    assert result.lower_bound <= minimum_size(formula)


@pytest.mark.parametrize("seed", range(150))
def test_extending_keeps_valid_cells_and_adds_the_fewest_rows(seed):
    formula = random_formula(seed, concrete=2 + seed % 4, others=3)
    given = random_rows(formula, seed, 1 + seed % 3)
    result = sammy_fide.sample(formula, extend=given, workers=1, seed=seed)
    assert_valid(result, formula)
    assert result.complete
    valid, repairs = solutions(formula), {repair.row: repair.changed for repair in result.reuse.repairs}
    kept = []
    for r, (old, new) in enumerate(zip(known_rows(given, formula), rows_of(result.sample, formula), strict=False)):
        fewest = min(len(old - solution) for solution in valid)
        assert {abs(x) for x in old - new} == {formula.features[name] for name in repairs.get(r, ())}
        assert fewest <= len(old - new) <= (fewest + 1 if fewest else 0)
        kept.append(frozenset(x for x in new if x in old or -x in old))
    assert len(result.sample) == result.reuse.lower_bound == minimum_size(formula, tuple(kept))
    assert result.lower_bound == minimum_size(formula)
    assert (result.reuse.given, result.reuse.unknown_features) == (len(given), ("retired",))


@pytest.mark.parametrize("seed", range(20))
def test_resuming_reaches_the_optimum_from_any_rows(seed):
    formula = random_formula(seed)
    result = sammy_fide.sample(formula, resume=random_rows(formula, seed, 9), workers=1)
    assert_valid(result, formula)
    assert result.optimal
    assert len(result.sample) == minimum_size(formula)


def test_resuming_starts_from_the_given_sample():
    formula = all_concrete(35, [range(1, 36)])  # without a rule, the first sample would be the best
    best = sammy_fide.sample(formula, workers=1)
    assert len(sammy_fide.sample(formula, time_limit=0).sample) > len(best.sample) == 8
    assert len(sammy_fide.sample(formula, time_limit=0, resume=best.sample).sample) == 8


def test_a_size_limit_counts_the_kept_rows():
    formula = all_concrete(6)
    given = random_rows(formula, 0, 2, decided=1)
    result = sammy_fide.sample(formula, extend=given, max_size=3, workers=1)
    assert rows_of(result.sample, formula)[:2] == known_rows(given, formula)
    assert len(result.sample) == 3
    with pytest.raises(InputError, match="maximum size"):
        sammy_fide.sample(formula, extend=given, max_size=1)


@pytest.mark.parametrize(("old", "new"), [("ENABLE_", "CONFIG_"), ("", "CONFIG_"), ("CONFIG_", "")])
def test_a_changed_prefix_is_matched_with_a_warning_and_foreign_names_are_refused(old, new):
    features = {f"{new}{name}": v for v, name in enumerate("ABC", 1)}
    formula = Formula(3, [], features, list(features))
    row = {"A": True, "B": False, "C": True}
    given = Sample.from_configurations([old + name for name in row], [{old + name: on for name, on in row.items()}])
    with pytest.warns(sammy_fide.InputWarning, match="prefix"):
        result = sammy_fide.sample(formula, extend=given, workers=1)
    assert result.sample[0] == {new + name: on for name, on in row.items()}
    with pytest.raises(InputError, match="none of the model's features"):
        sammy_fide.sample(formula, extend=Sample.from_configurations([f"{old}X", f"{old}Y"], [{}]))


@pytest.mark.parametrize("seed", range(10))
def test_at_its_deadline_the_ordering_stops_and_loses_no_row(seed, monkeypatch):
    formula, rounds, greedy_rows = random_formula(seed, concrete=9, others=2), [], ordering.greedy_rows
    monkeypatch.setattr(ordering, "greedy_rows", lambda *given: rounds.append(1) or greedy_rows(*given))
    monkeypatch.setattr(deadlines, "time", SimpleNamespace(monotonic=lambda: time.monotonic() + 100 * len(rounds)))
    result = solve(formula, Task(params=Params(ordering_draw=2)))
    assert_valid(result, formula)
    assert (len(rounds), result.optimal) == (1, True)


@pytest.mark.parametrize("time_limit", [inf, 36_500 * 86_400])
@pytest.mark.parametrize("options", [{"max_size": 20}, {"max_size": 36}, {"max_size": 20, "extend": [{}]}])
def test_without_a_time_limit_a_size_limit_still_gets_to_maximising_coverage(time_limit, options):
    """Nobody can close this model: the bound is 36, and the samples have over 40 rows."""
    formula, stop = alternatives(*[6] * 12), threading.Event()
    if "extend" in options:
        options = options | {"extend": Sample.from_configurations(["F1"], options["extend"])}

    def stop_there(progress):
        assert progress.seconds < PATIENCE
        if progress.phase == "covering the most":
            stop.set()

    result = solve(
        formula, Task(time_limit=time_limit, params=Params(patience_seconds=0.1), **options), stop_there, stop
    )
    assert stop.is_set() and len(result.sample) == options["max_size"]
