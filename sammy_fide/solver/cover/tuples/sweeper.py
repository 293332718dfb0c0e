"""Sweeps over all interactions of one length, on several threads. `kernels.cover.sweep` explains how a sweep works."""

from collections.abc import Callable
from math import comb
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sammy_fide.solver.bitsets import Matrix, pack, transpose, zeros
from sammy_fide.solver.interactions import Interactions, Literals
from sammy_fide.solver.kernels.cdcl import Cdcl
from sammy_fide.solver.kernels.cover.sweep import Counting, Drawing
from sammy_fide.solver.steps import Halt, draw_seed, in_parallel

LINES_PER_THREAD = 10_000  # a millisecond of work


class SweepRows(NamedTuple):
    """Some rows and their columns, with the literals in a sweeper's order."""

    rows: Matrix
    columns: Matrix


class Subsample(NamedTuple):
    """Interactions that a sweep has found, in its order. Each was taken with a chance of one in `stride`."""

    interactions: Interactions
    stride: int


class Dominance(NamedTuple):
    """What a sweep needs to skip *dominated* interactions, in which a literal can give way to a stronger one.

    `pairs` has the pairs in which neither literal implies the other. `reasons[a]` has the partners that rule out every
    literal stronger than a, and `justified` is its transpose.
    """

    pairs: Matrix
    reasons: Matrix
    justified: Matrix


class Sweeper:
    """Sweeps the interactions of `literals`, which go from rare to frequent.

    A literal's place in that list is its *position*.
    """

    def __init__(self, literals: Literals, pairs: Matrix | None, threads: int, halt: Halt) -> None:
        """Each two literals of an interaction must be in the pair matrix `pairs`. Length 1 needs no matrix.

        `halt` ends each sweep that is not given a halt of its own.
        """
        self.literals, self._threads, self._halt = literals, threads, halt
        self._pairs = zeros(0, 0) if pairs is None else self.arranged(pairs)

    def arranged(self, matrix: Matrix) -> Matrix:
        """A square matrix with its lines and bits reordered from literals to positions."""
        by_partner = transpose(matrix[self.literals], len(matrix))
        return transpose(by_partner[self.literals], len(self.literals))

    def table(self, columns: Matrix, num_rows: int) -> SweepRows:
        """The rows with these columns, made ready for sweeps."""
        own = columns[self.literals]
        return SweepRows(transpose(own, num_rows), own)

    def draw(
        self,
        length: int,
        table: SweepRows,
        judge: SweepRows | Callable[[int], Cdcl],
        rng: np.random.Generator,
        *,
        limit: int,
        times: int = 1,
        dominance: Dominance | None = None,
        halt: Halt | None = None,
    ) -> Subsample:
        """The feasible interactions in fewer than `times` rows of `table`: all, or from one to `limit` of them.

        If `judge` is some rows, feasible is what one of them holds. Otherwise it gives each thread a solver, and
        feasible is what the solver does not refute by propagation. With `dominance`, dominated interactions are left
        out.
        """
        halt, parts = halt or self._halt, self._parts(length)
        sweeps = [
            Drawing(length, dominance.pairs if dominance else self._pairs, *table, halt.flag) for _ in range(parts)
        ]
        for part, sweep in enumerate(sweeps):
            sweep.collect(times, limit, draw_seed(rng))
            if isinstance(judge, SweepRows):
                sweep.judge_by_rows(judge.columns)
            else:
                sweep.judge_by_propagation(judge(part), self.literals)
            if dominance and length > 1:
                sweep.keep_undominated(dominance.reasons, dominance.justified)
        in_parallel(lambda part: sweeps[part].run(part, parts), parts)
        found = [sweep.result() for sweep in sweeps]
        halt.check()
        stride = max(sweep.stride for sweep in sweeps)
        while sum(len(own) * sweep.stride for own, sweep in zip(found, sweeps, strict=True)) > limit * stride:
            stride *= 2
        fair = [
            own if sweep.stride == stride else own[rng.permutation(len(own))[: -(-len(own) * sweep.stride // stride)]]
            for own, sweep in zip(found, sweeps, strict=True)
        ]
        return Subsample(self.literals[np.concatenate(fair)], stride)

    def count(self, table: SweepRows, names: NDArray[np.int64], num_fixed: int, strength: int) -> int:
        """How many of the user's interactions the rows hold.

        Literal l has `names[l]` aliases, and `num_fixed` features are fixed.
        """
        sizes, kind = np.unique(names[self.literals], return_inverse=True)
        masks = pack(kind[None] == np.arange(len(sizes))[:, None])
        ways = np.array([[comb(size, d) * (d > 0) for d in range(strength + 1)] for size in sizes.tolist()], np.int64)
        totals = [int(len(table.rows) > 0)] + [0] * strength
        for length in range(1, min(strength, len(self.literals) // 2) + 1):
            sweeps = [Counting(length, self._pairs, *table, self._halt.flag) for _ in range(self._parts(length))]
            for sweep in sweeps:
                sweep.weigh(kind.astype(np.int32), masks, ways)
            in_parallel(lambda part, sweeps=sweeps: sweeps[part].run(part, len(sweeps)), len(sweeps))  # type: ignore[misc]
            self._halt.check()
            totals = [total + sum(int(sweep.result()[d]) for sweep in sweeps) for d, total in enumerate(totals)]
        return sum(total * comb(num_fixed, strength - d) for d, total in enumerate(totals))

    def _parts(self, length: int) -> int:
        return max(1, min(self._threads, comb(len(self.literals), length - 1) // LINES_PER_THREAD))
