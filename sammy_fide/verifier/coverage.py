"""How many of the feasible interactions a sample covers, and which it misses."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import product

import numpy as np

from sammy_fide.model.certificates import Interaction
from sammy_fide.verifier.cost import refuse_if_hopeless, refuse_if_too_large
from sammy_fide.verifier.evidence import Evidence
from sammy_fide.verifier.merging import merge
from sammy_fide.verifier.oracle import Clause
from sammy_fide.verifier.tuples import Count, TupleSweep

_LEAST_MERGED = 16  # fewer equivalent features are swept sooner than their equivalence is proven


@dataclass(frozen=True)
class Coverage:
    feasible: int
    covered: int
    first_uncovered: tuple[Interaction, ...]


def measure_coverage(evidence: Evidence, most_listed: int) -> Coverage:
    """Count the feasible interactions and those that the valid rows cover, and list the first uncovered ones.

    With fewer concrete features than the strength there are no interactions. The rows must then show each combination
    that the features can take.
    """
    variables = sorted(evidence.concrete)
    length = min(evidence.strength, len(variables))
    if length < 2:
        count = _count_singles(variables, evidence)
    elif length == 2:
        count = _count_pairs(variables, evidence, most_listed)
    else:
        count = _count_longer(variables, length, evidence, most_listed)
    first = tuple(
        map(evidence.named, _earliest([sorted(literals, key=abs) for literals in count.missing], most_listed))
    )
    return Coverage(count.feasible, count.covered, first) if length == evidence.strength else Coverage(0, 0, first)


def _count_singles(variables: list[int], evidence: Evidence) -> Count:
    unmet = [literal for v in variables for literal in (v, -v) if not evidence.rows_with([literal])]
    covered, missing = 2 * len(variables) - len(unmet), []
    while unmet and (solution := evidence.oracle.solution_with_any([], unmet)):
        missing += [[literal] for literal in unmet if solution[abs(literal) - 1] == literal]
        unmet = [literal for literal in unmet if solution[abs(literal) - 1] != literal]
        evidence.oracle.prefer(unmet)
    return Count(covered + len(missing), covered, missing)


def _count_pairs(variables: list[int], evidence: Evidence, most_listed: int) -> Count:
    """Count pairs.

    Of each large class of equivalent literals only the first is swept, and its pairs count for them all.
    """
    everything = 2 * len(variables) * (len(variables) - 1)
    classes = _large_classes(variables, evidence)
    names = np.ones(evidence.formula.num_variables + 1, np.int64)
    for first, *others in classes.values():
        names[abs(first)], names[np.abs(others)] = 1 + len(others), 0
    possible = everything - int(names @ (names - 1))  # no two equivalent literals can differ
    count = Count(possible, possible)
    for literal, uncovered, infeasible in evidence.sweep([v for v in variables if names[v]]).gaps():
        impossible, lacking = (int(names[abs(literal)] * names[np.abs(x)].sum()) for x in (infeasible, uncovered))
        count.feasible -= impossible
        count.covered -= impossible + lacking
        if lacking:
            partners = uncovered[np.lexsort((-uncovered, np.abs(uncovered)))[:most_listed]].tolist()
            sides = [[classes.get(x, [x])[:most_listed] for x in (literal, partner)] for partner in partners]
            pairs = (sorted(pair, key=abs) for both in sides for pair in product(*both))
            count.missing += pairs
            if len(count.missing) > 2 * most_listed:
                count.missing = _earliest(count.missing, most_listed)
    return count


def _large_classes(variables: list[int], evidence: Evidence) -> dict[int, list[int]]:
    """Sets of literals that the rows never tell apart, nor any solution. Each is listed under its first literal."""
    alike = defaultdict(list)
    for literal in (sign * variable for variable in variables for sign in (1, -1)):
        if (rows := evidence.rows_with([literal])) and (others := evidence.rows_with([-literal])):
            alike[rows, others].append(literal)
    classes: dict[int, list[int]] = {}
    for first, *rest in alike.values():
        if first > 0 and len(rest) >= _LEAST_MERGED:
            opposites, oracle = [-literal for literal in rest], evidence.oracle
            if not oracle.solution_with_any([-first], rest) and not oracle.solution_with_any([first], opposites):
                classes |= {first: [first, *rest], -first: [-first, *opposites]}
    return classes


def _count_longer(variables: list[int], length: int, evidence: Evidence, most_listed: int) -> Count:
    refuse_if_hopeless(variables, length, evidence)
    pairs = evidence.sweep(variables)
    for _ in pairs.gaps():
        pass  # for the witnesses of the pairs that the sample lacks
    merged = merge(variables, pairs.cells(variables), pairs.cells([-v for v in variables]))
    refuse_if_too_large(merged, len(variables), length)
    return TupleSweep(merged, evidence.valid_rows.bit_count(), evidence.oracle, most_listed).count(length)


def _earliest(interactions: list[list[int]], most_listed: int) -> list[list[int]]:
    """The first so many interactions in the order of the model's columns."""

    def place(literals: Clause) -> tuple[list[int], list[bool]]:
        return [abs(literal) for literal in literals], [literal < 0 for literal in literals]

    return sorted(interactions, key=place)[:most_listed]
