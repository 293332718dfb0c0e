"""All interactions of one length over some literals, to be swept on several threads."""

from collections.abc import Callable
from math import comb
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sammy_fide.solver.arrays import Interactions, Literals, Matrix, draw_seed, pack
from sammy_fide.solver.kernels.bits import transpose, zeros
from sammy_fide.solver.kernels.cdcl import Cdcl
from sammy_fide.solver.kernels.cover.sweep import Counting, Drawing
from sammy_fide.solver.steps import Halt, in_parallel

LINES_PER_THREAD = 10_000  # a millisecond of work


class Table(NamedTuple):
    """Rows and columns over the positions of a `Space`."""

    rows: Matrix
    columns: Matrix


class Found(NamedTuple):
    """In the order of the sweep. Each was taken with a chance of one in `stride`."""

    interactions: Interactions
    stride: int


class Lean(NamedTuple):
    """The matrices that `Drawing.keep_lean` and its prefixes go by."""

    pairs: Matrix
    reasons: Matrix
    justified: Matrix


class Space:
    """`literals` go from rare to frequent. An interaction's literals are pairwise in `pairs`, a matrix by literal."""

    def __init__(self, literals: Literals, pairs: Matrix | None, threads: int, halt: Halt) -> None:
        """Without `pairs`, only length 1 can be swept. `halt` ends each sweep that is not given one of its own."""
        self.literals, self._threads, self._halt = literals, threads, halt
        self._pairs = zeros(0, 0) if pairs is None else self.arranged(pairs)

    def arranged(self, matrix: Matrix) -> Matrix:
        """A matrix by literals as one by positions."""
        by_partner: Matrix = transpose(matrix[self.literals], len(matrix))
        result: Matrix = transpose(by_partner[self.literals], len(self.literals))
        return result

    def table(self, columns: Matrix, num_rows: int) -> Table:
        own = columns[self.literals]
        return Table(transpose(own, num_rows), own)

    def draw(
        self,
        length: int,
        table: Table,
        judge: Table | Callable[[int], Cdcl],
        rng: np.random.Generator,
        *,
        limit: int,
        times: int = 1,
        lean: Lean | None = None,
        halt: Halt | None = None,
    ) -> Found:
        """The feasible interactions that fewer than `times` rows hold: all, or at most `limit` and at least one.

        Feasible is what a row of the table `judge` holds, or else what the solver `judge(part)` does not refute by
        propagation.
        """
        halt, parts = halt or self._halt, self._parts(length)
        sweeps = [Drawing(length, lean.pairs if lean else self._pairs, *table, halt.flag) for _ in range(parts)]
        for part, sweep in enumerate(sweeps):
            sweep.collect(times, limit, draw_seed(rng))
            if isinstance(judge, Table):
                sweep.judge_by_rows(judge.columns)
            else:
                sweep.judge_by_propagation(judge(part), self.literals)
            if lean and length > 1:
                sweep.keep_lean(lean.reasons, lean.justified)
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
        return Found(self.literals[np.concatenate(fair)], stride)

    def count(self, table: Table, names: NDArray[np.int64], num_fixed: int, strength: int) -> int:
        """The user's interactions that the rows hold, where literal l has `names[l]` names and some never change."""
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
