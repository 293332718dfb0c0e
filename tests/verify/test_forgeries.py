"""True certificates with one small change each. The verifier must accept just those that enumeration finds true."""

import random
from collections import Counter
from functools import cache
from itertools import combinations, product

import pytest

from sammy_fide import Formula
from sammy_fide.model.certificates import ExclusiveInteractions, IndependentFeatures, Refutation
from sammy_fide.verifier import refutation
from sammy_fide.verifier.oracle import attempts
from tests.solver.generators import hidden_conflict, parity_clauses
from tests.solver.thresholds import PORTIONS, replaced
from tests.verify.enumeration import enumerated, exclusive_set, judged

MODELS, CHANGES = 70, 8


@cache
def tangled_case(seed):
    """Many exclusions here take a search to see, which leaves variables of the verifier's own in its solver."""
    rng, variables = random.Random(seed), range(1, 9)

    def literals(count):
        return [rng.choice((v, -v)) for v in rng.sample(variables, count)]

    while True:
        clauses = [literals(rng.choice((2, 3, 3, 3))) for _ in range(rng.randint(0, 14) if seed % 5 else 2)]
        clauses += hidden_conflict(*literals(4)) if seed % 2 else []
        clauses += parity_clauses(rng.sample(variables, 3), seed % 2) if seed % 3 == 0 else []
        features = {f"f{v}": rng.choice((v, v, -v)) for v in sorted(rng.sample(variables, 6))}
        case = enumerated(Formula(len(variables), clauses, features, list(features)[1:]))
        if len(case.configurations) > 5:
            return case


def any_interaction(case, rng, length=2):
    return tuple((name, rng.random() < 0.5) for name in rng.sample(list(case.formula.features), length))


def changed(members, case, rng):
    """A member more, less, twice or swapped; or a choice dropped, added, negated or put on another feature."""
    members, at = list(members), rng.randrange(len(members) or 1)
    old = members[at] if members else any_interaction(case, rng)
    (name, on), rest = old[0], old[1:]
    members[at : at + 1] = rng.choice(
        [
            [old, rng.choice(sorted(case.pairs(case.configurations)))],
            [],
            [old, old[::-1]],
            [any_interaction(case, rng)],
            [rest],
            [old[:1]],
            [old + any_interaction(case, rng, 1)],
            [((name, not on), *rest)],
            [((rng.choice(case.formula.concrete), on), *rest)],
        ]
    )
    return tuple(members)


def are_required(members, case):
    concrete = set(case.formula.concrete)
    return all(len(m) in (1, 2) and concrete.issuperset(dict(m)) and case.allows(m) for m in members)


def are_exclusive(members, case):
    return are_required(members, case) and not any(case.allows(a + b) for a, b in combinations(members, 2))


def forged_sets(case, rng):
    members = exclusive_set(case, rng)
    for _ in range(CHANGES):
        forged = changed(members, case, rng)
        bound = max(1, len(forged)) + (rng.random() < 0.15)
        yield ExclusiveInteractions(forged), bound, are_exclusive(forged, case) and bound <= max(1, len(forged))


def forged_independence(case, rng):
    def is_independent(names):
        combined = (
            tuple(zip(two, values, strict=True))
            for two in combinations(names, 2)
            for values in product((False, True), repeat=2)
        )
        return len(set(names)) == len(names) >= 2 and are_required(list(combined), case)

    largest = next(
        (n for k in (5, 4, 3, 2) for n in combinations(case.formula.concrete, k) if is_independent(n)), ("f0",)
    )
    for _ in range(CHANGES):
        names, other = rng.sample(largest, len(largest)), rng.choice(list(case.formula.features))
        names = rng.choice([names, [*names, other], [other, *names[1:]], names[1:]])
        proven = {4: 5, 5: 6}.get(len(names), 4)
        bound = proven + (rng.random() < 0.15)
        yield IndependentFeatures(tuple(names)), bound, is_independent(names) and bound == proven


def forged_refutations(case, rng):
    everything = tuple(sorted(case.pairs(case.configurations)))
    wanted = everything if rng.random() < 0.5 else tuple(rng.sample(everything, len(everything) // 2))
    pins = tuple(exclusive_set(case, rng)[: rng.choice((0, 2, 9, 9, 9))])
    least = next(rows for rows in range(1, 20) if case.fits([*pins, *wanted], rows))
    for change in range(CHANGES):
        rows = least - (change % 2)  # a row more, every other time
        forged = changed(wanted, case, rng) if change in (3, 4, 5) else wanted
        pinned = changed(pins, case, rng) if change > 5 else pins
        sound = are_required(forged, case) and are_exclusive(pinned, case) and not case.fits([*pinned, *forged], rows)
        yield Refutation(rows, forged, pinned), rows + 1, sound


def compare(forge, models):
    outcomes = Counter()
    for seed in models:
        case = tangled_case(seed)
        for certificate, bound, sound in forge(case, random.Random(seed)):
            assert (judged(case, certificate, bound).lower_bound == bound) == sound, (seed, certificate, bound)
            outcomes[sound] += 1
    return outcomes


@pytest.mark.parametrize("forge", [forged_sets, forged_independence, forged_refutations])
def test_near_misses_get_the_verdict_of_enumeration(forge):
    outcomes = compare(forge, range(MODELS))
    assert outcomes[False] > 250 and outcomes[True] > 50


@pytest.mark.parametrize("most_variables", [250, 0])
def test_so_do_refutations_that_go_to_the_relaxation_first(most_variables, monkeypatch):
    """Every exact question stalls at first, and all portions are the smallest."""
    relaxations, relax = [], refutation.relax

    def slow_at_first(clauses, job):
        """The relaxation begins later, but gets three slices for each of the exact question's."""
        yield from [None] * 300
        yield from attempts(clauses, job)

    monkeypatch.setattr(refutation, "relax", lambda *given: relaxations.append(relax(*given)) or relaxations[-1])
    monkeypatch.setattr(refutation, "attempts", slow_at_first)
    with replaced(PORTIONS | {"verifier.twins._MOST_VARIABLES": most_variables}):
        assert compare(forged_refutations, range(0, 100, 5))[False] > 50
    assert len(relaxations) > 50 and any(relaxations) == bool(most_variables)
