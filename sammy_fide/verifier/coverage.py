"""How many of the feasible pairs a sample covers, and which it misses."""

from dataclasses import dataclass

import numpy as np

from sammy_fide.model.certificates import Interaction
from sammy_fide.verifier.evidence import Evidence

_MOST_LISTED = 10


@dataclass(frozen=True)
class Coverage:
    feasible: int
    covered: int
    first_uncovered: tuple[Interaction, ...]


def measure_coverage(evidence: Evidence) -> Coverage:
    variables = sorted(evidence.concrete)
    if len(variables) == 1:  # there is no pair, but the one feature must still take each value that it can
        missing = [[x] for x in (variables[0], -variables[0]) if not evidence.rows_with([x])]
        return Coverage(0, 0, tuple(evidence.named(x) for x in missing if evidence.oracle.allows(x)))

    feasible = covered = 2 * len(variables) * (len(variables) - 1)
    first: list[list[int]] = []
    for literal, uncovered, infeasible in evidence.sweep(variables).gaps():
        feasible -= len(infeasible)
        covered -= len(infeasible) + len(uncovered)
        earliest = uncovered[np.lexsort((-uncovered, np.abs(uncovered)))[:_MOST_LISTED]]
        first += (sorted([literal, partner], key=abs) for partner in earliest.tolist())
        first = sorted(first, key=lambda pair: (abs(pair[0]), abs(pair[1]), -pair[0], -pair[1]))[:_MOST_LISTED]
    return Coverage(feasible, covered, tuple(map(evidence.named, first)))
