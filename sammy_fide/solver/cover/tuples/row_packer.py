"""The greedy construction at any strength: pack one row at a time from a pool of uncovered interactions.

The pool is a random draw, with the interactions of rare literals first, since they are the least likely to be covered
by accident. A row takes what fits, and is filled up at random. A new pool is drawn when most of the old one is covered.
"""

from collections.abc import Callable

import numpy as np

from sammy_fide.model import sample
from sammy_fide.model.errors import InputError
from sammy_fide.solver.bitsets import Matrix, literals_of, row_sizes, transpose
from sammy_fide.solver.cnf import Cnf
from sammy_fide.solver.cover.tuples.cost import ADVICE
from sammy_fide.solver.cover.tuples.sweeper import Subsample
from sammy_fide.solver.interactions import Interactions, unheld
from sammy_fide.solver.steps import NO_LIMIT

RESOLUTION = 1 << 16  # of a logarithm; far coarser than the rounding errors in which processors differ


class RowPacker:
    def __init__(self, cnf: Cnf, rng: np.random.Generator) -> None:
        self.cnf, self._rng = cnf, rng
        self.solver, self._propagator = cnf.new_solver(), cnf.new_propagator()

    def complete(self, start: Matrix) -> Matrix:
        """A valid configuration for each of these partial rows. Each must have one."""
        rows = self.cnf.empty_rows(len(start))
        for row, partial in zip(rows, start, strict=True):
            self._fill(row, literals_of(partial), self.cnf.num_variables)
        return rows

    def cover(self, rows: Matrix, draw: Callable[[Matrix], Subsample]) -> Matrix:
        """Return the rows with further ones, so that `draw(rows)` finds nothing that they lack.

        `draw` may offer infeasible interactions, as long as it leaves out the ones that `solver` refutes by
        propagation. The loop ends, since the pool's first interaction either gets into the next row or is refuted and
        becomes a clause.
        """
        while len((found := draw(rows)).interactions):
            pool = self._rarest_first(found.interactions, rows)
            enough = 0 if found.stride == 1 else int(self.cnf.params.redraw_share * len(pool))
            batches = [rows]
            while len(pool) > enough:
                batch, pool = self._pack_batch(pool)
                batches.append(batch)
            rows = np.concatenate(batches)
            if len(rows) > sample.MOST_ROWS:
                raise InputError(f"the sample would have over {sample.MOST_ROWS:,} configurations. {ADVICE}")
        return rows

    def _rarest_first(self, pool: Interactions, rows: Matrix) -> Interactions:
        """The pool, sorted by the summed logarithms of each interaction's literals' frequencies, plus noise below 1.

        The keys are whole numbers that end in the position in the pool. With no two alike, every processor's sorting
        routine gives the same order.
        """
        frequency = row_sizes(transpose(rows, 2 * self.cnf.num_concrete))
        weight = np.rint(RESOLUTION * np.log1p(frequency, dtype=np.float64)).astype(np.int64)
        keys = sum((weight[literals] for literals in pool.T), self._rng.integers(RESOLUTION, size=len(pool)))
        ordered: Interactions = pool[np.sort(keys << 32 | np.arange(len(pool))) & 0xFFFFFFFF]
        return ordered

    def _pack_batch(self, pool: Interactions) -> tuple[Matrix, Interactions]:
        """Some new rows, and the pool without what they cover and what has proven infeasible."""
        offered, rest = pool[: self.cnf.params.offered_per_row], pool[self.cnf.params.offered_per_row :]
        batch, size = self.cnf.empty_rows(self.cnf.params.rows_per_batch), 0
        while size < len(batch) and (first := self.solver.refute(offered, NO_LIMIT)) >= 0:
            self.cnf.halt.check()
            offered, partial = offered[first:], self.cnf.empty_rows(1)[0]
            self._propagator.pack(partial, offered)
            self._fill(batch[size], np.concatenate([offered[0], literals_of(partial)]), offered.shape[1])
            offered = self._uncovered(offered, batch[size : size + 1])
            size += 1
        if size < len(batch):
            offered = offered[:0]
        return batch[:size], np.concatenate([offered, self._uncovered(rest, batch[:size])])

    def _uncovered(self, pool: Interactions, rows: Matrix) -> Interactions:
        return unheld(pool, transpose(rows, 2 * self.cnf.num_concrete))

    def _fill(self, row: Matrix, preferred: np.ndarray, required: int) -> None:
        """Make `row` a valid configuration with the first `required` of `preferred`, and as many of the others as fit.

        All concrete literals follow in random order, which favours no member of a group.
        """
        chance = self._rng.permutation(2 * self.cnf.num_concrete)
        found = self.solver.solve(
            np.concatenate([preferred, chance]).astype(np.int32), min(required, len(preferred)), row
        )
        assert found, "a row cannot be completed"
