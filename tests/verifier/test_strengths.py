import json
import math
import random

import numpy as np
import pytest

from sammy_fide import Formula, InputError, Result, Sample, verify, write_report
from sammy_fide.verifier import cost
from sammy_fide.verifier.packed import PairSet, pack, unpack
from tests.commands import sammy
from tests.solver.generators import hidden_conflict, parity_clauses
from tests.solver.tuning import BLOCKS, patched
from tests.verifier.enumeration import enumerated, lettered


def knotted_case(seed):
    """Has equal, opposite, core and dead features, and infeasible interactions whose parts are all feasible."""
    rng, variables = random.Random(seed), range(1, 10)

    def literals(count):
        return [rng.choice((v, -v)) for v in rng.sample(variables, count)]

    while True:
        clauses = [literals(rng.choice((1, 2, 2, 3, 3, 3, 4, 4, 5, 6))) for _ in range(rng.randint(0, 10))]
        for a, b in (literals(2) for _ in range(rng.choice((0, 0, 1, 2, 4)))):
            clauses += [[a, -b], [-a, b]]
        clauses += hidden_conflict(*literals(4)) if seed % 3 == 0 else []
        clauses += parity_clauses(rng.sample(variables, rng.randint(3, 5)), seed % 2) if seed % 5 == 0 else []
        features = {f"f{v}": rng.choice((v, v, -v)) for v in sorted(rng.sample(variables, 8))}
        case = enumerated(Formula(len(variables), clauses, features, list(features)[1:]))
        if case.configurations:
            return case


def check_against_enumeration(seed, strength):
    case, rng = knotted_case(seed), random.Random(seed)
    count = rng.choice((0, 1, 3, 12, 40, None, None))
    rows = [dict(row) for row in (case.configurations if count is None else rng.choices(case.configurations, k=count))]
    for row in rng.choices(rows, k=rng.choice((0, 0, 1, 6))) if rows else ():
        name = rng.choice(list(case.formula.features))
        if row.pop(name, None) is not None and rng.random() < 0.5:
            row[name] = rng.random() < 0.5
    valid = [row for row in rows if case.allows(row.items())]
    feasible, covered = case.interactions(case.configurations, strength), case.interactions(valid, strength)

    verdict = verify(case.formula, case.sample(rows), strength=strength)

    assert (verdict.feasible_interactions, verdict.covered_interactions) == (len(feasible), len(covered)), seed
    assert set(verdict.uncovered) <= feasible - covered
    assert len(set(verdict.uncovered)) == len(verdict.uncovered) == min(10, len(feasible - covered))
    assert verdict.ok == (valid == rows and covered == feasible)
    return verdict.ok


@pytest.mark.parametrize(("strength", "models"), [(1, 100), (2, 30), (3, 150), (4, 80), (5, 25), (6, 15)])
def test_verdict_matches_enumeration(strength, models):
    assert {check_against_enumeration(seed, strength) for seed in range(models)} == {True, False}


@pytest.mark.parametrize("strength", [3, 4])
def test_and_so_it_does_in_the_smallest_portions(strength):
    with patched(BLOCKS):
        assert {check_against_enumeration(seed, strength) for seed in range(15)} == {True, False}


@pytest.mark.parametrize(("rows", "lines"), [(0, 5), (1, 1), (7, 3), (70, 40), (900, 300)])
def test_pair_sets_match_a_matrix_product(rows, lines):
    rng = np.random.default_rng(rows)
    cells = rng.random((rows, 320)) < rng.choice([0.003, 0.05, 0.5], 320)
    chosen, wanted = np.sort(rng.choice(320, lines, replace=False)), rng.random((lines, 320)) < 0.5
    met = cells[:, chosen].T.astype(int) @ cells > 0
    pairs = PairSet(chosen, pack(wanted))
    for found, expected in ((pairs.outside(pack(cells)), wanted & ~met), (pairs.inside(pack(cells)), wanted & met)):
        assert found.lines.tolist() == chosen[expected.any(axis=1)].tolist()
        assert (unpack(found.partners) == expected[expected.any(axis=1)]).all()


def free_model(size, clauses=()):
    names = [f"f{v}" for v in range(1, size + 1)]
    return Formula(size, clauses, {name: v for v, name in enumerate(names, 1)}, names)


def as_sample(formula, table):
    return Sample(list(formula.features), np.packbits(table, axis=1, bitorder="little"))


@pytest.mark.parametrize("rows", [5, 300])
def test_triples_hold_across_words(rows):
    size, rng = 70, np.random.default_rng(rows)
    table = rng.random((rows, size)) < rng.choice([0.05, 0.5, 0.95], size)
    held = np.hstack([table, ~table]).astype(np.float32)
    later = (held[held[:, a] > 0, a + 1 :] for a in range(2 * size))

    verdict = verify(free_model(size), as_sample(free_model(size), table), strength=3)

    assert verdict.covered_interactions == sum(np.count_nonzero(np.triu(part.T @ part, 1)) for part in later)
    assert verdict.feasible_interactions == 8 * math.comb(size, 3)


def test_equal_and_fixed_features_cost_nothing_and_counts_pass_64_bits():
    chain = [clause for v in range(1, 30) for clause in ([-v, v + 1], [v, -v - 1])]
    formula = free_model(5000, [*chain, *([v] for v in range(31, 5001))])
    table = np.ones((2, 5000), bool)
    table[1, :30] = False

    complete, half = (verify(formula, as_sample(formula, rows), strength=6) for rows in (table, table[:1]))

    assert complete.ok and complete.feasible_interactions == 2 * math.comb(5000, 6) - math.comb(4970, 6) > 2**64
    assert (half.feasible_interactions, half.covered_interactions) == (
        complete.feasible_interactions,
        math.comb(5000, 6),
    )
    assert len(half.uncovered) == 10


@pytest.mark.parametrize(("size", "strength"), [(0, 1), (0, 3), (1, 3), (2, 3), (3, 4), (3, 6), (5, 6)])
def test_fewer_features_than_the_strength_must_show_all_their_combinations(size, strength):
    case = lettered(size, [[-1, -2]] if size > 1 else [])
    complete = verify(case.formula, case.sample(case.configurations), strength=strength)
    assert (complete.ok, complete.feasible_interactions, complete.covered_interactions) == (True, 0, 0)
    short = verify(case.formula, case.sample(case.configurations[1:]), strength=strength)
    assert not short.ok and short.feasible_interactions == 0
    assert short.uncovered == ((tuple(case.configurations[0].items()),) if size else ())


@pytest.mark.parametrize(
    ("size", "strength", "words"), [(5000, 4, "4.2e.14 4-wise.* days"), (900, 6, "6-wise.* years")]
)
def test_a_task_beyond_the_machine_is_refused_with_its_size(size, strength, words, monkeypatch):
    """A single row tells no two features apart, yet the refusal comes before the pairs are checked."""
    monkeypatch.setattr("sammy_fide.verifier.evidence.PairSweep", None)
    formula = free_model(size)
    with pytest.raises(InputError, match=f"{size:,} concrete features have up to .*{words}.*--cover"):
        verify(formula, as_sample(formula, np.ones((1, size), bool)), strength=strength)


def test_solutions_are_drawn_until_they_tell_no_more_features_apart(monkeypatch):
    monkeypatch.setattr("sammy_fide.verifier.evidence.PairSweep", None)
    monkeypatch.setattr(cost, "_SOLVING_ROUNDS", 3)
    formula = free_model(300)
    with pytest.raises(InputError, match="beyond the machine"):
        verify(formula, as_sample(formula, np.ones((1, 300), bool)), strength=6)


def test_the_estimate_is_repeated_once_all_features_are_told_apart(monkeypatch):
    monkeypatch.setattr(cost, "_SOLVING_ROUNDS", 0)
    formula = free_model(300)
    with pytest.raises(InputError, match="beyond the machine"):
        verify(formula, as_sample(formula, np.ones((1, 300), bool)), strength=6)


def test_too_little_memory_is_refused(monkeypatch):
    monkeypatch.setattr(cost, "memory_bytes", lambda: 100)
    case = lettered(4)
    with pytest.raises(InputError, match="GB of memory"):
        verify(case.formula, case.sample(case.configurations), strength=3)


@pytest.mark.parametrize(("strength", "cause"), [(0, "at least 1"), (7, "at most 6"), (2.5, "whole number")])
def test_other_strengths_are_refused(strength, cause):
    case = lettered(2)
    with pytest.raises(InputError, match=cause):
        verify(case.formula, case.sample([]), strength=strength)


def test_the_report_gives_the_strength_and_must_not_be_contradicted(tmp_path):
    case = lettered(4)
    result = Result(case.sample(case.configurations), 1, None, 32, 32, 0.0, (), strength=3)
    write_report(result, tmp_path / "r.json")
    assert json.loads((tmp_path / "r.json").read_text())["strength"] == 3
    for report in (result, tmp_path / "r.json"):
        for given in (None, 3):
            verdict = verify(case.formula, result.sample, report=report, strength=given)
            assert (verdict.ok, verdict.strength) == (True, 3)
        with pytest.raises(InputError, match="the report is for strength 3, not 2"):
            verify(case.formula, result.sample, report=report, strength=2)


def test_the_command_names_the_interactions(tmp_path):
    (tmp_path / "m.dimacs").write_text("c 1 A\nc 2 B\nc 3 C\np cnf 3 1\n1 2 3 0\n")
    (tmp_path / "s.csv").write_text("Configuration;A;B;C\n0;+;-;-\n1;-;+;+\n")
    singles, triples = (sammy("verify", "m.dimacs", "s.csv", "-t", t, cwd=tmp_path) for t in "13")
    assert (singles.returncode, singles.stdout) == (
        0,
        "Verified: 2 configurations cover all 6 feasible single choices.\n",
    )
    assert triples.returncode == 1
    assert triples.stdout.startswith("The sample covers 2 of 7 feasible triples (28.57%). Not covered:\n  +A, +B, +C\n")
