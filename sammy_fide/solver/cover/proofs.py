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
class Answer:
    """What a SAT solver has shown. Only the SAT layer calls `issue`, with the question that it asked.

    A copy with any change is not issued, so that a strategy cannot pass off the answer to one question as the answer
    to another.
    """

    is_issued: bool = field(default=False, init=False, repr=False)

    def issue(self) -> Self:
        object.__setattr__(self, "is_issued", True)
        return self


@dataclass(frozen=True)
class Refuted(Answer):
    """`demanded` fit in no `rows` rows, of which `locked` hold their locks and the next ones one of `pinned` each."""

    rows: int
    demanded: Interactions
    pinned: Interactions
    locked: int = 0

    @property
    def bound(self) -> int:
        return self.rows + 1

    def mapped(self, image: Literals) -> "Refuted":
        copy = Refuted(self.rows, image[self.demanded], image[self.pinned], self.locked)
        return copy.issue() if self.is_issued else copy


@dataclass(frozen=True)
class Limit(Answer):
    """No valid configuration holds more than `most` of the literals."""

    literals: Literals
    most: int


@dataclass(frozen=True)
class Counted:
    """So the feasible sets of `length` of them need `bound` rows, by `counting.rows_needed`."""

    limit: Limit
    length: int
    bound: int

    def mapped(self, image: Literals) -> "Counted":
        copy = Limit(image[self.limit.literals], self.limit.most)
        return Counted(copy.issue() if self.limit.is_issued else copy, self.length, self.bound)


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


Proof = Exclusive | Independent | Refuted | Counted | Summed
