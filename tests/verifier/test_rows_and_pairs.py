import random
from itertools import combinations

import numpy as np
import pytest

from sammy_fide import Formula, Sample, VoidModelError, verify
from sammy_fide.model.formula import Rule
from sammy_fide.verifier import coverage, oracle
from tests.verifier.enumeration import enumerated, lettered, random_case


@pytest.mark.parametrize("seed", range(150))
def test_verdict_matches_enumeration(seed):
    case, rng = random_case(seed), random.Random(seed)
    rows = [dict(row) for row in rng.choices(case.configurations, k=rng.choice((1, 3, 12, 70)))]
    for row in rng.choices(rows, k=rng.randint(0, 6)):
        name = rng.choice(list(case.formula.features))
        if row.pop(name, None) is not None and rng.random() < 0.5:
            row[name] = rng.random() < 0.5
    invalid = tuple(number for number, row in enumerate(rows) if not case.allows(row.items()))
    feasible = case.pairs(case.configurations)
    covered = case.pairs(row for number, row in enumerate(rows) if number not in invalid)

    verdict = verify(case.formula, case.sample(rows))

    assert verdict.invalid_rows == invalid
    assert (verdict.feasible_interactions, verdict.covered_interactions) == (len(feasible), len(covered))
    assert set(verdict.uncovered) <= feasible - covered
    assert len(verdict.uncovered) == min(10, len(feasible - covered))
    assert verdict.ok == (not invalid and covered == feasible)


@pytest.mark.parametrize("seed", range(100))
def test_merging_equivalent_features_changes_no_verdict(seed, monkeypatch):
    case, rng = random_case(seed), random.Random(seed)
    size, features = case.formula.num_variables, dict(case.formula.features)
    copied = rng.choices(list(features), k=4)
    twins = {f"twin {k}": (name, rng.random() < 0.5, size + k) for k, name in enumerate(copied, 1)}
    ties = [[s * v, -s * features[name] * (1 if same else -1)] for name, same, v in twins.values() for s in (1, -1)]
    features |= {twin: v for twin, (_, _, v) in twins.items()}
    formula = Formula(size + 4, [*case.formula.clauses, *ties], features, [*case.formula.concrete, *twins])
    rows = [dict(row) for row in rng.choices(case.configurations, k=rng.choice((2, 3, 12)))]
    rows = [row | {twin: row[name] == same for twin, (name, same, _) in twins.items()} for row in rows]
    unmerged = verify(formula, Sample.from_configurations(features, rows))
    monkeypatch.setattr(coverage, "_LEAST_MERGED", 1)
    assert verify(formula, Sample.from_configurations(features, rows)) == unmerged


@pytest.mark.parametrize("rows", [5, 600, 1500])
def test_counts_hold_across_words_and_blocks(rows):
    size, rng = 300, np.random.default_rng(rows)
    table = rng.random((rows, size)) < rng.choice([0.003, 0.05, 0.5, 0.99], size)
    names = [f"f{v}" for v in range(size)]
    formula = Formula(size, [], {name: v for v, name in enumerate(names, 1)}, names)
    held = np.hstack([table, ~table]).astype(np.float32)

    verdict = verify(formula, Sample(names, np.packbits(table, axis=1, bitorder="little")))

    assert verdict.covered_interactions == np.count_nonzero(np.triu(held.T @ held, 1))
    assert verdict.feasible_interactions == 2 * size * (size - 1)


def test_helpers_that_propagation_fixes_cost_no_sat_call_per_row(monkeypatch):
    size = 200  # exactly one feature, with a ladder of helpers whose clauses come in the unhelpful order
    ladder = [c for v in range(1, size) for c in ([-v, size + v], [-size - v, size + v + 1], [-size - v, -v - 1])]
    names = [f"f{v}" for v in range(size)]
    formula = Formula(2 * size, [list(range(1, size + 1)), *ladder[::-1]], {n: v for v, n in enumerate(names, 1)}, [])
    questions, allows = [], oracle.Oracle.allows
    monkeypatch.setattr(oracle.Oracle, "allows", lambda self, given: questions.append(given) or allows(self, given))

    assert verify(formula, Sample(names, np.packbits(np.eye(size, dtype=bool), axis=1, bitorder="little"))).ok
    assert questions == [[]]


def test_first_uncovered_pairs_come_in_column_order():
    case = lettered(4)
    verdict = verify(case.formula, case.sample([dict.fromkeys("ABCD", True)]))
    assert verdict.faults[0].splitlines()[:5] == [
        "The sample covers 6 of 24 feasible pairs (25.00%). The first 10 of the 18 not covered:",
        *("  +A, -B", "  -A, +B", "  -A, -B", "  +A, -C"),
    ]


def test_an_invalid_row_names_the_rule_it_breaks():
    rules = [Rule(0, "A needs B"), Rule(1, "B excludes C")]
    case = enumerated(Formula(4, [[-1, 2], [-2, 4], [-4, -3]], {"A": 1, "B": 2, "C": 3}, "ABC", rules))
    rows = [{"A": True, "B": False, "C": False}, {"A": False, "B": True, "C": True}, {"A": True, "C": True}]
    assert verify(case.formula, case.sample(rows)).faults[:3] == (
        "Configuration 0 is invalid. It breaks this rule:\n  A needs B",
        "Configuration 1 is invalid. It breaks this rule:\n  B excludes C",
        "Configuration 2 is invalid. It breaks one of these rules:\n  A needs B\n  B excludes C",
    )


def test_aliases_count_once_and_must_agree():
    case = enumerated(Formula(2, [], {"A": 1, "also A": 1, "B": 2}, ["A", "also A", "B"]))
    assert verify(case.formula, case.sample(case.configurations)).feasible_interactions == 4
    verdict = verify(case.formula, case.sample([*case.configurations, {"A": True, "also A": False, "B": True}]))
    assert verdict.invalid_rows == (4,)
    assert "A and also A stand for the same variable" in verdict.faults[0]


def test_columns_match_by_name():
    case = lettered(3, [[-1, 2]])
    verdict = verify(case.formula, Sample.from_configurations(["C", "other", "B", "A"], case.configurations))
    assert verdict.ok
    assert verdict.unknown_features == ("other",)

    verdict = verify(case.formula, [{name: row[name] for name in "BA"} for row in case.configurations])
    assert not verdict
    assert verdict.undecided_cells == len(case.configurations)


@pytest.mark.parametrize(
    ("size", "clauses", "rows", "ok"),
    [
        (0, [], [], False),
        (0, [], [{}], True),
        (1, [], [{"A": True}], False),
        (1, [], [{"A": True}, {"A": False}], True),
        (1, [[1]], [{"A": True}], True),
        (2, [], [], False),
    ],
)
def test_tiny_models(size, clauses, rows, ok):
    case = lettered(size, clauses)
    assert verify(case.formula, case.sample(rows)).ok == ok


@pytest.mark.parametrize("seed", range(30))
def test_a_void_model_names_a_minimal_conflict(seed):
    rng, clauses = random.Random(seed), []
    while lettered(5, clauses).configurations:
        clauses += ([rng.choice((v, -v)) for v in pair] for pair in rng.sample(list(combinations(range(1, 6), 2)), 4))
    case = lettered(5, clauses)
    with pytest.raises(VoidModelError) as raised:
        verify(case.formula, case.sample([]))
    named = [clauses[int(rule.split(":")[0].removeprefix("clause ")) - 1] for rule in raised.value.conflict]
    assert not lettered(5, named).configurations
    assert all(lettered(5, rest).configurations for rest in combinations(named, len(named) - 1))


def test_a_long_conflict_shows_both_ends():
    chain = [[1], *([-v, v + 1] for v in range(1, 40)), [-40]]
    with pytest.raises(VoidModelError) as raised:
        verify(Formula(40, chain, {"A": 1}, ["A"]), Sample.from_configurations(["A"], []))
    conflict = raised.value.conflict
    assert (conflict[0], conflict[6], conflict[-1]) == ("clause 1: A", "... 29 more ...", "clause 41: !#40")
