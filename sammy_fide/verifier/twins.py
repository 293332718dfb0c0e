"""The symmetry of a refutation's question, once the model is relaxed to its infeasible pairs."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

from sammy_fide.verifier.evidence import Evidence
from sammy_fide.verifier.oracle import Clause

_MOST_VARIABLES = 250


@dataclass(frozen=True)
class Relaxation:
    """Binary clauses that the model implies, and classes of literals that can swap places.

    Swapping two literals of a class, and their negations, maps the clauses and the interactions to themselves, and
    touches nothing pinned. `given` holds each pinned interaction with what these clauses, and only they, add to it.
    """

    clauses: list[Clause]
    given: list[Clause]
    twins: list[list[int]]


def relax(interactions: Sequence[Clause], pinned: Sequence[Clause], evidence: Evidence) -> Relaxation | None:
    """Relax the model to the infeasible pairs among the interactions' variables.

    None if that has no twins, or is too large.
    """
    variables = sorted({abs(literal) for literals in (*interactions, *pinned) for literal in literals})
    if len(variables) > _MOST_VARIABLES:
        return None
    infeasible = [
        (a, b)
        for u, v in combinations(variables, 2)
        for a in (u, -u)
        for b in (v, -v)
        if not evidence.is_feasible([a, b])
    ]
    relations = [_by_literal(sets, variables) for sets in (infeasible, interactions)]

    def can_swap(a: int, b: int) -> bool:
        swap = {a: b, b: a, -a: -b, -b: -a}
        return all(
            len(having[x]) == len(having[swap[x]])
            and all(frozenset(swap.get(y, y) for y in literals) in having[swap[x]] for literals in having[x])
            for having in relations
            for x in (a, -a)
        )

    classes: list[list[int]] = []
    for variable in sorted(set(variables) - {abs(literal) for literals in pinned for literal in literals}):
        matches = ((members, x) for members in classes for x in (variable, -variable) if can_swap(members[0], x))
        if match := next(matches, None):
            match[0].append(match[1])
        else:
            classes.append([variable])
    twins = sorted((members for members in classes if len(members) > 1), key=len, reverse=True)
    given: list[Clause] = [
        [*pin, *sorted({-other for x in pin for pair in relations[0][x] for other in pair - {x}})] for pin in pinned
    ]
    return Relaxation([[-a, -b] for a, b in infeasible], given, twins) if twins else None


def _by_literal(sets: Sequence[Clause], variables: list[int]) -> dict[int, set[frozenset[int]]]:
    """For each literal, the sets that hold it.

    They stay whole: a swap may keep all their pairs, and still change the sets.
    """
    having: dict[int, set[frozenset[int]]] = {sign * variable: set() for variable in variables for sign in (1, -1)}
    for literals in sets:
        for literal in literals:
            having[literal].add(frozenset(literals))
    return having
