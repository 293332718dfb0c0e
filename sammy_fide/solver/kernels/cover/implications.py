"""What single literals and pairs imply: candidate pairs, binary clauses for infeasible ones, and universe reduction."""

from typing import Any

import cython
import numpy as np
from cython.cimports.libc.string import memset
from cython.cimports.libcpp.vector import vector
from cython.cimports.sammy_fide.solver.kernels.bits import to_array
from cython.cimports.sammy_fide.solver.kernels.cdcl import END, Cdcl
from cython.cimports.sammy_fide.solver.kernels.native import (
    Bits,
    Wide,
    drop,
    has,
    list_both,
    list_only,
    or_into,
    put,
    word,
)
from cython.cimports.sammy_fide.solver.kernels.sets import find

from sammy_fide.solver.kernels.bits import zeros


def unrefuted_pairs(solver: Cdcl, num_literals: cython.int) -> Any:
    """The matrix of two-variable pairs over the first literals in which neither propagates the other's negation."""
    result = zeros(num_literals, num_literals)
    pairs: word[:, ::1] = result
    with cython.nogil:
        for a in range(num_literals):
            memset(cython.address(pairs[a, 0]), 255, 8 * (num_literals // 64))
            for b in range(num_literals // 64 * 64, num_literals):
                put(cython.address(pairs[a, 0]), b)
            drop(cython.address(pairs[a, 0]), a)
        for a in range(num_literals):
            solver.assume(a)
            for implied in solver.trail:
                if implied < num_literals:
                    drop(cython.address(pairs[a, 0]), implied ^ 1)
                    drop(cython.address(pairs[implied ^ 1, 0]), a)
            solver.backtrack(0)
    return result


def missing_binaries(solver: Cdcl, feasible: word[:, ::1]) -> Any:
    """Add binary clauses until each literal propagates the negation of every infeasible partner. Returns them, flat."""
    added = cython.declare(vector[cython.int])
    partners = cython.declare(vector[cython.int])
    everything = cython.declare(vector[word])
    clause = cython.declare(cython.int[2])
    with cython.nogil:
        partners.resize(64 * feasible.shape[1])
        everything.resize(feasible.shape[1])
        for a in range(feasible.shape[0]):
            put(everything.data(), a)
        for a in range(feasible.shape[0]):
            if solver.halt[0]:
                break
            count: cython.int = list_only(
                everything.data(), cython.address(feasible[a, 0]), feasible.shape[1], partners.data()
            )
            start: cython.size_t = added.size()
            solver.assume(a)
            for i in range(count):
                if not solver.value[partners[i]]:
                    solver.assume(partners[i] ^ 1)
                    added.push_back(a ^ 1)
                    added.push_back(partners[i] ^ 1)
                    added.push_back(END)
            solver.backtrack(0)
            for at in range(start, added.size(), 3):
                clause[0], clause[1] = added[at], added[at + 1]
                solver.add(clause, 2)
    return to_array(added)


def undominated_halves(feasible: word[:, ::1], strength: Wide[::1]) -> Any:
    """Rule I, one side: row a keeps partner b unless a stronger literal that implies a can go with b too.

    `strength` must grow against every implication and differ between literals, so that the rule has no cycle. The
    literal x implies a if (x, not a) is infeasible.
    """
    result = zeros(feasible.shape[0], feasible.shape[0])
    kept: word[:, ::1] = result
    stronger = cython.declare(vector[cython.int])
    everything = cython.declare(vector[word])
    words: cython.long = feasible.shape[1]
    with cython.nogil:
        stronger.resize(64 * words)
        everything.resize(words)
        for a in range(feasible.shape[0]):
            put(everything.data(), a)
        for a in range(feasible.shape[0]):
            row: Bits = cython.address(kept[a, 0])
            for i in range(list_only(everything.data(), cython.address(feasible[a ^ 1, 0]), words, stronger.data())):
                if stronger[i] >> 1 != a >> 1 and strength[stronger[i]] > strength[a]:
                    or_into(row, cython.address(feasible[stronger[i], 0]), words)
            for i in range(words):
                row[i] = feasible[a, i] & ~row[i]
    return result


def drop_implied(solver: Cdcl, pairs: word[:, ::1], feasible: word[:, ::1], order: Wide[::1], budget: Wide) -> None:
    """Rule II: propagate the pairs, by first literal in `order`, and clear the other pairs that each one contains.

    A pair is cleared only by one that is still there, so some remaining pair implies it. Pairs made of what the two
    literals imply singly are left to rule I.
    """
    words: cython.long = pairs.shape[1]
    partners = cython.declare(vector[cython.int])
    victims = cython.declare(vector[cython.int])
    held = cython.declare(vector[word])
    done = cython.declare(vector[word])
    with cython.nogil:
        partners.resize(64 * words)
        victims.resize(64 * words)
        held.resize(words)
        done.resize(words)
        budget += solver.ticks
        for position in range(order.shape[0]):
            a: cython.int = order[position]
            if solver.ticks > budget or solver.halt[0]:
                break
            put(done.data(), a)
            solver.assume(a)
            base: cython.int = solver.trail.size()
            for i in range(words):
                held[i] = 0
            for literal in solver.trail:
                if literal < pairs.shape[0]:
                    put(held.data(), literal)
            for i in range(list_only(cython.address(pairs[a, 0]), done.data(), words, partners.data())):
                b: cython.int = partners[i]
                if has(cython.address(pairs[a, 0]), b) and solver.assume(b):
                    _drop_within(solver, pairs, feasible, held.data(), victims.data(), base, a, b)
                solver.backtrack(1)
            solver.backtrack(0)


@cython.cfunc
@cython.nogil
@cython.exceptval(-1)
def _drop_within(
    solver: Cdcl,
    pairs: word[:, ::1],
    feasible: word[:, ::1],
    held: Bits,
    victims: cython.p_int,
    base: cython.int,
    a: cython.int,
    b: cython.int,
) -> cython.int:
    """Clear the pairs within the trail that use a, b, or a literal which only the two together imply."""
    size: cython.int = solver.trail.size()
    for i in range(base, size):
        if solver.trail[i] < pairs.shape[0]:
            put(held, solver.trail[i])
    for i in range(base - 1, size):
        x: cython.int = solver.trail[i] if i >= base else a
        if x < pairs.shape[0] and (x in (a, b) or has(cython.address(feasible[b, 0]), x ^ 1)):
            solver.ticks += pairs.shape[1] // 8
            for k in range(list_both(cython.address(pairs[x, 0]), held, pairs.shape[1], victims)):
                y: cython.int = victims[k]
                if min(x, y) != min(a, b) or max(x, y) != max(a, b):
                    drop(cython.address(pairs[x, 0]), y)
                    drop(cython.address(pairs[y, 0]), x)
    for i in range(base, size):
        if solver.trail[i] < pairs.shape[0]:
            drop(held, solver.trail[i])


def components(num_variables: int, clauses: cython.int[::1]) -> Any:
    """For each variable, the least that a chain of clauses joins it to."""
    result = np.arange(num_variables, dtype=np.int32)
    parent: cython.int[::1] = result
    with cython.nogil:
        for i in range(1, clauses.shape[0]):
            if END not in (clauses[i - 1], clauses[i]):
                a = find(cython.address(parent[0]), clauses[i - 1] >> 1)
                b = find(cython.address(parent[0]), clauses[i] >> 1)
                parent[max(a, b)] = min(a, b)
        for v in range(parent.shape[0]):
            parent[v] = parent[parent[v]]
    return result


def conflict_groups(pairs: word[:, ::1], order: Wide[::1]) -> list[Any]:
    """Greedy sets of literals of which no two form a pair: the at-most-one groups, wherever they came from.

    Each literal in `order` that is in no group yet starts one, which grows by the earliest literal that fits.
    """
    words: cython.long = pairs.shape[1]
    rank = cython.declare(vector[cython.int])
    rivals = cython.declare(vector[cython.int])
    members = cython.declare(vector[cython.int])
    everything = cython.declare(vector[word])
    used = cython.declare(vector[cython.char])
    rank.resize(pairs.shape[0])
    used.resize(pairs.shape[0])
    rivals.resize(64 * words)
    everything.resize(words)
    for i in range(order.shape[0]):
        rank[order[i]] = i
        put(everything.data(), order[i])
    groups = []
    for i in range(order.shape[0]):
        member: cython.int = order[i]
        if used[member]:
            continue
        members.clear()
        count: cython.int = list_only(everything.data(), cython.address(pairs[member, 0]), words, rivals.data())
        while member >= 0:
            members.push_back(member)
            used[member] = 1
            kept: cython.int = 0
            best: cython.int = -1
            for k in range(count):
                rival: cython.int = rivals[k]
                if rival != member and not has(cython.address(pairs[member, 0]), rival):
                    rivals[kept] = rival
                    kept += 1
                    if best < 0 or rank[rival] < rank[best]:
                        best = rival
            count, member = kept, best
        groups.append(to_array(members))
    return groups
