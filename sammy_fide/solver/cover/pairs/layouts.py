"""Lays the largest at-most-one groups of a model out as the columns of orthogonal arrays.

A layout is only a start. It ignores the constraints, and leaves out small groups and symbols beyond a group's size, so
the trail heuristic has to complete it.
"""

from collections.abc import Iterator
from itertools import count

import numpy as np

from sammy_fide.solver.bitsets import Matrix, literals_of, row_sizes, unpack, zeros
from sammy_fide.solver.cnf import Cnf
from sammy_fide.solver.cover.pairs.orthogonal import Table, is_prime_power, most_columns, orthogonal_array
from sammy_fide.solver.cover.pairs.products import all_groups
from sammy_fide.solver.interactions import Literals
from sammy_fide.solver.kernels.propagator import Propagator

BLANK = -1
LEAST_SHARE = 0.5  # of the second largest group's size: chance covers a smaller one, or nearly


def independent_groups(feasible: Matrix, most: int) -> list[Literals]:
    """At most `most` large at-most-one groups, largest first, that have most of their pairs with each other.

    If a group's parent is concrete, its absence counts as one more member.
    """
    groups: list[Literals] = []
    partners = _shares(feasible, [])
    for group in all_groups(feasible):
        if len(groups) == most or len(group) < max(3, LEAST_SHARE * len(groups[1]) if len(groups) > 1 else 0):
            break
        if not len(groups) or partners[:, group].mean(axis=1).min() > 0.5:
            groups.append(group)
            partners = np.vstack([partners, _shares(feasible, [group])])
    return groups


def without_blanking(feasible: Matrix, groups: list[Literals]) -> list[Literals]:
    """The groups without each member that excludes all of another group, as its rows would leave that group blank."""
    partners = _shares(feasible, groups)
    groups = [group[(np.delete(partners[:, group], i, axis=0) > 0).all(axis=0)] for i, group in enumerate(groups)]
    return sorted((group for group in groups if len(group) > 2), key=len, reverse=True)


def _shares(feasible: Matrix, groups: list[Literals]) -> np.ndarray:
    """By group and literal: the share of the group that the literal goes with."""
    lines = [unpack(feasible[group], len(feasible)).mean(axis=0) for group in groups]
    return np.array(lines).reshape(len(groups), len(feasible))


def layouts(sizes: list[int]) -> Iterator[Table]:
    """Tables with a column for each group of these sizes, which hold the number of a member or BLANK.

    An order below a group's size leaves members to be added, and one above it leaves blanks. Which is better, and
    whether surplus groups are better left out or given a second array, shows only in the trial.
    """
    above, below = count(sizes[2]), range(sizes[1], 2, -1)
    orders = [sizes[0], sizes[1], _prime_power(count(sizes[0])), _prime_power(count(sizes[1])), _prime_power(above)]
    orders += [_prime_power(iter(below)), _prime_power(count(max(sizes[1], len(sizes) - 1)))]
    for order in sorted(set(orders)):
        width = most_columns(order)
        table = np.full((order * order, len(sizes)), BLANK)
        table[:, :width] = orthogonal_array(order, min(width, len(sizes)))
        yield _trimmed(table, sizes)
        if len(sizes) > width and is_prime_power(order):
            yield _trimmed(_product(order, sizes), sizes)


def _prime_power(numbers: Iterator[int]) -> int:
    return next(filter(is_prime_power, numbers))


def _product(order: int, sizes: list[int]) -> Table:
    """A table for more groups than one array has columns: an array for each digit of the groups' numbers, stacked.

    Two groups differ in some digit, and so meet in that digit's array. Groups that share a column of the first array
    have met there with equal symbols, so the later arrays can spare their constant rows.
    """
    width = order + 1
    numbers, blocks = np.arange(len(sizes)), [orthogonal_array(order, width)[:, np.arange(len(sizes)) % width]]
    while (numbers := numbers // width).any():
        order = width = min(order, _prime_power(count(sizes[int((numbers > 0).argmax())])))
        block = orthogonal_array(order, width)
        blocks.append(block[block[:, 0] != block[:, 1]][:, numbers % width])
    return np.concatenate(blocks)


def _trimmed(table: Table, sizes: list[int]) -> Table:
    """The table with BLANK for the symbols beyond a group's size, and without the lines that then hold no pair."""
    table = np.where(table < sizes, table, BLANK)
    return np.compress((table != BLANK).sum(axis=1) > 1, table, axis=0)


def templates(cnf: Cnf, feasible: Matrix, groups: list[Literals], propagator: Propagator) -> list[list[Literals]]:
    """For each member of each group, the literals for the member's rows: the member, and some literals tied to it.

    In a tree, a group of nested alternatives has side branches, whose literals suit only a few of its members. Tied to
    one such member, a literal meets all other groups just as that member does.
    """
    shares = _shares(feasible, groups)
    home, is_tied = shares.argmin(axis=0), (shares.min(axis=0) <= 0.5) & ((shares <= 0.5).sum(axis=0) == 1)
    rare_first = np.argsort(row_sizes(feasible), kind="stable")
    result = []
    for number, group in enumerate(groups):
        rows = zeros(len(group), 2 * cnf.num_variables)
        lines = [[member] for member in group.tolist()]
        for row, member in zip(rows, group, strict=True):
            propagator.pack(row, member.reshape(1, 1))
        for literal in rare_first[(is_tied & (home == number))[rare_first]].astype(np.int32):
            if literal not in literals_of(np.bitwise_or.reduce(rows)):
                taker = next((r for r, row in enumerate(rows) if propagator.pack(row, literal.reshape(1, 1))[0]), None)
                if taker is not None:
                    lines[taker].append(int(literal))
        result.append([np.array(line, np.int32) for line in lines])
    return result
