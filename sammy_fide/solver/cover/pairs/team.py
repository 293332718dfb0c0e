"""The steps of the trail heuristic, with its rows dealt out among threads."""

from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass
from math import inf
from typing import TypeVar

import numpy as np

from sammy_fide.solver.arrays import NO_PAIRS, Literals, Matrix, Pairs, draw_seed, literals_of
from sammy_fide.solver.cover.pairs.coverage import remove_covered, sweep_seconds
from sammy_fide.solver.kernels.bits import draw_pairs, row_sizes, upper_half
from sammy_fide.solver.kernels.cover.counts import cover_counts
from sammy_fide.solver.kernels.cover.random_fill import BATCH, RandomFill
from sammy_fide.solver.kernels.cover.trails import Trails
from sammy_fide.solver.kernels.cover.witness import Witnesses
from sammy_fide.solver.simplify.cnf import Cnf
from sammy_fide.solver.steps import TICK, Report, Steps, finish, in_parallel

T = TypeVar("T")
BESIDE_HALF, ANY_ROW, NEW_ROW = range(1, 4)  # the ways of `Trails.drain`

FIRST_QUEUE = 256  # pairs; it doubles, so that early rows are shaped by few, well-ranked pairs
MAX_QUEUE = 8192  # above it, keeping the heap in order costs more than it gains
PAIRS_PER_LINE = 12  # of the matrix, in one draw: placing them takes longer than the sweep before it
PAIRS_PER_SLICE = 4096  # between two yields


@dataclass(frozen=True)
class Construction:
    """Valid rows that cover the wanted pairs, unless `stuck` names a pair for which no row was allowed."""

    rows: Matrix
    spawners: Pairs
    placed: Pairs
    stuck: Pairs


class Tools:
    """A formula with a solver and a propagator, which keep what they learn from one run to the next."""

    def __init__(self, cnf: Cnf, rng: np.random.Generator, threads: int = 1) -> None:
        self.cnf, self.rng, self.threads = cnf, rng, threads
        self.solver, self.propagator = cnf.new_solver(), cnf.new_propagator()


class Team:
    """The rows, dealt out among some `Trails` that each have a thread.

    Each gets a share of the pairs, and passes on to the next those that fit in none of its rows. A pair goes round
    once for a row that holds half of it, and once more for any row. Only then does it get a new one.
    """

    def __init__(self, tools: Tools, wanted: Matrix, parts: int, size: int, trusted: bool) -> None:
        """`size` is the number of rows to expect. The first member borrows the solver and propagator of `tools`."""
        self._cnf, self._rng, self._threads = tools.cnf, tools.rng, tools.threads
        self._open: Matrix = upper_half(wanted)
        self._total = max(1, int(row_sizes(self._open).sum()))
        self._is_swept = True  # or as good as: the rows hold little of `_open`

        def member(part: int) -> Trails:
            own = Tools(self._cnf, self._rng) if part else tools
            return Trails(Witnesses(own.solver, own.propagator), wanted, self._open, trusted, size // parts + 1)

        self._members = in_parallel(member, parts)

    def start(self, rows: Matrix, sketches: Sequence[Literals], seeds: Pairs) -> Steps:
        """Pairs go to the first row that fits, so the new rows are shuffled: alike ones must not be neighbours."""
        self._is_swept = not len(rows) and not sketches
        seeds, order = self._rng.permutation(seeds), self._rng.permutation(len(sketches))

        def work(part: int, trails: Trails) -> Steps:
            trails.start_from(rows[part :: len(self._members)].copy())
            for number in order[part :: len(self._members)]:
                before = trails.ticks
                trails.sketch(sketches[number])
                yield (trails.ticks - before) * TICK
            own = seeds[part :: len(self._members)]
            for at in range(0, len(own), PAIRS_PER_SLICE):
                trails.seed(own[at : at + PAIRS_PER_SLICE].copy())
                yield 0.0

        yield from self._each(work)

    def fill_at_random(self, share: float) -> Steps:
        """With very many rows, chance covers the easy pairs far faster than placing them would."""
        self._is_swept, rngs = False, self._rng.spawn(len(self._members))

        def work(part: int, trails: Trails) -> Steps:
            fill = RandomFill(trails.keeper.propagator, self._cnf.num_concrete, draw_seed(rngs[part]))
            chosen = trails.matrices()[0][: int(share * trails.size)]
            for at in range(0, len(chosen), BATCH):
                before = trails.ticks + fill.ticks
                rows, valid = fill.completed(chosen[at : at + BATCH])
                for r in np.flatnonzero(~valid):
                    rows[r], given = 0, literals_of(chosen[at + r])
                    wishes = np.concatenate([given, rngs[part].permutation(2 * self._cnf.num_concrete)], dtype=np.int32)
                    trails.keeper.solver.solve(wishes, len(given), rows[r])
                trails.replace(at, rows)
                yield (trails.ticks + fill.ticks - before) * TICK
            trails.reindex()

        yield from self._each(work)

    def cover(self, may_grow: bool, report: Report, most_rows: float = inf) -> Generator[float, None, Pairs]:
        """Place random pairs until none is uncovered. A sweep is due when most of those drawn are covered already.

        Rows beyond `most_rows` are forgotten after a sweep.
        """
        queue, limit = FIRST_QUEUE, max(2 * MAX_QUEUE, PAIRS_PER_LINE * len(self._open))
        while True:
            if not self._is_swept:
                for trails in self._members:
                    remove_covered(self._open, *trails.matrices(), threads=self._threads)
                    yield sweep_seconds(self._open, trails.size)
                    if trails.size > most_rows:
                        trails.clear()
            self._is_swept = False
            if not (remaining := int(row_sizes(self._open).sum())):
                return NO_PAIRS
            pool = draw_pairs(self._open, limit // 2, draw_seed(self._rng))
            pool = pool[self._rng.permutation(len(pool))]
            while len(pool):
                drawn, pool, queue = pool[:queue], pool[queue:], min(2 * queue, MAX_QUEUE)
                pairs = self._uncovered(drawn)
                report(1 - remaining / self._total * len(pairs) / len(drawn))
                if len(stuck := (yield from self.place(pairs, may_grow))):
                    return stuck
                is_stale = 4 * len(pairs) < len(drawn) and remaining > limit
                if is_stale or any(trails.size > most_rows for trails in self._members):
                    break

    def place(self, pairs: Pairs, may_grow: bool) -> Generator[float, None, Pairs]:
        """Unless the rows may grow in number, it ends at the first pair that fits in none, and returns that."""
        parts = len(self._members)
        last = NEW_ROW if may_grow else ANY_ROW
        shares = [pairs[part::parts].copy() for part in range(parts)]
        for turn, ways in enumerate([BESIDE_HALF] * (parts - 1) + [ANY_ROW] * (parts - 1) + [last]):

            def work(part: int, trails: Trails, turn: int = turn, ways: int = ways) -> Generator[float, None, Pairs]:
                trails.offer(shares[(part + turn) % parts])
                rejected = [NO_PAIRS]
                while trails.queued and (may_grow or not len(rejected[-1])):
                    before = trails.ticks
                    trails.drain(PAIRS_PER_SLICE, ways, not may_grow)
                    rejected.append(trails.take_rejected())
                    yield (trails.ticks - before) * TICK
                return np.concatenate(rejected)

            if any(map(len, shares)):
                for part, rejected in enumerate((yield from self._each(work))):
                    shares[(part + turn) % parts] = rejected
        self._share_lessons()
        return np.concatenate(shares)

    def _share_lessons(self) -> None:
        lessons = [trails.keeper.take_lessons() for trails in self._members]
        for part, trails in enumerate(self._members):
            for clauses in lessons[:part] + lessons[part + 1 :]:
                trails.keeper.hear(clauses)

    def result(self, num_given: int, stuck: Pairs) -> Construction:
        """The given rows come first, in their order."""
        parts, rows = len(self._members), self._cnf.empty_rows(sum(trails.size for trails in self._members))
        end = num_given
        for part, trails in enumerate(self._members):
            given, added = np.split(trails.configurations(), [len(range(part, num_given, parts))])
            rows[part:num_given:parts], rows[end : end + len(added)] = given, added
            end += len(added)
        spawners = np.concatenate([trails.spawning_pairs() for trails in self._members])
        return Construction(rows, spawners, np.concatenate([trails.placed_pairs() for trails in self._members]), stuck)

    def _uncovered(self, pairs: Pairs) -> Pairs:
        def own_share(part: int) -> Pairs:
            own = pairs[part :: len(self._members)].copy()
            for trails in self._members:
                own = own[cover_counts(own, trails.matrices()[1], 1) == 0]
            return own

        return np.concatenate(in_parallel(own_share, len(self._members)))

    def _each(self, work: Callable[[int, Trails], Generator[float, None, T]]) -> Generator[float, None, list[T]]:
        """Only one alone can be paused. Several run to their end, or to a halt."""
        if len(self._members) == 1:
            return [(yield from work(0, self._members[0]))]
        return in_parallel(lambda part: finish(work(part, self._members[part]), self._cnf.halt), len(self._members))
