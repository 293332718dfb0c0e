"""Greedy construction at any strength: pack one row at a time from a pool of uncovered interactions.

The pool is a random draw, sorted with the rarest first, since those are the least likely to be covered by accident. A
row takes what fits and is filled up at random. A new pool is drawn when most of the old one is covered.
"""

from collections.abc import Callable

import numpy as np

from sammy_fide.model.errors import InputError
from sammy_fide.solver.arrays import Interactions, Matrix, literals_of, unheld
from sammy_fide.solver.cover.tuples.effort import ADVICE, MAX_ROWS
from sammy_fide.solver.cover.tuples.space import Found
from sammy_fide.solver.kernels.bits import row_sizes, transpose
from sammy_fide.solver.simplify.cnf import Cnf
from sammy_fide.solver.steps import NO_LIMIT

MAX_OFFERED = 40_000  # interactions that a row looks at: by then it is full
ROWS_PER_BATCH = 8  # between two passes over the whole pool
RESOLUTION = 1 << 16  # of a logarithm; far coarser than the rounding errors in which processors differ
REDRAW_SHARE = 0.1  # of a partial pool is left when it no longer stands for all that is uncovered


class RowPacker:
    def __init__(self, cnf: Cnf, rng: np.random.Generator) -> None:
        self.cnf, self._rng = cnf, rng
        self.solver, self._propagator = cnf.new_solver(), cnf.new_propagator()

    def complete(self, start: Matrix) -> Matrix:
        """Valid rows that hold these partial ones, for which there must be some."""
        rows = self.cnf.empty_rows(len(start))
        for row, partial in zip(rows, start, strict=True):
            self._fill(row, literals_of(partial), self.cnf.num_variables)
        return rows

    def cover(self, rows: Matrix, draw: Callable[[Matrix], Found]) -> Matrix:
        """Add rows until `draw` finds nothing that they lack.

        It may offer infeasible interactions, as long as it drops those that `solver` refutes by propagation. Each row
        holds the first of the pool for certain, and one that cannot be held becomes a clause, so the loop ends.
        """
        while len((found := draw(rows)).interactions):
            pool = self._rarest_first(found.interactions, rows)
            enough = 0 if found.stride == 1 else int(REDRAW_SHARE * len(pool))
            batches = [rows]
            while len(pool) > enough:
                batch, pool = self._pack_batch(pool)
                batches.append(batch)
            rows = np.concatenate(batches)
            if len(rows) > MAX_ROWS:
                raise InputError(f"the sample would have over {MAX_ROWS:,} configurations. {ADVICE}")
        return rows

    def _rarest_first(self, pool: Interactions, rows: Matrix) -> Interactions:
        """By the logarithm of the product of the literals' frequencies, plus noise of up to 1.

        The keys are whole numbers, and end in the position in the pool. With no two alike, each processor's sorting
        routine gives the same order.
        """
        frequency = row_sizes(transpose(rows, 2 * self.cnf.num_concrete))
        weight = np.rint(RESOLUTION * np.log1p(frequency, dtype=np.float64)).astype(np.int64)
        keys = sum((weight[literals] for literals in pool.T), self._rng.integers(RESOLUTION, size=len(pool)))
        ordered: Interactions = pool[np.sort(keys << 32 | np.arange(len(pool))) & 0xFFFFFFFF]
        return ordered

    def _pack_batch(self, pool: Interactions) -> tuple[Matrix, Interactions]:
        """Some new rows, and the pool without what they cover and what has proven infeasible."""
        offered, rest = pool[:MAX_OFFERED], pool[MAX_OFFERED:]
        batch, size = self.cnf.empty_rows(ROWS_PER_BATCH), 0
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

    def _fill(self, row: Matrix, wishes: np.ndarray, required: int) -> None:
        """The rest comes from all literals in random order, which favours no member of a group."""
        chance = self._rng.permutation(2 * self.cnf.num_concrete)
        found = self.solver.solve(np.concatenate([wishes, chance]).astype(np.int32), min(required, len(wishes)), row)
        assert found, "a row cannot be completed"
