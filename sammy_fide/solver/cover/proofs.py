"""Lower bounds with their evidence, in the literals of the preprocessed formula."""

from dataclasses import dataclass, field
from math import comb
from typing import NamedTuple, Self

from sammy_fide.solver.arrays import Interactions, Literals


@dataclass(frozen=True)
class Exclusive:
    members: Interactions

    @property
    def bound(self) -> int:
        return len(self.members)

    def mapped(self, image: Literals) -> "Exclusive":
        """The same proof, with `image[l]` for each literal l."""
        return Exclusive(image[self.members])


@dataclass(frozen=True)
class Independent:
    variables: Literals

    @property
    def bound(self) -> int:
        rows = 4
        while comb(rows - 1, (rows + 1) // 2) < len(self.variables):
            rows += 1
        return rows

    def mapped(self, image: Literals) -> "Independent":
        return Independent(image[2 * self.variables] >> 1)


@dataclass(frozen=True)
class Refuted:
    """`demanded` fit in no `rows` rows, of which `locked` hold their locks and the next ones one of `pinned` each.

    Only `CoverModel` calls `issue`, with the question that it asked. A copy with any change is not issued, so that a
    strategy cannot pass off the answer to one question as the answer to another.
    """

    rows: int
    demanded: Interactions
    pinned: Interactions
    locked: int = 0
    is_issued: bool = field(default=False, init=False, repr=False)

    def issue(self) -> Self:
        object.__setattr__(self, "is_issued", True)
        return self

    @property
    def bound(self) -> int:
        return self.rows + 1

    def mapped(self, image: Literals) -> "Refuted":
        copy = Refuted(self.rows, image[self.demanded], image[self.pinned], self.locked)
        return copy.issue() if self.is_issued else copy


class Share(NamedTuple):
    """The rows that hold `context` must cover, among themselves, what is feasible with it at the strength left."""

    context: Literals
    proof: "Proof | None"

    @property
    def bound(self) -> int:
        return max(1, self.proof.bound) if self.proof else 1


@dataclass(frozen=True)
class Summed:
    """No row holds two of the contexts."""

    shares: tuple[Share, ...]

    @property
    def bound(self) -> int:
        return sum(share.bound for share in self.shares)

    def mapped(self, image: Literals) -> "Summed":
        return Summed(tuple(Share(image[own], proof.mapped(image) if proof else None) for own, proof in self.shares))


Proof = Exclusive | Independent | Refuted | Summed
