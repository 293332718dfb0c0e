"""Check that no configuration holds two members of a set of interactions."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cache

from sammy_fide.verifier.cells import members
from sammy_fide.verifier.oracle import Clause, Oracle


def find_compatible(interactions: Sequence[Clause], oracle: Oracle) -> tuple[int, int] | None:
    """The positions of two interactions that some solution holds together, if there are any.

    Each is compared with the set of all earlier ones, in three steps of rising cost: what its literals imply one by
    one, what they imply together, and a SAT call for the rest. The first step settles the product of two alternative
    groups, where tens of thousands of members share a few hundred literals.
    """
    having: defaultdict[int, int] = defaultdict(int)
    for index, literals in enumerate(interactions):
        for literal in literals:
            having[literal] |= 1 << index

    @cache
    def excluded_by_one(literal: int) -> int:
        return excluded_by([literal])

    def excluded_by(literals: Clause) -> int:
        excluded = 0
        for implied in (*literals, *oracle.implied(literals)):
            if -implied in having:
                excluded |= having[-implied]
        return excluded

    @cache
    def switch(index: int) -> int:
        variable = oracle.fresh()
        for literal in interactions[index]:
            oracle.add([-variable, literal])
        return variable

    for index, literals in enumerate(interactions):
        rivals = (1 << index) - 1
        for literal in literals:
            rivals ^= rivals & excluded_by_one(literal)
        if rivals:
            rivals &= ~excluded_by(literals)
        if rivals and (solution := oracle.solution_with_any(literals, [switch(rival) for rival in members(rivals)])):
            return next(rival for rival in members(rivals) if solution[switch(rival) - 1] > 0), index
    return None
