"""The reasons for a lower bound, in the literals of the simplified formula. docs/certificates.md has each argument.

Each kind of proof tells the `bound` that it proves, and can be `mapped` into the literals of another formula.
"""

from dataclasses import dataclass, field
from math import comb
from typing import NamedTuple, Self

import numpy as np

from sammy_fide.solver.bitsets import Matrix
from sammy_fide.solver.interactions import Interactions, Literals


@dataclass(frozen=True)
class Exclusive:
    """An exclusive set: feasible interactions of which no valid configuration holds two.

    A complete sample holds every member, and each in a row of its own. So it has at least as many rows as there are
    members.
    """

    members: Interactions

    @property
    def bound(self) -> int:
        return len(self.members)

    def mapped(self, image: Literals) -> "Exclusive":
        """The same proof, with `image[l]` for each literal l."""
        return Exclusive(image[self.members])


@dataclass(frozen=True)
class Independent:
    """Variables of which each two can take all four combinations of values.

    Their columns then form a binary covering array, whose least size is known (Katona, 1973; Kleitman and Spencer,
    1973).
    """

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
    """A SAT solver has shown that the `demanded` interactions do not fit in `rows` valid rows, so one more is needed.

    In its question, the first `locked` rows held their locks, and each of the next rows one member of the exclusive set
    `pinned`.
    """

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
    """Under the `limit`, covering all feasible sets of `length` of its literals takes `bound` rows."""

    limit: Limit
    length: int
    bound: int

    def mapped(self, image: Literals) -> "Counted":
        copy = Limit(image[self.limit.literals], self.limit.most)
        return Counted(copy.issue() if self.limit.is_issued else copy, self.length, self.bound)


class Summand(NamedTuple):
    """A context, which is a few literals, and a proof of how many rows must hold it.

    Those rows must cover, among themselves, every interaction of the remaining strength that is feasible with the
    context.
    """

    context: Literals
    proof: "Proof | None"

    @property
    def bound(self) -> int:
        return max(1, self.proof.bound) if self.proof else 1


@dataclass(frozen=True)
class Summed:
    """No row holds two of the summands' contexts, so the summands' bounds add up."""

    summands: tuple[Summand, ...]

    @property
    def bound(self) -> int:
        return sum(summand.bound for summand in self.summands)

    def mapped(self, image: Literals) -> "Summed":
        return Summed(
            tuple(Summand(image[own], proof.mapped(image) if proof else None) for own, proof in self.summands)
        )


Proof = Exclusive | Independent | Refuted | Counted | Summed


def rows_needed(columns: Matrix, most: int, length: int) -> int:
    """Schönheim's bound: the rows needed for all feasible sets of `length` literals, if a row holds at most `most`.

    The literals are given by their columns in a complete sample, which show what is feasible. Take the rows that hold
    some k of the literals: each has room for `most` - k more. Every further literal that goes with those k takes one
    such place in as many rows as it needs there, which is the same question for k + 1.
    """

    def needed(others: Matrix, room: int, depth: int) -> int:
        """`others` are the columns of the further literals, within the rows in question."""
        others = others[others.any(axis=1)]
        places = len(others)
        if depth > 1:
            places = sum(needed(np.delete(others, i, 0) & own, room - 1, depth - 1) for i, own in enumerate(others))
        return max(1, -(-places // room))

    return needed(columns, most, length)
