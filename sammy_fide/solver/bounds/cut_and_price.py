"""The paper's cut, price and round search for exclusive sets.

A linear program gives each pair a value, so that the pairs in any one configuration sum to at most 1. *Cuts* add the
configurations that break this, *pricing* adds pairs that could raise the sum, and *rounding* picks pairs by value.

The program only guides the search. The bound is always the size of a rounded set whose members were shown to exclude
each other by propagation, so no numerical error can make it wrong.
"""

from collections.abc import Callable, Generator, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sammy_fide.solver.bitsets import Matrix, transpose
from sammy_fide.solver.cover.pairs.coverage import count_pairs, some_pairs, sweep_seconds, uncovered
from sammy_fide.solver.cover.pairs.problem import PairProblem
from sammy_fide.solver.cover.pairs.trail_heuristic import TrailHeuristic
from sammy_fide.solver.interactions import NO_PAIRS, Pairs, distinct, holds, keys, without
from sammy_fide.solver.kernels.bits import draw_pairs
from sammy_fide.solver.kernels.bounds.exclusion import ExclusionGraph
from sammy_fide.solver.kernels.cover.counts import cover_counts, cover_weights
from sammy_fide.solver.portfolio.strategy import Context
from sammy_fide.solver.steps import SLICE, TICK, Steps, draw_seed

EPSILON = 1e-4  # far above HiGHS's own tolerances


Hints = Callable[[], list[Pairs]]
"""Gives lists of pairs to price before all others."""


@dataclass(frozen=True)
class CutAndPriceParams:
    max_rows: int = 10_000  # of the sample: above it the relaxation is too slow to help
    max_pairs: int = 20_000  # in the relaxation: its exclusion graph then takes 100 MB
    max_cover: int = 4  # a starting pair that is in more rows than this would only make the matrix dense
    pricing_interval: int = 40  # rounds of cuts after which pricing gets a turn anyway
    new_constraints: int = 10  # in a round: few enough that the simplex restarts warm
    separation_pushes: int = 150_000  # pairs tried in rows in a round: some tens of milliseconds
    pricing_chunk: int = 1_000_000  # pairs priced between two yields


class CutAndPrice:
    """Searches the pair matrix `universe`, which `sample` covers, from the pairs `start`.

    `best` is the largest set found.
    """

    def __init__(
        self,
        heuristic: TrailHeuristic,
        universe: Matrix,
        sample: Matrix,
        start: Pairs,
        hints: Hints,
        params: CutAndPriceParams,
    ) -> None:
        from sammy_fide.solver.bounds.relaxation import Relaxation  # most small models are solved before HiGHS loads

        self.best, self._params = NO_PAIRS, params
        self._heuristic, self._universe, self._hints, self._rng = heuristic, universe, hints, heuristic.rng
        self._lp = Relaxation(sample, len(universe))
        self._lp.add_pairs(distinct(start)[: self._params.max_pairs])
        self._permanent = len(sample)  # these cover every pair, so the relaxation stays bounded
        self._graph: ExclusionGraph | None = None
        self._quiet_rounds = 0
        self._ticks = 0

    def include(self, pairs: Pairs) -> None:
        if len(new := without(distinct(pairs), self._lp.pairs)):
            self._lp.add_pairs(new)
            self._graph = None

    def iterate(self) -> Generator[float, None, bool]:
        """Solve the relaxation, round it, and add cuts or pairs. Returns False if there is nothing to add."""
        lp = self._lp
        if not len(lp.pairs) or not (yield from lp.solve()):
            return False
        if len(lp.rows) > 3 * self._permanent + 1500:
            lp.drop_rows((np.arange(len(lp.rows)) >= self._permanent) & (self._rng.random(len(lp.rows)) < 0.7))
        if len(lp.pairs) > min(self._params.max_pairs, 4000 + 6 * self._permanent):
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
            if self._quiet_rounds % self._params.pricing_interval == 0 and (yield from self._price()):
                return True
            cuts = self._strengthen(support)
        if not len(cuts):
            cuts = self._separate(support)
        yield self._spent()
        if not len(cuts):
            rows = (yield from self._heuristic.build(self._universe, seeds=self.best, first=lp.pairs[support])).rows
            cuts = rows[self._loads(rows, support) > 1 + 100 * EPSILON]
        if not len(cuts):
            return (yield from self._price())
        lp.add_rows(cuts)
        return True

    def _round(self, support: NDArray[np.int32]) -> ExclusionGraph:
        """Build an exclusive set greedily, by falling value and then at random, and try a few swaps.

        It may become `best`.
        """
        if self._graph is None:
            self._graph = ExclusionGraph(self._heuristic.solver, self._lp.pairs, draw_seed(self._rng))
        others = self._rng.permutation(np.flatnonzero(self._lp.values <= EPSILON)).astype(np.int32)
        before = self._graph.ticks
        self._graph.grow(np.concatenate([support, others]))
        self._graph.search(SLICE // 50, self._permanent)
        self._ticks -= self._graph.ticks - before
        if len(exclusive := self._graph.largest()) > len(self.best):
            self.best = self._lp.pairs[exclusive]
        return self._graph

    def _cut_non_edges(self, graph: ExclusionGraph, support: NDArray[np.int32]) -> Matrix:
        """A cut for two compatible pairs whose values sum to over 1: a row with both, filled with valuable pairs."""
        values, propagator = self._lp.values, self._heuristic.propagator
        found = graph.compatible(support[values[support] > 0.5 + EPSILON], support, values, 1 + 100 * EPSILON)
        used: set[int] = set()
        cuts: list[Matrix] = []
        for p, q in found.tolist():
            if p not in used and q not in used and len(cuts) * len(support) < 20 * self._params.separation_pushes:
                row = self._heuristic.cnf.empty_rows(1)[0]
                if propagator.pack(row, self._lp.pairs[[p, q]]).all():
                    used.update(support[propagator.pack(row, self._lp.pairs[support])].tolist())
                    cuts.append(row)
        return np.array(cuts, np.uint64)

    def _strengthen(self, support: NDArray[np.int32]) -> Matrix:
        """New cuts from earlier cuts, which are partial rows and may have room for more pairs."""
        rows = self._lp.rows[self._permanent :]
        rows = rows[self._rng.permutation(len(rows))[: 1 + self._params.separation_pushes // len(support)]]
        return self._most_violated(rows, support, np.zeros(len(rows), np.int64), 3 * self._params.new_constraints)

    def _separate(self, support: NDArray[np.int32]) -> Matrix:
        """Cuts from empty rows, each of which begins with another pair of `support`."""
        starts = self._rng.permutation(len(support))[: 1 + self._params.separation_pushes // len(support)]
        rows = self._heuristic.cnf.empty_rows(len(starts))
        return self._most_violated(rows, support, starts, self._params.new_constraints)

    def _most_violated(self, rows: Matrix, support: NDArray[np.int32], starts: np.ndarray, most: int) -> Matrix:
        """Pack each row with the pairs of `support`, from its start on. Returns the rows whose values most exceed 1."""
        pairs, values, pack = self._lp.pairs[support], self._lp.values[support], self._heuristic.propagator.pack
        loads = np.array([values[pack(row, pairs, start)].sum() for row, start in zip(rows, starts, strict=True)])
        return rows[np.argsort(-loads, kind="stable")[: min(most, (loads > 1.01).sum())]]

    def _loads(self, rows: Matrix, support: NDArray[np.int32]) -> NDArray[np.float64]:
        """For each row, the summed value of the pairs that it holds."""
        pairs, values = self._lp.pairs[support], self._lp.values[support]
        origin = np.zeros(len(pairs), np.int32)
        a, b = (np.stack([origin, side], axis=1) for side in pairs.T)
        return np.array([values[holds(row[None], a) & holds(row[None], b)].sum() for row in rows])

    def _price(self) -> Generator[float, None, bool]:
        """Add pairs whose rows' dual values sum to less than 1, from the first stage that has any.

        Returns whether it did.
        """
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
        """Lists of pairs to price: the hints, a random draw, and then all pairs in chunks."""
        yield from self._hints()
        yield some_pairs(self._universe, self._params.pricing_chunk // 20, self._rng)
        size = len(self._universe)
        step = max(1, size * self._params.pricing_chunk // (2 * count_pairs(self._universe) + 1))
        for at in range(0, size, step):
            yield draw_pairs(self._universe[at : at + step], 1 << 60, 0, at)

    def _spent(self) -> float:
        """The nominal seconds of propagation since the last call."""
        ticks = self._heuristic.solver.ticks + self._heuristic.propagator.ticks
        spent, self._ticks = ticks - self._ticks, ticks
        return float(spent * TICK + 1e-3)


def cut_and_price(context: Context[PairProblem], params: CutAndPriceParams) -> Steps:
    problem, board, rng = context.problem, context.board, context.rng
    if board.size > params.max_rows or len(problem.locks):
        return
    heuristic = TrailHeuristic(problem.cnf, rng)
    while True:  # a smaller sample gives tighter constraints and better candidates, so it starts the search anew
        sample = board.rows
        rare = some_pairs(uncovered(problem.wanted, sample, times=2), 1000 + 3 * len(sample), rng)
        yield sweep_seconds(problem.wanted, len(sample))
        known = np.concatenate([board.exclusive, board.spawners[:2000]])
        sparse = cover_counts(known, transpose(sample, len(problem.wanted)), params.max_cover + 1) <= params.max_cover
        start = np.concatenate([known[sparse], rare, some_pairs(problem.wanted, 10, rng)])
        search = CutAndPrice(
            heuristic, problem.wanted, sample, start, lambda: [board.spawners, board.hard, board.placed], params
        )
        while board.size == len(sample):
            search.best = max(search.best, board.exclusive, key=len)
            going = yield from search.iterate()
            board.post_exclusive(search.best)
            if not going or board.solved:
                return
