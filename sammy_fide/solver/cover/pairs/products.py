"""Exclusive sets that are products of two at-most-one groups.

Two pairs drawn from the groups A and B differ in a member of A or of B, so no configuration holds both. The groups are
found in the pair matrix, since a formula need not come with a tree.
"""

import numpy as np

from sammy_fide.solver.arrays import NO_PAIRS, Literals, Matrix, Pairs, distinct, pack, unpack
from sammy_fide.solver.kernels.bits import row_sizes
from sammy_fide.solver.kernels.cover.implications import conflict_groups

MAX_GROUPS = 150  # the largest; each two of them are compared


def largest_groups(pairs: Matrix) -> list[Literals]:
    groups: list[Literals] = conflict_groups(pairs, np.argsort(row_sizes(pairs), kind="stable"))
    return sorted(groups, key=len, reverse=True)[:MAX_GROUPS]


def largest_product(pairs: Matrix) -> Pairs:
    """The largest set found that consists of all the matrix's pairs between two groups."""
    groups = largest_groups(pairs)
    members = np.zeros((len(groups), len(pairs)), np.bool_)
    for row, group in zip(members, groups, strict=True):
        row[group] = True
    masks = pack(members)
    best, most = NO_PAIRS, 0
    for i, group in enumerate(groups):
        others = [k for k in range(i + 1, len(groups)) if len(group) * len(groups[k]) > most]
        if not others:
            break
        partners = pairs[group]
        counts = [int(np.bitwise_count(partners & masks[k]).sum()) for k in others]
        if max(counts) > most:
            a, b = np.nonzero(unpack(partners & masks[others[int(np.argmax(counts))]], len(pairs)))
            product = distinct(np.stack([group[a], b], axis=1).astype(np.int32))
            if len(product) > most:
                best, most = product, len(product)
    return best
