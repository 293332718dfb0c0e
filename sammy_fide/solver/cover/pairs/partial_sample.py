"""The partial rows of the trail heuristic, dealt out among threads, and the steps that fill them."""

from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from math import inf
from typing import TypeVar

import numpy as np

from sammy_fide.solver.bitsets import Matrix, literals_of, row_sizes
from sammy_fide.solver.cnf import Clauses, Cnf
from sammy_fide.solver.cover.pairs.batch_ring import BatchRing
from sammy_fide.solver.cover.pairs.coverage import drawn_from_half, remove_covered, sweep_seconds, upper_half
from sammy_fide.solver.interactions import NO_PAIRS, Literals, Pairs, unheld
from sammy_fide.solver.kernels.cover.random_fill import BATCH, RandomFill
from sammy_fide.solver.kernels.cover.trails import Trails
from sammy_fide.solver.kernels.cover.witness import Witnesses
from sammy_fide.solver.steps import TICK, Report, Steps, draw_seed, finish, in_parallel

T = TypeVar("T")
BESIDE_HALF, ANY_ROW, NEW_ROW = range(1, 4)  # the ways of `Trails.drain`


@dataclass(frozen=True)
class Construction:
    """Valid rows that cover the wanted pairs, unless `stuck` has a pair that fitted in none when no row could be added.

    `spawners` are the pairs that opened a new row, and `placed` all that were covered on purpose.
    """

    rows: Matrix
    spawners: Pairs
    placed: Pairs
    stuck: Pairs


class Reasoners:
    """A formula with a solver and a propagator, which keep what they learn from one run to the next."""

    def __init__(self, cnf: Cnf, rng: np.random.Generator, threads: int = 1) -> None:
        self.cnf, self.rng, self.threads = cnf, rng, threads
        self.solver, self.propagator = cnf.new_solver(), cnf.new_propagator()


class PartialSample:
    """Partial rows in some `Trails`, each of which has a thread.

    Each thread takes a batch of pairs, and passes on to the next thread the pairs that fit in none of its rows. A pair
    goes round once for a row that already holds one of its literals, and once more for any row. Only then does it get a
    new row.
    """

    def __init__(self, reasoners: Reasoners, wanted: Matrix, parts: int, size: int, trusted: bool) -> None:
        """`size` is the number of rows to expect.

        The first of the `parts` borrows the solver and propagator of `reasoners`.
        """
        self._cnf, self._rng, self._threads = reasoners.cnf, reasoners.rng, reasoners.threads
        self._open: Matrix = upper_half(wanted, reasoners.threads)
        self._total = max(1, int(row_sizes(self._open).sum()))
        self._params, self._queue = self._cnf.params, self._cnf.params.first_queue
        self._is_swept = True  # whether `_open` holds next to nothing that the rows cover

        def member(part: int) -> Trails:
            own = Reasoners(self._cnf, self._rng) if part else reasoners
            return Trails(Witnesses(own.solver, own.propagator), wanted, self._open, trusted, size // parts + 1)

        self._members = in_parallel(member, parts)
        self._mail: list[deque[Clauses]] = [deque() for _ in range(parts)]  # what the others have learnt

    def start(self, rows: Matrix, sketches: Sequence[Literals], seeds: Pairs) -> Steps:
        """Add the partial `rows`, a row for each sketch, and a row for each seed.

        A pair goes to the first row that takes it, so the new rows are shuffled: similar rows must not be neighbours.
        """
        self._is_swept = not len(rows) and not sketches
        seeds, order = self._rng.permutation(seeds), self._rng.permutation(len(sketches))

        def work(part: int, trails: Trails) -> Steps:
            trails.start_from(rows[part :: len(self._members)].copy())
            for number in order[part :: len(self._members)]:
                before = trails.ticks
                trails.sketch(sketches[number])
                yield (trails.ticks - before) * TICK
            own = seeds[part :: len(self._members)]
            for at in range(0, len(own), self._params.pairs_per_slice):
                trails.seed(own[at : at + self._params.pairs_per_slice].copy())
                yield 0.0

        yield from self._each(work)

    def fill_at_random(self, share: float, *, insist: bool) -> Steps:
        """Complete this share of the rows at random, which covers easy pairs fastest if the rows are very many.

        A row on which the random choices meet a conflict stays as it was. With `insist`, a far slower SAT search fills
        it.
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
                    chance = rngs[part].permutation(2 * self._cnf.num_concrete)
                    trails.keeper.solver.solve(np.concatenate([given, chance], dtype=np.int32), len(given), rows[r])
                filled = np.flatnonzero(valid | insist)
                trails.replace(at + filled, rows[filled])
                yield (trails.ticks + fill.ticks - before) * TICK
            trails.reindex()

        yield from self._each(work)

    def cover(self, may_grow: bool, report: Report, most_rows: float = inf) -> Generator[float, None, Pairs]:
        """Place random uncovered pairs until none is left. Returns the pair at which it got stuck, as `place` does.

        Between two draws, a sweep removes the pairs that the rows have covered by accident. A thread with more than
        `most_rows` rows then forgets them.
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
        """Yield batches of uncovered pairs, until most of those drawn turn out to be covered, so that a sweep is due.

        Other threads go on placing while this looks at their rows. That is safe, as rows only grow: at worst a pair
        gets through that has just been covered.
        """
        remaining = int(sizes.sum())
        limit = max(2 * self._params.max_queue, self._params.pairs_per_line * len(self._open))
        pool = drawn_from_half(self._open, sizes, limit, self._rng, self._threads)
        while len(pool):
            size, self._queue = max(1, self._queue // len(self._members)), min(2 * self._queue, self._params.max_queue)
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
        """Place all pairs of the batches.

        Unless the rows `may_grow` in number, return the first pair that fits in none.
        """
        others = len(self._members) - 1
        ways = [BESIDE_HALF] * others + [ANY_ROW] * others + [NEW_ROW if may_grow else ANY_ROW]
        ring = BatchRing(len(self._members), batches)

        def work(part: int, trails: Trails) -> Generator[float, None, Pairs]:
            with closing(ring):
                while batch := ring.take(part):
                    self._exchange_lessons(part)
                    trails.offer(batch.pairs)
                    rejected = [NO_PAIRS]
                    while trails.queued:
                        before = trails.ticks
                        trails.drain(self._params.pairs_per_slice, ways[batch.turn], not may_grow)
                        rejected.append(trails.take_rejected())
                        yield (trails.ticks - before) * TICK
                        if not may_grow and len(rejected[-1]):
                            return rejected[-1]
                    ring.pass_on(part, batch, np.concatenate(rejected))
            return NO_PAIRS

        return np.concatenate((yield from self._each(work)))

    def _exchange_lessons(self, part: int) -> None:
        """Send the clauses that this thread has learnt to the other threads, and take theirs."""
        keeper = self._members[part].keeper
        lessons = keeper.take_lessons()
        for mail in self._mail[:part] + self._mail[part + 1 :]:
            mail.append(lessons)
        while self._mail[part]:
            keeper.hear(self._mail[part].popleft())

    def result(self, num_given: int, stuck: Pairs) -> Construction:
        """The rows as valid configurations, with the `num_given` rows from `start` first and in their order."""
        parts, rows = len(self._members), self._cnf.empty_rows(sum(trails.size for trails in self._members))
        end = num_given
        for part, trails in enumerate(self._members):
            given, added = np.split(trails.configurations(), [len(range(part, num_given, parts))])
            rows[part:num_given:parts], rows[end : end + len(added)] = given, added
            end += len(added)
        spawners = np.concatenate([trails.spawning_pairs() for trails in self._members])
        return Construction(rows, spawners, np.concatenate([trails.placed_pairs() for trails in self._members]), stuck)

    def _each(self, work: Callable[[int, Trails], Generator[float, None, T]]) -> Generator[float, None, list[T]]:
        """Run `work` on each thread's `Trails`.

        A single thread yields as it goes; several run to their end or to a halt.
        """
        if len(self._members) == 1:
            return [(yield from work(0, self._members[0]))]
        return in_parallel(lambda part: finish(work(part, self._members[part]), self._cnf.halt), len(self._members))
