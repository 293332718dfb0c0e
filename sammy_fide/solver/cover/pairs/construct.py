"""The trail heuristic: cover pairs greedily, the hardest first, in many partial configurations at once."""

from collections.abc import Generator
from dataclasses import dataclass

import numpy as np

from sammy_fide.solver.arrays import NO_PAIRS, Matrix, Pairs, draw_seed, holds
from sammy_fide.solver.cover.pairs.coverage import remove_covered, some_pairs, sweep_seconds
from sammy_fide.solver.kernels.bits import transpose
from sammy_fide.solver.kernels.cover.trails import Trails
from sammy_fide.solver.simplify.cnf import Cnf
from sammy_fide.solver.steps import TICK, in_parallel

FIRST_QUEUE = 256  # pairs; it doubles, so that early rows are shaped by few, well-ranked pairs
MAX_QUEUE = 32_768  # above it, keeping the heap in order costs more than it gains
PAIRS_PER_SLICE = 4096  # between two yields
CELLS_PER_SLICE = 2_000_000  # likewise, when completing rows
CHECKED_SEED_CELLS = 20_000_000  # seeds times variables: up to here, a search for each seed takes under a second
MANY_SEEDS = 8000  # so many rows cover most pairs by chance
RANDOM_SHARE = 0.4  # of those rows; the others stay open for the pairs that chance misses


@dataclass(frozen=True)
class Construction:
    """Valid rows that cover the wanted pairs, unless `stuck` names a pair for which no row was allowed."""

    rows: Matrix
    spawners: Pairs
    placed: Pairs
    stuck: Pairs


class Builder:
    """Runs the heuristic on one formula, and keeps what it learns for the next run."""

    def __init__(self, cnf: Cnf, rng: np.random.Generator, threads: int = 1) -> None:
        self.cnf, self.rng, self.threads = cnf, rng, threads
        self.solver, self.propagator = cnf.new_solver(), cnf.new_propagator()

    def build(
        self,
        wanted: Matrix,
        *,
        start: Matrix | None = None,
        seeds: Pairs = NO_PAIRS,
        first: Pairs = NO_PAIRS,
        max_rows: int = 2**31 - 1,
        trusted: bool = True,
    ) -> Generator[float, None, Construction]:
        """Begin with the partial rows `start`, a row for each of `seeds`, and `first` in the queue.

        Unless `trusted`, `wanted` may hold infeasible pairs; these are cleared from it. Yields nominal seconds.

        A partial row vouches for nothing: propagation may have let in a pair that no configuration allows with the
        rest, or at all, and completing the row then takes a literal out again. So after any completion that may have
        done so, every wanted pair is open until a whole, valid row is seen to hold it. That is why the pairs left in
        `wanted` are exactly the feasible ones.
        """
        open_pairs = wanted.copy()
        trails = Trails(self.solver, self.propagator, wanted, open_pairs, trusted)
        if start is not None:
            trails.start_from(start)
        seeds = self.rng.permutation(seeds)  # pairs go to the first row that fits, so alike rows must not be neighbours
        for at in range(0, len(seeds), PAIRS_PER_SLICE):
            trails.seed(seeds[at : at + PAIRS_PER_SLICE], len(seeds) * self.cnf.num_variables < CHECKED_SEED_CELLS)
            yield 0.0
        finished = int(RANDOM_SHARE * trails.size) if len(seeds) > MANY_SEEDS and start is None else 0
        if finished:  # at this scale chance covers the easy pairs, far faster than placing them would
            yield from self._complete(trails, 0, finished, at_random=True)
            _reopen(trails, open_pairs, wanted)
        trails.offer(first)
        while True:
            stuck = yield from self._cover(trails, open_pairs, max_rows)
            damaged = 0 if len(stuck) else (yield from self._complete(trails, finished, trails.size))
            if not damaged:
                break
            finished = trails.size
            _reopen(trails, open_pairs, wanted)
        spawners, placed = trails.spawning_pairs(), trails.placed_pairs()
        if not trusted:  # only now is `wanted` exact
            spawners, placed = spawners[holds(wanted, spawners)], placed[holds(wanted, placed)]
        return Construction(trails.matrices()[0].copy(), spawners, placed, stuck)

    def _cover(self, trails: Trails, open_pairs: Matrix, max_rows: int) -> Generator[float, None, Pairs]:
        """Refill and drain the queue until nothing is uncovered. A sweep is due when most draws are covered already."""
        target, stale = FIRST_QUEUE, True
        while True:
            while trails.queued:
                before = trails.ticks + self.propagator.ticks + self.solver.ticks
                if stuck := trails.drain(max_rows, PAIRS_PER_SLICE):
                    return np.array([stuck], np.int32)
                yield (trails.ticks + self.propagator.ticks + self.solver.ticks - before) * TICK
            if stale:
                remove_covered(open_pairs, *trails.matrices(), threads=self.threads)
                yield sweep_seconds(open_pairs, trails.size)
            drawn = some_pairs(open_pairs, target, self.rng)
            if not len(drawn):
                return NO_PAIRS
            stale = 4 * trails.offer(drawn) < len(drawn)
            target = min(2 * target, max(MAX_QUEUE, 4 * len(open_pairs)))

    def _complete(self, trails: Trails, start: int, stop: int, at_random: bool = False) -> Generator[float, None, int]:
        """Complete the rows `start:stop`, and count those that lost a literal."""
        step = 1 + CELLS_PER_SLICE // self.cnf.num_variables
        threads = self.threads if (stop - start) * self.cnf.num_variables > CELLS_PER_SLICE else 1
        solvers = [self.solver, *(self.cnf.new_solver() for _ in range(threads - 1))]
        damaged = 0
        for at in range(start, stop, step * threads):
            before, seed = self.solver.ticks, draw_seed(self.rng) if at_random else 0

            def complete_part(part: int, at: int = at, seed: int = seed) -> int:
                first = at + part * step
                return int(trails.complete(solvers[part], first, min(first + step, stop), seed and seed + part))

            damaged += sum(in_parallel(complete_part, threads))
            yield (self.solver.ticks - before) * TICK
        return damaged


def _reopen(trails: Trails, open_pairs: Matrix, wanted: Matrix) -> None:
    """Forget what the rows covered while they were partial."""
    trails.reindex(transpose(trails.matrices()[0], len(wanted)))
    open_pairs[:] = wanted
