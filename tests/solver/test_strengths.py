"""Strengths other than 2: the sweeps and the books on lists against naive versions, sums, and refusals."""

import random
import threading
from itertools import combinations

import numpy as np
import pytest

import sammy_fide
from sammy_fide import InputError, _system
from sammy_fide.solver.bitsets import pack, unpack
from sammy_fide.solver.cover.tuples import row_packer, sweeper, universe
from sammy_fide.solver.cover.tuples.sweeper import Sweeper
from sammy_fide.solver.improve.list_search import ListSearchParams, search_on_lists
from sammy_fide.solver.improve.walks import Walker
from sammy_fide.solver.kernels.bits import transpose
from sammy_fide.solver.kernels.improve.list_tally import ListTally
from sammy_fide.solver.kernels.improve.triple_tally import TripleTally
from sammy_fide.solver.solve import solve
from sammy_fide.solver.steps import Halt
from sammy_fide.solver.task import Task
from tests.commands import PATIENCE
from tests.solver.differential import check_run, run_seed
from tests.solver.driving import work
from tests.solver.generators import alternatives, pigeons
from tests.solver.naive import all_concrete, as_sets, assert_valid, models, prepared, random_formula
from tests.solver.tuning import BLOCKS, PORTIONS, patched, tuned_task, without


@pytest.mark.parametrize("strength", [1, 3, 4])
@pytest.mark.parametrize("seed", range(1000, 1021))
def test_runs_agree_with_brute_force(seed, strength):
    assert run_seed(seed, strength)


@pytest.mark.parametrize("strength", [1, 3, 4, 5, 6])
@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("portions", [{}, PORTIONS], ids=["whole", "portions"])
def test_first_samples_are_complete_and_counted_right(seed, strength, portions):
    formula = pigeons(random.Random(seed)) if seed == 0 else random_formula(seed, concrete=8, others=2)
    with patched(BLOCKS if portions else {}):
        result = solve(formula, tuned_task(portions, time_limit=0, strength=strength, workers=1 + seed % 2))
    assert_valid(result, formula)
    assert sammy_fide.verify(formula, result.sample, report=result).ok


@pytest.mark.parametrize(("features", "strength", "rows"), [(30, 1, 2), (4, 3, 8), (5, 3, 10), (6, 3, 12), (5, 4, 16)])
def test_known_covering_array_numbers_are_proven(features, strength, rows):
    result = solve(formula := all_concrete(features), Task(strength=strength))
    assert (len(result.sample), result.lower_bound) == (rows, rows)
    assert sammy_fide.verify(formula, result.sample, report=result).ok


@pytest.mark.parametrize("strength", [3, 6])
def test_with_fewer_features_than_the_strength_every_configuration_appears(strength):
    formula = all_concrete(2, [[1, 2]])
    result = check_run(formula, {"strength": strength}, must_prove=True)
    assert (len(result.sample), result.feasible_interactions, result.optimal) == (3, 0, True)
    assert not solve(formula, Task(strength=strength, max_size=2)).complete


def test_sums_alone_prove_more_than_any_exclusive_set():
    """Thirty free features need 8 rows for their pairs, under each of three choices. Exclusive sets end at 3 * 4."""
    formula = alternatives(3, optional=30)
    others = without("local search", "exclusive search", "exact")
    task, stop = Task(strength=3, strategies=others, time_limit=PATIENCE), threading.Event()
    result = solve(formula, task, lambda progress: progress.lower_bound >= 24 and stop.set(), stop)
    assert result.lower_bound >= 24 and result.certificate.kind == "sum"
    assert sammy_fide.verify(formula, result.sample, report=result).ok


@pytest.mark.parametrize(("most_sole", "last_tally"), [(10**6, TripleTally), (1, ListTally)])
def test_when_lists_do_not_suffice_the_search_goes_on_and_posts_only_complete_samples(
    most_sole, last_tally, monkeypatch
):
    tallies, start = [], Walker.start
    monkeypatch.setattr(
        Walker, "start", lambda self, tally, locks: tallies.append(type(tally)) or start(self, tally, locks)
    )
    problem, board = prepared(alternatives(3, 2, optional=30), 0, 3)
    before = board.size
    work(search_on_lists, problem, board, 50, params=ListSearchParams(max_sole=most_sole, max_listed=20_000))
    assert board.size < 0.95 * before
    assert tallies[-1] is last_tally


def test_a_task_beyond_the_machine_is_refused_with_its_size_and_what_would_help():
    with pytest.raises(InputError, match=r"500 freely varying .* up to 1.3e\+15 interactions.*--cover.*--strength"):
        solve(all_concrete(500), Task(strength=6))


def test_so_is_one_whose_groups_need_too_many_rows_or_too_much_memory(monkeypatch):
    with pytest.raises(InputError, match=r"its groups alone need some 2.6e\+06 configurations"):
        solve(alternatives(40, 40, 40, 40), Task(strength=4))
    monkeypatch.setattr(_system, "memory_bytes", lambda: 1 << 28)
    with pytest.raises(InputError, match="some 1,000,000 configurations would need 1 GiB"):
        solve(alternatives(100, 100, 100), Task(strength=3))


def test_so_is_one_whose_sample_outgrows_a_file(monkeypatch):
    monkeypatch.setattr(row_packer.sample, "MOST_ROWS", 100)
    monkeypatch.setattr(universe, "check_cost", lambda *_: None)  # as if the estimate had been too low
    with pytest.raises(InputError, match="over 100 configurations"):
        solve(alternatives(5, 5, 5), Task(strength=3))


def random_rows(rng, height, variables):
    selected = rng.random((height, variables)) < rng.random(variables) ** 2
    return np.stack([selected, ~selected], axis=2).reshape(height, 2 * variables)


def naive_counts(table, length):
    """How many rows hold each interaction, as an array with an axis for each of its literals."""
    letters = "abcd"[:length]
    return np.einsum(",".join("r" + x for x in letters) + "->" + letters, *[table.astype(np.float32)] * length)


@pytest.mark.parametrize(
    ("length", "variables", "height", "times"),
    [(1, 400, 9, 2), (2, 300, 700, 16), (3, 30, 0, 1), (3, 30, 70, 1), (3, 24, 600, 11), (4, 9, 40, 3)],
)
def test_a_sweep_finds_just_the_rare_feasible_interactions(length, variables, height, times, monkeypatch):
    monkeypatch.setattr(sweeper, "LINES_PER_THREAD", 1)
    rng = np.random.default_rng(height)
    known = random_rows(rng, height + 30, variables)
    rows, reference = known[:height], known
    pairs = pack((naive_counts(reference, 2) > 0) & ~np.eye(2 * variables, dtype=bool))
    whole = Sweeper(rng.permutation(2 * variables).astype(np.int32), pairs, 2, Halt())
    tables = [whole.table(pack(own.T), len(own)) for own in (rows, reference)]
    rare = np.argwhere((naive_counts(rows, length) < times) & (naive_counts(reference, length) > 0))
    expected = {tuple(own) for own in rare.tolist() if own == sorted(set(own))}

    found = whole.draw(length, *tables, rng, limit=1 << 30, times=times)
    assert sorted(tuple(sorted(own)) for own in found.interactions.tolist()) == sorted(expected)

    part = whole.draw(length, *tables, rng, limit=len(expected) // 3, times=times)
    assert {tuple(sorted(own)) for own in part.interactions.tolist()} < expected
    assert 0.7 < len(part.interactions) * part.stride / len(expected) < 1.4


@pytest.mark.parametrize("strength", [1, 3, 4])
def test_counts_take_in_aliases_and_fixed_features(strength):
    rng = np.random.default_rng(strength)
    rows, names = random_rows(rng, 12, 6), np.array([1, 1, 2, 3, 1, 2]).repeat(2)
    whole = Sweeper(np.arange(12, dtype=np.int32), pack(~np.eye(12, dtype=bool)), 1, Halt())
    named = [[(x, k) for x in np.flatnonzero(row) for k in range(names[x])] + ["core", "dead"] for row in rows]
    expected = {own for row in named for own in combinations(row, strength)}
    assert whole.count(whole.table(pack(rows.T), 12), names, 2, strength) == len(expected)


@pytest.mark.parametrize("strength", [1, 3, 4])
@pytest.mark.parametrize("seed", range(5))
def test_a_walk_on_a_list_keeps_its_rows_valid_and_its_tally_right(seed, strength):
    problem, board = prepared(random_formula(seed, 11, 2), seed, strength)
    rng, size, valid = np.random.default_rng(seed), 2 * problem.cnf.num_concrete, set(models(problem.cnf))
    listed = problem.goal.rare(board.rows, 10**6, rng, times=16, undominated=False).interactions
    listed[::7, -1] = listed[::7, max(0, strength - 2)]  # some shorter ones
    tally = ListTally(np.tile(board.rows, (2, 1)), size, strength)
    for half in np.array_split(listed, 2):
        tally.add(half)
    walk = Walker(problem, rng).start(tally, problem.locks)
    walk.max_raised, walk.breadth = 40, 8
    for _ in range(4):
        while walk.tally.size > 1 and not walk.tally.missing:
            walk.drop_cheapest_row()
        walk.run(50_000)
        rows = tally.current_rows()
        held = unpack(rows, size)[:, listed].all(axis=2)
        sole = np.flatnonzero(held.sum(axis=0) == 1)
        loss = np.zeros_like(tally.losses())
        for item in sole:
            loss[held[:, item].argmax(), np.unique(listed[item]) >> 1] += 1
        for *literals, gained in tally.raised():
            if (holders := unpack(rows, size)[:, literals].all(axis=1)).sum() == 1:
                loss[holders.argmax(), np.unique(literals) >> 1] += gained
        assert set(as_sets(rows)) <= valid
        assert tally.missing == (~held.any(axis=0)).sum()
        assert (tally.losses() == loss).all()
    assert walk.steps


@pytest.mark.parametrize(("seed", "size"), [*((seed, 12) for seed in range(8)), (0, 60), (1, 330)])
def test_a_walk_on_all_lean_triples_keeps_the_books_that_a_sweep_would_give(seed, size):
    formula = (
        random_formula(seed, size, 3) if size < 100 else all_concrete(size, [[-v, v // 9] for v in range(9, size, 3)])
    )
    problem, board = prepared(formula, seed, 3)
    goal, rng = problem.goal, np.random.default_rng(seed)

    def rare(rows, times):
        return goal.rare(rows, 1 << 30, rng, times=times).interactions

    tally = TripleTally(board.rows[1:], goal.sweeper.literals, goal.dominance, rare(board.rows[1:], 2))
    walk = Walker(problem, rng).start(tally, problem.locks)
    for turn in range(4):
        walk.drop_cheapest_row()
        walk.run(200_000)
        if turn % 2:
            tally.prune()
        rows = tally.current_rows()
        columns, sole = transpose(rows, len(goal.sweeper.literals)), rare(rows, 2)
        fresh = TripleTally(rows, goal.sweeper.literals, goal.dominance, sole)
        held = unpack(np.bitwise_and.reduce(columns[sole], axis=1), len(rows))
        loss = np.zeros_like(tally.losses())
        np.add.at(loss, (held.argmax(axis=1)[held.any(axis=1), None], sole[held.any(axis=1)] >> 1), 1)
        assert (fresh.losses() == loss).all()
        for *literals, weight in tally.raised():
            if (holders := unpack(np.bitwise_and.reduce(columns[literals]), len(rows))).sum() == 1:
                loss[holders.argmax(), np.array(literals) >> 1] += weight
        assert (tally.losses() == loss).all()
        assert tally.missing == fresh.missing == len(rare(rows, 1))
    assert walk.steps
