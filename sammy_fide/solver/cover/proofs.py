"""Lower bounds with their evidence, in the literals of the preprocessed formula."""

from dataclasses import dataclass, field
from math import comb
from typing import Self

from sammy_fide.solver.arrays import Literals, Pairs


@dataclass(frozen=True)
class Exclusive:
    pairs: Pairs

    @property
    def bound(self) -> int:
        return len(self.pairs)


@dataclass(frozen=True)
class Independent:
    variables: Literals

    @property
    def bound(self) -> int:
        rows = 4
        while comb(rows - 1, (rows + 1) // 2) < len(self.variables):
            rows += 1
        return rows


@dataclass(frozen=True)
class Refuted:
    """`pairs` fit in no `rows` rows, of which `locked` hold their locks and the next ones one of `pinned` each.

    Only `CoverModel` calls `issue`, with the question that it asked. A copy with any change is not issued, so that a
    strategy cannot pass off the answer to one question as the answer to another.
    """

    rows: int
    pairs: Pairs
    pinned: Pairs
    locked: int = 0
    is_issued: bool = field(default=False, init=False, repr=False)

    def issue(self) -> Self:
        object.__setattr__(self, "is_issued", True)
        return self

    @property
    def bound(self) -> int:
        return self.rows + 1


Proof = Exclusive | Independent | Refuted
