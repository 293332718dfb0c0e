"""A tally tracks what the rows of a walk cover, so that the walk can read off what a move would gain and lose.

Whatever the strength, a tally keeps true, after every `take` and `give`:

- `columns` is the transpose of `rows`, as far as the concrete literals go;
- `missing` is the number of uncovered interactions, each counted at its multiplicity;
- `loss[v][r]` is the weight of the interactions that involve variable v and that only row r holds.

So the loss of a flip is one look-up, and the work goes into the few flips that are made, not the many that are rated. A
tally owns all three arrays, and works on a copy of the rows that it was given. It belongs to one thread.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.sammy_fide.solver.kernels.native import Bits, Ints, Wide

from sammy_fide.solver.kernels.bits import transpose, zeros


@cython.cclass
class Tally:
    """The interface of `PairTally` and `ListTally`, and the arrays that both have."""

    size: cython.int
    missing: Wide
    ticks: Wide

    def __init__(self, rows: Any, num_literals: int) -> None:
        assert len(rows), "a tally needs a row"
        self.size, self.num_literals = len(rows), num_literals
        self.rows = zeros(len(rows), 64 * rows.shape[1])
        np.asarray(self.rows)[:] = rows
        self.columns = transpose(rows, num_literals)
        self.loss = np.zeros((num_literals // 2, (len(rows) + 31) // 32 * 32), np.int32)

    def current_rows(self) -> Any:
        return np.array(self.rows)[: self.size]

    def losses(self) -> Any:
        """A view of `loss`, by row and variable."""
        return np.asarray(self.loss).T[: self.size]

    def raised(self) -> Any:
        """A line for each interaction whose weight was raised: its literals, and the weight that it has gained."""

    def remove_row(self, r: cython.int) -> None:
        """Remove row r, and move the last row into its place."""

    def take(self, r: cython.int, literal: cython.int) -> cython.int:
        """Remove a literal from a row, which then lacks its variable."""

    def give(self, r: cython.int, literal: cython.int) -> cython.int:
        """Add a literal to a row that lacks its variable."""

    def pick(self, random: Bits) -> cython.int:
        """Put a random uncovered interaction into `picked`. There must be one."""

    def raise_picked(self, amount: cython.int) -> cython.int:
        """Add to the weight of the picked interaction. It is still uncovered, so no loss changes."""

    def fade(self, percent: cython.int) -> cython.int:
        """Cut what each weight has gained to this share."""

    def gain(self, row: Bits, flips: Ints, count: cython.int) -> Wide:
        """The weight of the uncovered interactions in `row`: a row of the sample with these literals made true."""
        return 0

    def overlap(self, r: cython.int, flips: Ints, count: cython.int) -> Wide:
        """How much of the summed `loss` of these flips is known to be counted twice. Zero is always allowed."""
        return 0
