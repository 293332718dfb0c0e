import dataclasses
import random

import pytest

from sammy_fide.model.certificates import ExclusiveInteractions, IndependentFeatures, Part, Refutation, Sum
from tests.verifier.enumeration import exclusive_set, judged, lettered, random_case


def written(*interactions):
    """`"A b"` is A selected and B not."""
    return tuple(tuple((letter.upper(), letter.isupper()) for letter in text.split()) for text in interactions)


def summed(*parts):
    return Sum(tuple(Part(*written(context), certificate) for context, certificate in parts))


@pytest.mark.parametrize(("features", "bound"), [(2, 4), (3, 4), (4, 5), (5, 6), (10, 6), (11, 7)])
def test_independent_features_prove_the_known_covering_array_numbers(features, bound):
    case = lettered(features)
    certificate, rows = IndependentFeatures(tuple(case.formula.concrete)), case.configurations[:1]
    assert judged(case, certificate, bound, rows).lower_bound == bound
    assert judged(case, certificate, bound + 1, rows).faults[-1].endswith(f"proves only {bound}.")


@pytest.mark.parametrize("seed", range(80))
def test_refutations_match_enumeration(seed):
    """With few pins or none, this shows that ordering the other rows loses no sample."""
    case, rng = random_case(seed, named=5), random.Random(seed)
    feasible = sorted(case.pairs(case.configurations))
    interactions = rng.sample(feasible, rng.randint(len(feasible) // 2, len(feasible)))
    pinned = exclusive_set(case, rng)[: rng.randint(0, 3)]
    least = next(rows for rows in range(1, 20) if case.fits([*pinned, *interactions], rows))

    assert judged(case, Refutation(least - 1, tuple(interactions), tuple(pinned)), least).ok
    verdict = judged(case, Refutation(least, tuple(interactions), tuple(pinned)), least + 1)
    assert "do fit in" in verdict.faults[-1]


@pytest.mark.parametrize(
    ("certificate", "bound", "fault"),
    [
        (None, 2, "has no certificate"),
        (ExclusiveInteractions(written("B C", "B c")), 3, "proves only 2"),
        (ExclusiveInteractions(written("B C", "B c", "B C")), 3, "can hold both (+B, +C) and (+B, +C)"),
        (ExclusiveInteractions(written("A", "b c", "C D")), 3, "can hold both (+A) and (+C, +D)"),
        (ExclusiveInteractions(written("A B", "A b")), 2, "(+A, -B) is not feasible"),
        (ExclusiveInteractions(written("C c", "C")), 2, "(+C, -C) is not feasible"),
        (ExclusiveInteractions(written("B C D", "B C d")), 2, "too many choices for strength 2"),
        (ExclusiveInteractions(written("", "A")), 2, "has no choice"),
        (ExclusiveInteractions(written("A Z", "a")), 2, "Z is not a concrete feature"),
        (ExclusiveInteractions(written("E", "e")), 2, "E is not a concrete feature"),
        (IndependentFeatures(("A", "B")), 4, "is not feasible"),
        (IndependentFeatures(("B", "C", "D", "B")), 5, "all different"),
        (IndependentFeatures(("B",)), 4, "two or more"),
        (IndependentFeatures(("B", "C", "D", "E")), 5, "E is not a concrete feature"),
        (Refutation(1, written("A b"), ()), 2, "is not feasible"),
        (Refutation(1, written("A", "C"), ()), 2, "do fit in 1 configuration."),
        (Refutation(1, (), written("A", "C")), 2, "can hold both"),
        (Refutation(1, written("A", "a"), ()), 3, "proves only 2"),
        (Refutation(10**9, written("A", "a"), ()), 2, "do fit in"),
        (Refutation(-1, (), ()), 1, "negative"),
        (summed(("A", ExclusiveInteractions(written("C", "c"))), ("a", None)), 4, "proves only 3"),
        (summed(("A", None), ("B", None)), 2, "can hold both (+A) and (+B)"),
        (summed(("A b", None), ("a", None)), 2, "(+A, -B) is not feasible"),
        (summed(("", ExclusiveInteractions(written("C", "c")))), 2, "has no choice"),
        (summed(("A", ExclusiveInteractions(written("B", "b")))), 2, "given (+A), (-B) is not feasible"),
        (summed(("A", ExclusiveInteractions(written("C D", "c")))), 2, "too many choices for strength 1"),
        (summed(("A", IndependentFeatures(("C", "D")))), 4, "prove nothing below strength 2"),
        (summed(("A C", summed(("D", None), ("d", None)))), 2, "too many choices for strength 0"),
    ],
)
def test_tampered_certificates_are_rejected(certificate, bound, fault):
    case = lettered(5, [[-1, 2]])
    case.formula = dataclasses.replace(case.formula, concrete="ABCD")
    verdict = judged(case, certificate, bound)
    assert len(verdict.faults) == 1
    assert fault in verdict.faults[0]
    assert verdict.lower_bound is None


def test_a_bound_above_a_complete_sample_is_false_whatever_the_certificate():
    case = lettered(2)
    assert "is false" in judged(case, IndependentFeatures(("A", "B")), 5, case.configurations).faults[0]


def test_an_invalid_row_does_not_vouch_for_an_interaction():
    case = lettered(2, [[-1, 2]])
    verdict = judged(
        case, ExclusiveInteractions(written("A b", "a")), 2, [*case.configurations, {"A": True, "B": False}]
    )
    assert verdict.lower_bound is None
    assert "(+A, -B) is not feasible" in verdict.faults[-1]
