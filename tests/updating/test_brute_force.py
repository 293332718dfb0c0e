"""Updates of seeded small models with random edits, against enumeration."""

import os
import random
from functools import cache, partial
from itertools import combinations, product

import pytest

import sammy_fide
from sammy_fide import Formula
from sammy_fide.solver.params import DEFAULT_PARAMS
from sammy_fide.solver.task import Task
from sammy_fide.updating.fewest import FewestLosses
from sammy_fide.verifier.oracle import Job
from tests.solver.tuning import PORTIONS, tuned
from tests.updating.support import configurations, evolving, fewest_rows, interactions

SEEDS = range(int(os.environ.get("SAMMY_SEEDS", "24")))


class Case:
    def __init__(self, seed):
        self.strength = (2, 2, 3, 2, 1, 2)[seed % 6]
        self.formula, self.plan = evolving(seed, 4 if self.strength == 3 else 5)
        self.valid = list(configurations(self.formula))
        self.feasible = self.covered(self.valid)
        self.built = [tuple(row.get(name, False) for name in self.formula.features) for row in self.plan]
        self.least = cache(lambda missing: fewest_rows(self.valid, missing))

    def covered(self, rows):
        return frozenset().union(*(interactions(row, self.strength) for row in rows))

    def to_add(self, rows):
        return self.least(self.feasible - self.covered(rows))

    def nearest(self, row):
        distances = [sum(map(bool.__ne__, row, other)) for other in self.valid]
        return [other for other, distance in zip(self.valid, distances, strict=True) if distance == min(distances)]

    def update(self, **options):
        """The update and its rows, once what holds for every update has been checked."""
        update = sammy_fide.update(self.formula, self.plan, strength=self.strength, workers=1, **options)
        rows = {label: tuple(row.values()) for label, row in zip(update.sample.labels, update.sample, strict=True)}
        assert set(rows.values()) <= set(self.valid) and len(rows) == len(update.sample)
        assert update.covered_interactions == len(self.covered(rows.values()))
        assert all(rows[label] == self.built[int(label)] for label in update.unchanged)
        for change in update.changed:
            before, after = self.built[int(change.label)], rows[change.label]
            assert before not in self.valid and after in self.nearest(before)
            differing = {
                name: on for name, was, on in zip(self.formula.features, before, after, strict=True) if on != was
            }
            assert differing == dict.fromkeys(change.on, True) | dict.fromkeys(change.off, False)
            assert all(rules for _, rules in change.rules) and {*dict(change.rules)} == {*differing}
        fates = [*update.unchanged, *(change.label for change in update.changed), *update.retired]
        assert sorted(fates) == sorted(map(str, range(len(self.plan)))) and not {*update.new} & {*fates}
        return update, rows


@pytest.mark.parametrize("seed", SEEDS)
def test_the_new_rows_are_the_fewest_for_any_smallest_repairs(seed):
    case = Case(seed)
    update, _ = case.update()
    assert update.complete and not update.retired
    assert len(update.new) == min(map(case.to_add, product(*map(case.nearest, case.built))))


@pytest.mark.parametrize("seed", SEEDS)
def test_with_retirement_the_builds_are_the_fewest_and_no_row_is_needless(seed):
    case = Case(seed)
    fresh = case.to_add([])
    limit = fresh + seed % 3 if seed % 2 else None
    update, rows = case.update(retire=True, max_size=limit)
    limit, unchanged = limit or fresh + fresh // 4, [row for row in case.built if row in case.valid]
    choices = (kept for count in range(len(unchanged) + 1) for kept in combinations(unchanged, count))
    best = min((added, len(kept) + added) for kept in choices if len(kept) + (added := case.to_add(kept)) <= limit)
    assert update.complete and (update.builds, len(rows)) == best
    assert all(case.covered(row for label, row in rows.items() if label != one) < case.feasible for one in rows)


@pytest.mark.parametrize("seed", SEEDS)
def test_if_no_complete_plan_fits_the_rows_that_cover_the_most_stay(seed):
    case = Case(seed)
    unchanged, limit = [row for row in case.built if row in case.valid], max(1, case.to_add([]) - 1 - seed % 3)
    update, rows = case.update(retire=True, max_size=limit, work_limit=2)
    most = max(len(case.covered(kept)) for kept in combinations(unchanged, min(limit, len(unchanged))))
    assert len(rows) == limit and len(case.covered(rows[label] for label in update.unchanged)) == most


@pytest.mark.parametrize("seed", range(8))
def test_the_demands_allow_just_the_solutions_that_lose_the_fewest(seed, monkeypatch):
    """Limits such as "at most two of these" make cores of counters. With no spare variables, the solver starts anew."""
    monkeypatch.setattr("sammy_fide.updating.fewest._SPARE_VARIABLES", seed % 2 * 1000)
    rng, size = random.Random(seed), 8
    groups = [rng.sample(range(1, size + 1), rng.randrange(4, 8)) for _ in range(2)]
    clauses = [[-v for v in some] for most, group in enumerate(groups, 1) for some in combinations(group, most + 1)]
    formula = Formula(size, clauses, {}, [])
    valid = [[v if on else -v for v, on in enumerate(row, 1)] for row in configurations(formula)]
    fewest = FewestLosses(formula, Job())
    for _ in range(12):
        wanted = [v if rng.random() < 0.85 else -v for v in range(1, size + 1)]
        losses, demands = [len({*wanted} - {*row}) for row in valid], fewest.demands(wanted)
        assert [fewest.oracle.allows([*demands, *row]) for row in valid] == [own == min(losses) for own in losses]


@pytest.mark.parametrize("seed", SEEDS[:12])
def test_the_paths_of_large_plans_give_right_results_too(seed, monkeypatch):
    """Draws of one interaction, a few random choices in place of all, one row to branch on, and few repairs."""
    monkeypatch.setattr("sammy_fide._api.sampling.Task", partial(Task, params=tuned(DEFAULT_PARAMS, PORTIONS)))
    monkeypatch.setattr("sammy_fide.updating.run.SPARE_FORMS", 0)
    monkeypatch.setattr("sammy_fide.updating.run.MOST_REPAIRED_IF_RETIRING", seed % 2 * 100)
    case = Case(seed)
    assert case.update(work_limit=1)[0].complete
    assert len(case.update(retire=True, max_size=2, work_limit=0.2)[1]) <= 2
    for limit in (0, 1):
        update, rows = case.update(retire=True, work_limit=limit)
        assert update.complete and (seed % 2 or not update.changed)
        assert all(case.covered(row for label, row in rows.items() if label != one) < case.feasible for one in rows)
