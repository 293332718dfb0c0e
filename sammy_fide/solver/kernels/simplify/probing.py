"""Preprocessing by propagation: failed literals, the backbone, equivalent literals and vivification.

All of it keeps the formula's models. See Biere, Järvisalo and Kiesl, "Preprocessing in SAT Solving" (2021).
"""

from typing import Any

import cython
from cython.cimports.libcpp.vector import vector
from cython.cimports.sammy_fide.solver.kernels.bits import to_array
from cython.cimports.sammy_fide.solver.kernels.cdcl import (
    END,
    NO_REASON,
    REFUTED,
    SATISFIED,
    TO_THE_END,
    UNFINISHED,
    Cdcl,
)
from cython.cimports.sammy_fide.solver.kernels.native import Ints, Wide
from cython.cimports.sammy_fide.solver.kernels.sets import find


def fix_backbone(solver: Cdcl, num_exact: cython.int, patience: Wide) -> None:
    """Fix the literals that all configurations share, or leave the solver void.

    Each search prefers all literals that no configuration has shown yet, so a few searches settle most of them. A
    failed literal costs one propagation.

    Among the first `num_exact` variables, every such literal is found. The others are given up once a single search
    takes `patience` ticks: to ask what the inner wires of a sum can be is to solve subset-sum problems.
    """
    unseen = cython.declare(vector[cython.int])
    with cython.nogil:
        for literal in range(2 * solver.num_variables):
            unseen.push_back(literal)
        while not unseen.empty() and not solver.void and not solver.halt[0]:
            unseen[0], unseen[unseen.size() - 1] = unseen.back(), unseen[0]
            answer: cython.int = REFUTED
            if solver.value[unseen[0]] >= 0:
                answer = solver.decide(unseen.data(), unseen.size(), 1, solver.ticks + patience, TO_THE_END)
            kept: cython.int = 0
            if answer == UNFINISHED:
                for i in range(unseen.size()):
                    if unseen[i] < 2 * num_exact:
                        unseen[kept] = unseen[i]
                        kept += 1
                unseen.resize(kept)
                patience = cython.cast(Wide, 1) << 61
                if not kept:  # nothing is left to ask, but it may still be open whether the formula is void
                    solver.backtrack(0)
                    solver.search(cython.NULL, 0, 0)
            elif answer == SATISFIED:
                for i in range(unseen.size()):
                    if solver.value[unseen[i]] < 0 and solver.level[unseen[i] >> 1]:
                        unseen[kept] = unseen[i]
                        kept += 1
                unseen.resize(kept)
            else:  # a search refutes its first preferred literal only by deriving the opposite as a unit
                unseen[0] = unseen.back()
                unseen.pop_back()
            solver.backtrack(0)


@cython.cfunc
@cython.nogil
@cython.exceptval(-1)
def _merge(parent: Ints, a: cython.int, b: cython.int) -> cython.int:
    a, b = find(parent, a), find(parent, b)
    parent[max(a, b)] = min(a, b)
    parent[max(a, b) ^ 1] = min(a, b) ^ 1


def representatives(solver: Cdcl, budget: Wide) -> Any:
    """For each literal, the least one that propagation shows to be equivalent.

    If a propagates b, and both propagate equally many literals, then b propagates a. This finds the strongly connected
    components of the implication graph without storing it. So does: a propagates b, and not-a propagates not-b.
    """
    parent = cython.declare(vector[cython.int])
    reach = cython.declare(vector[cython.int])
    implied_by = cython.declare(vector[cython.int])
    with cython.nogil:
        for literal in range(2 * solver.num_variables):
            parent.push_back(literal)
        reach.resize(parent.size())
        implied_by.resize(parent.size(), -1)
        budget += solver.ticks
        for literal in range(2 * solver.num_variables):
            is_new: cython.bint = parent[literal] == literal and not solver.value[literal]
            if is_new and solver.ticks < budget and solver.assume(literal):
                reach[literal] = solver.trail.size()
                for i in range(solver.starts[0] + 1, solver.trail.size()):
                    other: cython.int = solver.trail[i]
                    if reach[other] == reach[literal] or implied_by[other ^ 1] == literal ^ 1:
                        _merge(parent.data(), literal, other)
                    implied_by[other] = literal
            solver.backtrack(0)
        for literal in range(2 * solver.num_variables):
            parent[literal] = find(parent.data(), literal)
    return to_array(parent)


def vivify(solver: Cdcl, clauses: cython.int[::1], budget: Wide) -> Any:
    """The solver's own clauses, each cut to the literals whose negations already give a conflict."""
    result = cython.declare(vector[cython.int])
    with cython.nogil:
        budget += solver.ticks
        start: cython.Py_ssize_t = 0
        for end in range(clauses.shape[0]):
            if clauses[end] == END:
                literals: Ints = cython.address(clauses[start])
                size: cython.int = end - start
                start = end + 1
                if size > 2 and solver.ticks < budget and _refute(solver, literals, size):
                    result.insert(result.end(), solver.lesson.begin(), solver.lesson.end())
                else:
                    result.insert(result.end(), literals, literals + size)
                result.push_back(END)
        solver.backtrack(0)
    return to_array(result)


@cython.cfunc
@cython.nogil
@cython.exceptval(-1)
def _refute(solver: Cdcl, literals: Ints, size: cython.int) -> cython.bint:
    """Assume the literals false in turn. Leaves those that mattered for the contradiction in `solver.lesson`."""
    solver.backtrack(0)
    solver.lesson.clear()
    for i in range(size):
        if solver.value[literals[i]] > 0:
            solver.lesson.push_back(literals[i])
            solver.conflict.assign(1, literals[i])
            break
        if not solver.assume(literals[i] ^ 1):
            break
    else:
        return False
    for literal in solver.conflict:
        solver.seen[literal >> 1] = 1
    single: cython.int = 0
    causes: Ints = cython.NULL
    for position in range(cython.cast(cython.int, solver.trail.size()) - 1, -1, -1):
        literal = solver.trail[position]
        if solver.seen[literal >> 1]:
            solver.seen[literal >> 1] = 0
            if not solver.level[literal >> 1]:
                continue
            if solver.reason[literal >> 1] == NO_REASON:
                solver.lesson.push_back(literal ^ 1)
            for i in range(solver.antecedents(literal, cython.address(single), cython.address(causes))):
                solver.seen[causes[i] >> 1] = 1
    return True
