"""The steps of the trail heuristic, with its rows dealt out among threads."""

from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from math import inf
from typing import TypeVar

import numpy as np

from sammy_fide.solver.arrays import NO_PAIRS, Clauses, Literals, Matrix, Pairs, draw_seed, literals_of, unheld
from sammy_fide.solver.cover.pairs.coverage import drawn_from_half, remove_covered, sweep_seconds, upper_half
from sammy_fide.solver.cover.pairs.relay import Relay
from sammy_fide.solver.kernels.bits import row_sizes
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

    Each takes a batch of pairs, and passes on to the next those that fit in none of its rows. A pair goes round
    once for a row that holds half of it, and once more for any row. Only then does it get a new one.
    """

    def __init__(self, tools: Tools, wanted: Matrix, parts: int, size: int, trusted: bool) -> None:
        """`size` is the number of rows to expect. The first member borrows the solver and propagator of `tools`."""
        self._cnf, self._rng, self._threads = tools.cnf, tools.rng, tools.threads
        self._open: Matrix = upper_half(wanted, tools.threads)
        self._total = max(1, int(row_sizes(self._open).sum()))
        self._queue = FIRST_QUEUE
        self._is_swept = True  # or as good as: the rows hold little of `_open`

        def member(part: int) -> Trails:
            own = Tools(self._cnf, self._rng) if part else tools
            return Trails(Witnesses(own.solver, own.propagator), wanted, self._open, trusted, size // parts + 1)

        self._members = in_parallel(member, parts)
        self._mail: list[deque[Clauses]] = [deque() for _ in range(parts)]  # what the others have learnt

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

    def fill_at_random(self, share: float, *, insist: bool) -> Steps:
        """With very many rows, chance covers the easy pairs far faster than placing them would.

        A row that its batch gives up stays as it was. If we `insist`, a search fills it, which takes far longer.
        """
        self._is_swept, rngs = False, self._rng.spawn(len(self._members))

        def work(part: int, trails: Trails) -> Steps:
            fill = RandomFill(trails.keeper.propagator, self._cnf.num_concrete, draw_seed(rngs[part]))
            chosen = trails.matrices()[0][: int(share * trails.size)]
            for at in range(0, len(chosen), BATCH):
                before = trails.ticks + fill.ticks
                rows, valid = fill.completed(chosen[at : at + BATCH])
                for r in np.flatnonzero(~valid & insist):
                    rows[r], given = 0, literals_of(chosen[at + r])
                    wishes = np.concatenate([given, rngs[part].permutation(2 * self._cnf.num_concrete)], dtype=np.int32)
                    trails.keeper.solver.solve(wishes, len(given), rows[r])
                filled = np.flatnonzero(valid | insist)
                trails.replace(at + filled, rows[filled])
                yield (trails.ticks + fill.ticks - before) * TICK
            trails.reindex()

        yield from self._each(work)

    def cover(self, may_grow: bool, report: Report, most_rows: float = inf) -> Generator[float, None, Pairs]:
        """Place random pairs until none is uncovered. A sweep is due when most of those drawn are covered already.

        Rows beyond `most_rows` are forgotten after a sweep.
        """
        while True:
            if not self._is_swept:
                for trails in self._members:
                    remove_covered(self._open, *trails.matrices(), threads=self._threads)
                    yield sweep_seconds(self._open, trails.size)
                    if trails.size > most_rows:
                        trails.clear()
            self._is_swept = False
            if not (sizes := row_sizes(self._open)).any():
                return NO_PAIRS
            if len(stuck := (yield from self.place(self._draw(sizes, report, most_rows), may_grow))):
                return stuck

    def _draw(self, sizes: np.ndarray, report: Report, most_rows: float) -> Iterator[Pairs]:
        """Batches of uncovered pairs, until a sweep is due. Other threads go on placing while it looks at their rows.

        That is safe, as rows only grow: at worst it lets a pair through that has just been covered.
        """
        remaining, limit = int(sizes.sum()), max(2 * MAX_QUEUE, PAIRS_PER_LINE * len(self._open))
        pool = drawn_from_half(self._open, sizes, limit, self._rng, self._threads)
        while len(pool):
            size, self._queue = max(1, self._queue // len(self._members)), min(2 * self._queue, MAX_QUEUE)
            pairs = drawn = pool[:size]
            pool = pool[size:]
            for trails in self._members:
                pairs = unheld(pairs, trails.matrices()[1])
            report(1 - remaining / self._total * len(pairs) / len(drawn))
            yield pairs
            is_stale = 4 * len(pairs) < len(drawn) and remaining > limit
            if is_stale or any(trails.size > most_rows for trails in self._members):
                return

    def place(self, batches: Iterator[Pairs], may_grow: bool) -> Generator[float, None, Pairs]:
        """Unless the rows may grow in number, it ends at the first pair that fits in none, and returns that."""
        others = len(self._members) - 1
        ways = [BESIDE_HALF] * others + [ANY_ROW] * others + [NEW_ROW if may_grow else ANY_ROW]
        relay = Relay(len(self._members), batches)

        def work(part: int, trails: Trails) -> Generator[float, None, Pairs]:
            with closing(relay):
                while batch := relay.take(part):
                    self._exchange_lessons(part)
                    trails.offer(batch.pairs)
                    rejected = [NO_PAIRS]
                    while trails.queued:
                        before = trails.ticks
                        trails.drain(PAIRS_PER_SLICE, ways[batch.turn], not may_grow)
                        rejected.append(trails.take_rejected())
                        yield (trails.ticks - before) * TICK
                        if not may_grow and len(rejected[-1]):
                            return rejected[-1]
                    relay.pass_on(part, batch, np.concatenate(rejected))
            return NO_PAIRS

        return np.concatenate((yield from self._each(work)))

    def _exchange_lessons(self, part: int) -> None:
        keeper = self._members[part].keeper
        lessons = keeper.take_lessons()
        for mail in self._mail[:part] + self._mail[part + 1 :]:
            mail.append(lessons)
        while self._mail[part]:
            keeper.hear(self._mail[part].popleft())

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

    def _each(self, work: Callable[[int, Trails], Generator[float, None, T]]) -> Generator[float, None, list[T]]:
        """Only one alone can be paused. Several run to their end, or to a halt."""
        if len(self._members) == 1:
            return [(yield from work(0, self._members[0]))]
        return in_parallel(lambda part: finish(work(part, self._members[part]), self._cnf.halt), len(self._members))
