"""The paper's cut, price and round search for exclusive sets.

The relaxation only guides the search. The bound is always the size of a rounded set whose members were shown to exclude
each other by propagation, so no numerical error can make it wrong.
"""

from collections.abc import Callable, Generator, Iterator

import numpy as np
from numpy.typing import NDArray

from sammy_fide.solver.arrays import NO_PAIRS, Matrix, Pairs, distinct, draw_seed, holds, keys, without
from sammy_fide.solver.cover.pairs.construct import Builder
from sammy_fide.solver.cover.pairs.coverage import count_pairs, some_pairs, sweep_seconds, uncovered
from sammy_fide.solver.cover.pairs.problem import PairProblem
from sammy_fide.solver.kernels.bits import draw_pairs, transpose
from sammy_fide.solver.kernels.bounds.exclusion import ExclusionGraph
from sammy_fide.solver.kernels.cover.counts import cover_counts, cover_weights
from sammy_fide.solver.portfolio.strategy import Context
from sammy_fide.solver.steps import SLICE, TICK, Steps

EPSILON = 1e-4  # far above HiGHS's own tolerances
MAX_ROWS = 10_000  # of the sample: above it the relaxation is too slow to help
MAX_PAIRS = 20_000  # in the relaxation: its exclusion graph then takes 100 MB
MAX_COVER = 4  # a first variable in more rows than this would only make the matrix dense
PRICING_INTERVAL = 40  # rounds of cuts after which pricing gets a turn anyway
NEW_CONSTRAINTS = 10  # a round: few enough that the simplex restarts warm
SEPARATION_PUSHES = 150_000  # a round: some tens of milliseconds
PRICING_CHUNK = 1_000_000  # pairs between two yields


class CutAndPrice:
    """Searches the pair matrix `universe`, which `sample` covers. `hints` gives lists of pairs to price first."""

    def __init__(
        self, builder: Builder, universe: Matrix, sample: Matrix, start: Pairs, hints: Callable[[], list[Pairs]]
    ) -> None:
        from sammy_fide.solver.bounds.relaxation import Relaxation  # most small models are solved before HiGHS loads

        self.best = NO_PAIRS
        self._builder, self._universe, self._hints, self._rng = builder, universe, hints, builder.rng
        self._lp = Relaxation(sample, len(universe))
        self._lp.add_pairs(distinct(start)[:MAX_PAIRS])
        self._permanent = len(sample)  # these cover every pair, so the relaxation stays bounded
        self._graph: ExclusionGraph | None = None
        self._quiet_rounds = 0
        self._ticks = 0

    def include(self, pairs: Pairs) -> None:
        if len(new := without(distinct(pairs), self._lp.pairs)):
            self._lp.add_pairs(new)
            self._graph = None

    def iterate(self) -> Generator[float, None, bool]:
        """Solve, round, then cut or price. False if neither gets the search any further."""
        lp = self._lp
        if not len(lp.pairs) or not (yield from lp.solve()):
            return False
        if len(lp.rows) > 3 * self._permanent + 1500:
            lp.drop_rows((np.arange(len(lp.rows)) >= self._permanent) & (self._rng.random(len(lp.rows)) < 0.7))
        if len(lp.pairs) > min(MAX_PAIRS, 4000 + 6 * self._permanent):
            lp.drop_pairs(~np.isin(keys(lp.pairs), keys(self.best)) & (self._rng.random(len(lp.pairs)) < 0.5))
            self._graph = None
        support = np.argsort(-lp.values, kind="stable")[: int((lp.values > EPSILON).sum())].astype(np.int32)
        graph = self._round(support)
        yield self._spent()
        if len(self.best) >= int(lp.values.sum() + 100 * EPSILON):
            return (yield from self._price())
        cuts = self._cut_non_edges(graph, support)
        if not len(cuts):
            self._quiet_rounds += 1
            if self._quiet_rounds % PRICING_INTERVAL == 0 and (yield from self._price()):
                return True
            cuts = self._strengthen(support)
        if not len(cuts):
            cuts = self._separate(support)
        yield self._spent()
        if not len(cuts):
            rows = (yield from self._builder.build(self._universe, seeds=self.best, first=lp.pairs[support])).rows
            cuts = rows[self._loads(rows, support) > 1 + 100 * EPSILON]
        if not len(cuts):
            return (yield from self._price())
        lp.add_rows(cuts)
        return True

    def _round(self, support: NDArray[np.int32]) -> ExclusionGraph:
        """Take pairs greedily by value, then the rest at random, then try a few swaps."""
        if self._graph is None:
            self._graph = ExclusionGraph(self._builder.solver, self._lp.pairs, draw_seed(self._rng))
        others = self._rng.permutation(np.flatnonzero(self._lp.values <= EPSILON)).astype(np.int32)
        before = self._graph.ticks
        self._graph.grow(np.concatenate([support, others]))
        self._graph.search(SLICE // 50, self._permanent)
        self._ticks -= self._graph.ticks - before
        if len(clique := self._graph.largest()) > len(self.best):
            self.best = self._lp.pairs[clique]
        return self._graph

    def _cut_non_edges(self, graph: ExclusionGraph, support: NDArray[np.int32]) -> Matrix:
        """Rows for compatible pairs whose values sum to more than 1: at most one per pair, filled up greedily."""
        values, propagator = self._lp.values, self._builder.propagator
        found = graph.compatible(support[values[support] > 0.5 + EPSILON], support, values, 1 + 100 * EPSILON)
        used: set[int] = set()
        cuts: list[Matrix] = []
        for p, q in found.tolist():
            if p not in used and q not in used and len(cuts) * len(support) < 20 * SEPARATION_PUSHES:
                row = self._builder.cnf.empty_rows(1)[0]
                if propagator.pack(row, self._lp.pairs[[p, q]]).all():
                    used.update(support[propagator.pack(row, self._lp.pairs[support])].tolist())
                    cuts.append(row)
        return np.array(cuts, np.uint64)

    def _strengthen(self, support: NDArray[np.int32]) -> Matrix:
        """Fill up partial constraints in order of value. The violated ones supersede their originals."""
        rows = self._lp.rows[self._permanent :]
        rows = rows[self._rng.permutation(len(rows))[: 1 + SEPARATION_PUSHES // len(support)]]
        pairs, values = self._lp.pairs[support], self._lp.values[support]
        loads = np.array([values[self._builder.propagator.pack(row, pairs)].sum() for row in rows])
        return rows[np.argsort(-loads, kind="stable")[: min(3 * NEW_CONSTRAINTS, (loads > 1.01).sum())]]

    def _separate(self, support: NDArray[np.int32]) -> Matrix:
        """New rows, each packed greedily from another starting place: the most violated few."""
        starts = self._rng.permutation(len(support))[: 1 + SEPARATION_PUSHES // len(support)]
        rows = self._builder.cnf.empty_rows(len(starts))
        pairs, values = self._lp.pairs[support], self._lp.values[support]
        pack = self._builder.propagator.pack
        loads = np.array([values[pack(row, pairs, start)].sum() for row, start in zip(rows, starts, strict=True)])
        return rows[np.argsort(-loads, kind="stable")[: min(NEW_CONSTRAINTS, (loads > 1.01).sum())]]

    def _loads(self, rows: Matrix, support: NDArray[np.int32]) -> NDArray[np.float64]:
        pairs, values = self._lp.pairs[support], self._lp.values[support]
        origin = np.zeros(len(pairs), np.int32)
        a, b = (np.stack([origin, side], axis=1) for side in pairs.T)
        return np.array([values[holds(row[None], a) & holds(row[None], b)].sum() for row in rows])

    def _price(self) -> Generator[float, None, bool]:
        """Add the pairs that the duals cover least, from the first stage that has any below 1."""
        binding = self._lp.duals > EPSILON
        columns, duals = transpose(self._lp.rows[binding], len(self._universe)), self._lp.duals[binding]
        for stage in self._stages():
            covered = cover_weights(stage, columns, duals)
            yield 1e-4 + len(stage) * (4e-8 + columns.shape[1] * 1e-9)
            order = np.argsort(covered, kind="stable")[: int((covered < 1 - 100 * EPSILON).sum())]
            if len(new := without(stage[order], self._lp.pairs)):
                self.include(new[: 300 + self._permanent // 2])
                return True
        return False

    def _stages(self) -> Iterator[Pairs]:
        yield from self._hints()
        yield some_pairs(self._universe, PRICING_CHUNK // 20, self._rng)
        size = len(self._universe)
        step = max(1, size * PRICING_CHUNK // (2 * count_pairs(self._universe) + 1))
        for at in range(0, size, step):
            yield draw_pairs(self._universe[at : at + step], 1 << 60, 0, at)

    def _spent(self) -> float:
        ticks = self._builder.solver.ticks + self._builder.propagator.ticks
        spent, self._ticks = ticks - self._ticks, ticks
        return float(spent * TICK + 1e-3)


def cut_and_price(context: Context[PairProblem]) -> Steps:
    problem, board, rng = context.problem, context.board, context.rng
    if board.size > MAX_ROWS or len(problem.locks):
        return
    builder = Builder(problem.cnf, rng)
    while True:  # a smaller sample gives tighter constraints and better candidates, so it starts the search anew
        sample = board.rows
        rare = some_pairs(uncovered(problem.wanted, sample, times=2), 1000 + 3 * len(sample), rng)
        yield sweep_seconds(problem.wanted, len(sample))
        known = np.concatenate([board.exclusive, board.spawners[:2000]])
        sparse = cover_counts(known, transpose(sample, len(problem.wanted)), MAX_COVER + 1) <= MAX_COVER
        start = np.concatenate([known[sparse], rare, some_pairs(problem.wanted, 10, rng)])
        search = CutAndPrice(builder, problem.wanted, sample, start, lambda: [board.spawners, board.hard, board.placed])
        while board.size == len(sample):
            search.best = max(search.best, board.exclusive, key=len)
            going = yield from search.iterate()
            board.post_exclusive(search.best)
            if not going or board.solved:
                return
