"""What the strategies share: the best sample, the best bound, and hints for each other."""

import threading
import time

from sammy_fide.model.result import Milestone
from sammy_fide.solver.arrays import NO_PAIRS, Matrix, Pairs, distinct
from sammy_fide.solver.proofs import Exclusive, Proof

MAX_SPAWNERS = 60_000


class Board:
    """Safe to use from any thread. Posted arrays are replaced, never changed, so a reader needs no lock.

    `rows` always covers every feasible pair. The bound counts `reserved` locked rows on top of `exclusive`, whose
    pairs then fit in none of them.
    """

    def __init__(self, rows: Matrix, started: float, reserved: int = 0) -> None:
        self.rows = rows
        self.reserved = reserved
        self.bound = max(1, reserved)
        self.proof: Proof | None = None
        self.exclusive = NO_PAIRS
        self.spawners = NO_PAIRS  # pairs for which the trail heuristic opened a row, newest first
        self.placed = NO_PAIRS  # pairs that its last run covered on purpose
        self.hard = NO_PAIRS  # pairs that the local search keeps losing, hardest first
        self.history: list[Milestone] = []
        self._started = started
        self._lock = threading.Lock()
        self._posts = threading.local()
        self._record()

    @property
    def size(self) -> int:
        return len(self.rows)

    @property
    def solved(self) -> bool:
        return self.bound >= self.size

    def has_passed(self, num_rows: int, num_pinned: int) -> bool:
        """Whether asking for so many rows, with so many pairs pinned, is out of date."""
        return self.bound > num_rows or len(self.exclusive) > num_pinned or self.solved

    def own_posts(self) -> int:
        """How many improvements the calling thread has posted."""
        return int(getattr(self._posts, "count", 0))

    def post_sample(self, rows: Matrix) -> None:
        """A sample as large as the best replaces it too: the others profit from seeing new ones."""
        with self._lock:
            if len(rows) <= self.size and not self.solved:
                smaller, self.rows = len(rows) < self.size, rows
                if smaller:
                    self._record()

    def post_exclusive(self, pairs: Pairs) -> None:
        with self._lock:
            larger = len(pairs) > len(self.exclusive)
            if len(pairs) >= len(self.exclusive):
                self.exclusive = pairs
            if larger:
                self._posts.count = self.own_posts() + 1
        if larger:
            self.post_bound(self.reserved + len(pairs), Exclusive(pairs))

    def post_bound(self, bound: int, proof: Proof | None) -> None:
        with self._lock:
            if bound > self.bound:
                self.bound, self.proof = bound, proof
                self._record()

    def post_spawners(self, spawners: Pairs, placed: Pairs) -> None:
        with self._lock:
            self.spawners, self.placed = distinct(spawners, self.spawners)[:MAX_SPAWNERS], placed

    def snapshot(self) -> tuple[Matrix, int, Proof | None, tuple[Milestone, ...]]:
        with self._lock:
            return self.rows, self.bound, self.proof, tuple(self.history)

    def _record(self) -> None:
        self._posts.count = self.own_posts() + 1
        self.history.append(Milestone(time.monotonic() - self._started, self.size, self.bound))
