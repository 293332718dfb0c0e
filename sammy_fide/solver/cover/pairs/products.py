"""Exclusive sets that are products of two at-most-one groups.

Two pairs drawn from the groups A and B differ in a member of A or of B, so no configuration holds both. The groups are
found in the pair matrix, since a formula need not come with a tree.
"""

from dataclasses import dataclass

import numpy as np

from sammy_fide.solver.bitsets import Matrix, pack, row_sizes, unpack
from sammy_fide.solver.interactions import NO_PAIRS, Literals, Pairs
from sammy_fide.solver.kernels.cover.implications import conflict_groups


def all_groups(pairs: Matrix) -> list[Literals]:
    """At-most-one groups found in the pair matrix, the largest first. They may overlap, and each literal is in one."""
    groups: list[Literals] = conflict_groups(pairs, np.argsort(row_sizes(pairs), kind="stable"))
    return sorted(groups, key=len, reverse=True)


@dataclass(frozen=True)
class Product:
    """The `size` pairs between two groups. `partners` has a line of the pair matrix for each member of `group`."""

    group: Literals
    partners: Matrix
    size: int

    def cells(self) -> Pairs:
        """All pairs of the product."""
        a, b = np.nonzero(unpack(self.partners, 64 * self.partners.shape[1]))
        return np.stack([self.group[a], b], axis=1).astype(np.int32)

    def some_cells(self, count: int, rng: np.random.Generator) -> Pairs:
        """`count` random pairs of the product, or all, found without listing the others."""
        chosen, sizes = np.sort(rng.choice(self.size, min(count, self.size), replace=False)), row_sizes(self.partners)
        ends = np.cumsum(sizes)
        lines = np.searchsorted(ends, chosen, "right")
        cells = np.stack([self.group[lines], chosen - (ends - sizes)[lines]], axis=1).astype(np.int32)
        for own in np.split(np.arange(len(lines)), np.flatnonzero(np.diff(lines)) + 1):
            partners = np.flatnonzero(unpack(self.partners[lines[own[0]]], 64 * self.partners.shape[1]))
            cells[own, 1] = partners[cells[own, 1]]
        return cells


def largest_product(pairs: Matrix, max_groups: int) -> Product:
    """The largest product of two of the `max_groups` largest groups.

    Groups may overlap, and yet no pair counts twice: both its literals would be in one group, and so be no pair.
    """
    groups = all_groups(pairs)[:max_groups]
    members = np.zeros((len(groups), len(pairs)), np.bool_)
    for row, group in zip(members, groups, strict=True):
        row[group] = True
    masks = pack(members)
    best = Product(NO_PAIRS[:, 0], pairs[:0], 0)
    for i, group in enumerate(groups):
        others = [k for k in range(i + 1, len(groups)) if len(group) * len(groups[k]) > best.size]
        if not others:
            break
        partners = pairs[group]
        counts = unpack(partners, len(pairs)).sum(axis=0, dtype=np.int32)
        sizes = [int(counts[groups[k]].sum()) for k in others]
        if max(sizes) > best.size:
            best = Product(group, partners & masks[others[int(np.argmax(sizes))]], max(sizes))
    return best
