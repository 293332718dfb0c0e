"""True certificates with one small change each. The verifier must accept just those that enumeration finds true."""

import random
from collections import Counter
from functools import cache
from itertools import combinations, cycle, product
from math import comb

import pytest

from sammy_fide import Formula
from sammy_fide.model.certificates import Capacity, ExclusiveInteractions, IndependentFeatures, Part, Refutation, Sum
from sammy_fide.verifier import refutation
from sammy_fide.verifier.oracle import attempts
from tests.solver.generators import alternatives, hidden_conflict, parity_clauses
from tests.solver.tuning import BLOCKS, patched
from tests.verifier.enumeration import enumerated, exclusive_set, judged, lettered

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


def any_interaction(case, rng, length):
    return tuple((name, rng.random() < 0.5) for name in rng.sample(list(case.formula.features), length))


def changed(members, case, rng, strength):
    """A member more, less, twice or swapped; or a choice dropped, added, negated or put on another feature."""
    members, at = list(members), rng.randrange(len(members) or 1)
    old = members[at] if members else any_interaction(case, rng, strength)
    (name, on), rest = old[0], old[1:]
    members[at : at + 1] = rng.choice(
        [
            [old, rng.choice(sorted(case.interactions(case.configurations, strength)))],
            [],
            [old, old[::-1]],
            [any_interaction(case, rng, strength)],
            [rest],
            [old[:1]],
            [old + any_interaction(case, rng, 1)],
            [((name, not on), *rest)],
            [((rng.choice(case.formula.concrete), on), *rest)],
        ]
    )
    return tuple(members)


def are_required(members, case, strength):
    concrete = set(case.formula.concrete)
    return all(1 <= len(m) <= strength and concrete.issuperset(dict(m)) and case.allows(m) for m in members)


def are_exclusive(members, case, strength):
    return are_required(members, case, strength) and all(
        sum(set(m) <= row.items() for m in members) <= 1 for row in case.configurations
    )


def are_independent(names, case, strength):
    combined = (
        tuple(zip(two, values, strict=True))
        for two in combinations(names, 2)
        for values in product((False, True), repeat=2)
    )
    return len(set(names)) == len(names) >= 2 and are_required(list(combined), case, strength)


def claimed(certificate):
    match certificate:
        case None:
            return 1
        case ExclusiveInteractions(members):
            return max(1, len(members))
        case IndependentFeatures(names):
            return {4: 5, 5: 6}.get(len(names), 4)
        case Refutation(rows):
            return rows + 1
        case Sum(parts):
            return max(1, sum(claimed(part.certificate) for part in parts))


def is_sound(certificate, case, strength):
    match certificate:
        case None:
            return True
        case ExclusiveInteractions(members):
            return are_exclusive(members, case, strength)
        case IndependentFeatures(names):
            return are_independent(names, case, strength)
        case Refutation(rows, wanted, pins):
            return (
                are_required(wanted, case, strength)
                and are_exclusive(pins, case, strength)
                and not case.fits([*pins, *wanted], rows)
            )
        case Sum(parts):
            return are_exclusive([part.context for part in parts], case, strength) and all(
                is_sound(part.certificate, case.assuming(part.context), strength - len(part.context)) for part in parts
            )


def largest_independent(case):
    subsets = (names for size in (5, 4, 3, 2) for names in combinations(case.formula.concrete, size))
    return next((names for names in subsets if are_independent(names, case, 2)), ("f0",))


def true_refutation(case, rng, strength):
    """Above pairs it takes few interactions, to keep enumeration quick."""
    everything = sorted(case.interactions(case.configurations, strength))
    count = len(everything) // rng.choice((1, 2)) if strength <= 2 else min(len(everything), 12)
    wanted = tuple(rng.sample(everything, count))
    pins = tuple(exclusive_set(case, rng, strength)[: rng.choice((0, 2, 9, 9, 9) if strength <= 2 else (0, 2, 4))])
    return Refutation(next(rows for rows in range(20) if case.fits([*pins, *wanted], rows + 1)), wanted, pins)


def true_sum(case, rng, strength):
    contexts = exclusive_set(case, rng, rng.randint(1, max(1, strength - 1)))[:4]
    return Sum(tuple(Part(c, true_certificate(case.assuming(c), rng, strength - len(c))) for c in contexts))


def true_certificate(case, rng, strength):
    kind = rng.randrange(5) if strength else None
    if kind == 0:
        return true_refutation(case, rng, strength)
    if kind == 1:
        return true_sum(case, rng, strength)
    if kind == 2 and strength >= 2 and len(names := largest_independent(case)) >= 2:
        return IndependentFeatures(names)
    return ExclusiveInteractions(tuple(exclusive_set(case, rng, strength))) if kind in (2, 3) else None


def changed_sum(parts, case, rng, strength):
    """Another context, or a certificate that is changed, or is right for another part, model or strength."""
    parts, at = list(parts), rng.randrange(len(parts))
    context, inner = parts[at].context, parts[at].certificate
    within, left = case.assuming(context), strength - len(context)
    if rng.random() < 0.35:
        parts[at : at + 1] = [Part(other, inner) for other in changed([context], case, rng, len(context))]
        return Sum(tuple(parts))
    others = [
        rng.choice(parts).certificate,
        ExclusiveInteractions(tuple(exclusive_set(case, rng, max(1, left)))),
        ExclusiveInteractions(tuple(exclusive_set(within, rng, left + 1))),
        IndependentFeatures(largest_independent(rng.choice((case, within)))),
    ]
    match inner:
        case ExclusiveInteractions(members):
            others += [ExclusiveInteractions(changed(members, within, rng, left))] * 3
        case Refutation(rows, wanted, pins):
            others += [
                Refutation(rows + 1, wanted, pins),
                Refutation(rows, changed(wanted, within, rng, left), pins),
            ] * 2
        case Sum(nested):
            others += [changed_sum(nested, within, rng, left)] * 4
    parts[at] = Part(context, rng.choice(others))
    return Sum(tuple(parts))


def forged_sets(case, rng, strength):
    members = exclusive_set(case, rng, strength)
    for _ in range(CHANGES):
        yield ExclusiveInteractions(changed(members, case, rng, strength))


def forged_independence(case, rng, strength):
    largest = largest_independent(case)
    for _ in range(CHANGES):
        names, other = rng.sample(largest, len(largest)), rng.choice(list(case.formula.features))
        yield IndependentFeatures(tuple(rng.choice([names, [*names, other], [other, *names[1:]], names[1:]])))


def forged_refutations(case, rng, strength):
    true = true_refutation(case, rng, strength)
    for change in range(CHANGES):
        wanted = changed(true.interactions, case, rng, strength) if change in (3, 4, 5) else true.interactions
        pins = changed(true.exclusive, case, rng, strength) if change > 5 else true.exclusive
        yield Refutation(true.rows + 1 - change % 2, wanted, pins)  # a row more, every other time


def forged_sums(case, rng, strength):
    yield (true := true_sum(case, rng, strength))
    for _ in range(CHANGES):
        yield changed_sum(true.parts, case, rng, strength)


def compare(forge, models, strengths):
    """Now and then a bound is one too high. A single row is the sample, which leaves all to the SAT solver."""
    outcomes = Counter()
    for seed, strength in zip(models, cycle(strengths)):
        case, rng = tangled_case(seed), random.Random(seed)
        for certificate in forge(case, rng, strength):
            bound = claimed(certificate) + (rng.random() < 0.1)
            sound = bound == claimed(certificate) and is_sound(certificate, case, strength)
            verdict = judged(
                case, certificate, bound, case.configurations[:1] if rng.random() < 0.25 else None, strength
            )
            assert (verdict.lower_bound == bound) == sound, (seed, strength, certificate, bound)
            outcomes[sound] += 1
    return outcomes


@pytest.mark.parametrize(
    ("forge", "strengths"),
    [
        (forged_sets, [2]),
        (forged_sets, [1, 3, 3, 4]),
        (forged_independence, [2, 2, 2, 1, 3]),
        (forged_refutations, [2]),
        (forged_refutations, [1, 3, 3, 4]),
        (forged_sums, [2, 3, 3, 4, 1, 3, 4]),
    ],
)
def test_near_misses_get_the_verdict_of_enumeration(forge, strengths):
    outcomes = compare(forge, range(MODELS), strengths)
    assert outcomes[False] > 250 and outcomes[True] > 50


def test_a_count_is_accepted_only_if_its_limit_holds_and_its_rows_are_needed():
    outcomes = Counter()
    for seed, strength in zip(range(240), cycle([2, 1, 2, 3])):
        case, rng = tangled_case(seed % MODELS), random.Random(seed)
        case = enumerated(alternatives(4, 2)) if seed % 3 == 0 else case
        names = rng.sample(case.formula.concrete, rng.randint(3, 5))
        choices = tuple((name, rng.random() < 0.8) for name in names)
        largest = max(len(row.items() & choices) for row in case.configurations)
        most, length = largest - (rng.random() < 0.2), rng.choice([0, 1, 1, 2, 2, 2, 2, 3])
        wanted = [some for some in combinations(choices, length) if case.allows(some)]
        rows = case.configurations[:1] if seed % 4 == 0 else None
        for bound in range(2, 6):
            accepted = judged(case, Capacity(bound, most, length, choices), bound, rows, strength).lower_bound == bound
            is_formed = (
                most == largest and 1 <= length <= min(most, strength) and all(case.allows([c]) for c in choices)
            )
            assert not accepted or (is_formed and not case.fits([*wanted, *zip(choices)], bound - 1))
            assert accepted or not is_formed or len(wanted) <= (bound - 1) * comb(most, length)
            outcomes[accepted] += 1
        twice = Capacity(2, most + 1, 1, choices + choices[:1])
        assert "different features" in judged(case, twice, 2).faults[0] or not all(case.allows([c]) for c in choices)
    assert outcomes[True] > 50 and outcomes[False] > 250


@pytest.fixture
def relaxations(monkeypatch):
    """Makes every exact question stall at first, and collects the relaxations that then take their turn."""
    found, relax = [], refutation.relax

    def slow_at_first(clauses, job):
        """The relaxation begins later, but gets three slices for each of the exact question's."""
        yield from [None] * 300
        yield from attempts(clauses, job)

    monkeypatch.setattr(refutation, "relax", lambda *given: found.append(relax(*given)) or found[-1])
    monkeypatch.setattr(refutation, "attempts", slow_at_first)
    return found


@pytest.mark.parametrize("most_variables", [250, 0])
def test_so_do_refutations_that_go_to_the_relaxation_first(most_variables, relaxations):
    with patched(BLOCKS | {"verifier.twins._MOST_VARIABLES": most_variables}):
        assert compare(forged_refutations, range(0, 100, 5), [2])[False] > 50
    assert len(relaxations) > 50 and any(relaxations) == bool(most_variables)


@pytest.mark.parametrize("seed", range(40))
def test_twins_must_swap_whole_interactions(seed, relaxations):
    """A and B are alike in the first and last choice of each triple. They are twins only for even seeds."""
    case, rng = lettered(5), random.Random(seed)
    wanted = set()
    for _ in range(rng.randint(2, 5)):
        first, middle, last = ((name, rng.random() < 0.5) for name in "CAE")
        wanted |= {(first, middle, last), (first, ("B", middle[1] if seed % 2 == 0 else rng.random() < 0.5), last)}
    least = next(rows for rows in range(20) if case.fits(sorted(wanted), rows))
    for rows in (least - 1, least):
        verdict = judged(case, Refutation(rows, tuple(sorted(wanted)), ()), rows + 1, strength=3)
        assert verdict.ok == (rows < least)
    assert seed % 2 or least == 1 or any(relaxations)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("pinned", ["C", "CD"])
def test_features_that_a_pinned_row_tells_apart_are_not_sorted(pinned, sign, relaxations):
    """C alone does so by infeasible pairs, which make A a twin of not B. With D, the relaxation forgets it."""
    unless = [-3, -4][: len(pinned)]
    case = lettered(4, [[*unless, sign], [*unless, -2 * sign]])
    wanted = tuple((("A", on), ("B", not on)) for on in (True, False))
    verdict = judged(case, Refutation(2, wanted, (tuple((name, True) for name in pinned),)), 3)
    assert "do fit in 2" in verdict.faults[0]
    assert relaxations[0].twins == [[1, 2 if pinned == "CD" else -2]]
