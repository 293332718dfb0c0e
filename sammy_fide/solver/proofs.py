"""Lower bounds with their evidence, in the literals of the preprocessed formula."""

from dataclasses import dataclass
from math import comb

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
    rows: int
    pairs: Pairs
    pinned: Pairs

    @property
    def bound(self) -> int:
        return self.rows + 1


Proof = Exclusive | Independent | Refuted
