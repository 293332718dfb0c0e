"""The trail heuristic and its parts, against enumeration: witnesses, several threads, random rows and progress."""

import random
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

import sammy_fide
from sammy_fide.solver.cnf import split
from sammy_fide.solver.cover.first_sample import explore
from sammy_fide.solver.cover.pairs import partial_sample
from sammy_fide.solver.cover.pairs.coverage import some_pairs
from sammy_fide.solver.cover.pairs.trail_heuristic import TrailHeuristic
from sammy_fide.solver.kernels.cover.implications import components, unrefuted_pairs
from sammy_fide.solver.kernels.cover.random_fill import BATCH, RandomFill
from sammy_fide.solver.kernels.cover.witness import Witnesses
from sammy_fide.solver.params import DEFAULT_PARAMS, Params
from sammy_fide.solver.simplify.preprocess import preprocess
from sammy_fide.solver.steps import Halt, finish
from sammy_fide.wording import activity
from tests.solver.generators import alternatives, pigeons, shaped_formula
from tests.solver.naive import all_concrete, as_pairs, as_sets, covers, models
from tests.solver.tuning import BLOCKS, PORTIONS, patched, tuned


def unsimplified(formula):
    """With every variable concrete and no effort spent, the hidden conflicts stay hidden."""
    return preprocess(all_concrete(formula.num_variables, formula.clauses), Halt(), params=Params(simplify_ticks=0)).cnf


def without_searches(solver, propagator):
    keeper = Witnesses(solver, propagator)
    keeper.free_ticks = -(1 << 40)
    return keeper


@pytest.mark.parametrize("searches", [True, False])
@pytest.mark.parametrize("threads", [1, 2, 3])
@pytest.mark.parametrize("seed", range(28))
def test_the_rows_are_valid_and_hold_just_the_feasible_pairs(seed, threads, searches, monkeypatch):
    """Without searches a stuck mend turns a pair down, as it does in a large model."""
    if (cnf := unsimplified(shaped_formula(seed))).num_concrete < 2:
        cnf = unsimplified(pigeons(random.Random(seed)))
    if not searches:
        monkeypatch.setattr(partial_sample, "Witnesses", without_searches)
    valid, rng = models(cnf), np.random.default_rng(seed)
    heuristic = TrailHeuristic(replace(cnf, params=tuned(DEFAULT_PARAMS, PORTIONS)), rng, threads)
    wanted = unrefuted_pairs(heuristic.solver, 2 * cnf.num_concrete)
    start = cnf.rows_for(
        np.array([rng.choice(sorted(valid[0]), 2) for _ in range(seed % 5)], np.int32).reshape(-1, 2), heuristic.solver
    )
    with patched(BLOCKS):
        built = finish(heuristic.build(wanted, start=start, seeds=some_pairs(wanted, 4, rng), trusted=False), cnf.halt)
    rows = as_sets(built.rows)
    assert as_pairs(wanted) == {pair for row in valid for pair in combinations(sorted(row), 2)}
    assert set(rows) <= set(valid) and covers(rows, as_pairs(wanted))
    assert all(given <= row for given, row in zip(as_sets(start), rows, strict=False))
    assert covers(rows, built.placed.tolist()) and not len(built.stuck)


def test_threads_share_a_real_task_and_lose_no_row_by_it(monkeypatch):
    keepers = []
    monkeypatch.setattr(
        partial_sample, "Witnesses", lambda *reasoners: keepers.append(Witnesses(*reasoners)) or keepers[-1]
    )
    formula = alternatives(70, 60, 6, 5, optional=600)
    result = sammy_fide.sample(formula, time_limit=0, workers=3)
    assert len(result.sample) == result.lower_bound == 4200
    assert len(keepers) == 3 and all(keeper.propagator.ticks > 10**5 for keeper in keepers)


@pytest.mark.parametrize("seed", range(21))
def test_rows_filled_at_once_are_valid_unless_given_up(seed):
    cnf, rng = unsimplified(shaped_formula(seed)), np.random.default_rng(seed)
    valid = models(cnf)
    given = cnf.empty_rows(BATCH - seed)
    if cnf.num_variables:
        literals = [rng.choice(sorted(valid[rng.integers(len(valid))]), 1) for _ in given]
        given = cnf.rows_for(np.array(literals, np.int32), cnf.new_solver())
    rows, kept = RandomFill(cnf.new_propagator(), cnf.num_concrete // 2, seed).completed(given)
    assert kept.any() and set(as_sets(rows[kept])) <= set(valid)
    assert not (given & ~rows).any()


def test_rows_filled_at_once_choose_among_all_members_of_a_group():
    cnf = unsimplified(alternatives(20, 3))
    fill = RandomFill(cnf.new_propagator(), cnf.num_concrete, 0)
    rows = [row for _ in range(20) for row in as_sets(fill.completed(cnf.empty_rows(BATCH))[0])]
    shares = [sum(2 * member in row for row in rows) / len(rows) for member in range(20)]
    assert 0.025 < min(shares) <= max(shares) < 0.1


@pytest.mark.parametrize("seed", range(20))
def test_components_are_what_clauses_join(seed):
    rng = random.Random(seed)
    clauses = [[2 * v + rng.randrange(2) for v in rng.sample(range(30), rng.randint(1, 3))] for _ in range(18)]
    flat = np.array([literal for clause in clauses for literal in (*clause, -1)], np.int32)
    expected = list(range(30))
    for clause in list(split(flat)) * 30:
        least = min(expected[literal >> 1] for literal in clause)
        for literal in clause:
            expected[literal >> 1] = least
    assert components(30, flat).tolist() == expected


@pytest.mark.parametrize("strength", [2, 3])
def test_the_share_that_is_covered_is_told_on_the_way(strength):
    shares, cnf = [], unsimplified(alternatives(9, 8, 7, optional=100 if strength == 2 else 20))
    explore(cnf, strength, np.random.default_rng(0), 1, shares.append)
    assert len(shares) > 2 and 0 <= shares[0] < shares[-1] <= 1 and shares[-1] > 0.8


def test_the_share_is_shown_until_there_is_a_sample_and_never_as_all():
    def shown(size, share):
        return activity(sammy_fide.Progress("first sample", 1.0, size, 1, lambda: None, share))

    assert shown(None, 0.99982) == "first sample, 99.982% covered"
    assert shown(None, 1.0) == "first sample, 99.999% covered"
    assert shown(None, None) == shown(5, 0.5) == "first sample"


class UnluckyFill:
    """Gives up every other row, and leaves nonsense in it."""

    def __init__(self, *arguments):
        self.fill, self.ticks = RandomFill(*arguments), 0

    def completed(self, given):
        rows, valid = self.fill.completed(given)
        valid[::2], rows[::2] = False, ~np.uint64(0)
        return rows, valid


@pytest.mark.parametrize("insist", [True, False])
def test_a_row_that_its_batch_gives_up_ends_valid_and_with_its_seed(insist, monkeypatch):
    monkeypatch.setattr(partial_sample, "RandomFill", UnluckyFill)
    cnf, rng = unsimplified(alternatives(4, 3, optional=3)), np.random.default_rng(0)
    heuristic = TrailHeuristic(replace(cnf, params=Params(many_seeds=2)), rng)
    wanted = unrefuted_pairs(heuristic.solver, 2 * cnf.num_concrete)
    seeds = rng.choice(some_pairs(wanted, 1000, rng), 2 * BATCH)
    built = finish(heuristic.at_random(seeds) if insist else heuristic.build(wanted, seeds=seeds), cnf.halt)
    rows = as_sets(built if insist else built.rows)
    assert len(rows) == len(seeds) and set(rows) <= set(models(cnf)) and covers(rows, seeds.tolist())
