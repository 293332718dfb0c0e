"""What the strategies share: the best sample, the best bound, and hints for each other."""

import threading

from sammy_fide.model.result import Milestone
from sammy_fide.solver.arrays import NO_PAIRS, Interactions, Matrix, Pairs, distinct, widened
from sammy_fide.solver.clocks import Clock
from sammy_fide.solver.cover.proofs import Exclusive, Proof
from sammy_fide.solver.cover.universe import Universe
from sammy_fide.solver.portfolio.checks import require
from sammy_fide.solver.portfolio.inspection import Inspector

MAX_SPAWNERS = 60_000  # more than any strategy's pool takes


class Board:
    """Safe to use from any thread. Posted arrays are replaced, never changed, so a reader needs no lock.

    It keeps true: `rows` are valid, hold the inspector's locks and cover the universe; no such sample has fewer than
    `bound` rows; and each member of `exclusive` needs a row of its own, which is none of the `reserved` locked ones.
    A post that would break any of this raises FaultError and changes nothing. The hints are not checked: what a
    strategy makes of them is.
    """

    def __init__(self, inspector: Inspector, rows: Matrix, clock: Clock | None = None) -> None:
        """The first rows are taken on trust, since the audit of the result looks at them if nothing replaces them.

        The run's `clock` dates the history, and is charged for the work on this board. A strategy's own board has none:
        the strategy reports that work itself.
        """
        self.clock = clock or Clock()
        self.rows = rows
        self.inspector = inspector
        self.reserved = reserved = len(inspector.locks)
        self.bound = max(1, reserved)
        self.proof: Proof | None = None
        self.exclusive = widened(NO_PAIRS, inspector.universe.width)
        self.spawners = NO_PAIRS  # pairs for which the trail heuristic opened a row, newest first
        self.placed = NO_PAIRS  # pairs that its last run covered on purpose
        self.hard = NO_PAIRS  # pairs that the local search keeps losing, hardest first
        self.history: list[Milestone] = []
        self.improved_at = 0.0  # on the clock
        self._columns: Matrix | None = None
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
        if len(rows) > self.size or self.solved:
            return
        rows = rows.copy()
        columns = self.inspector.check_sample(rows)
        with self._lock:
            if len(rows) <= self.size and not self.solved:
                smaller, self.rows, self._columns = len(rows) < self.size, rows, columns
                if smaller:
                    self._record()

    def post_exclusive(self, members: Interactions) -> None:
        """A set as large as the best replaces it too, which gives the SAT strategies other pins."""
        if len(members) < len(self.exclusive) or members is self.exclusive:
            return
        members = widened(members, self.inspector.universe.width)  # and a copy
        require(self.reserved + len(members) <= self.size, "the bound exceeds the size of the sample")
        self.inspector.check_exclusive(members, self._sample_columns()[0], self.exclusive)
        with self._lock:
            if len(members) > len(self.exclusive):
                self._posts.count = self.own_posts() + 1
            if len(members) >= len(self.exclusive):
                self._raise_bound(self.reserved + len(members), Exclusive(members))
                self.exclusive = members

    def post_proof(self, proof: Proof) -> None:
        """The bound is the proof's own: there is no way to post a number."""
        if proof.bound > self.bound:
            require(proof.bound <= self.size, "the bound exceeds the size of the sample")
            self.inspector.check_proof(proof, *self._sample_columns(), self.exclusive)
            with self._lock:
                self._raise_bound(proof.bound, proof)

    def inherit_bound(self, bound: int) -> None:
        """Not for strategies. Take over a bound that holds without the locks, and whose proof stays where it is."""
        assert bound <= self.size
        with self._lock:
            self._raise_bound(bound, None)

    def post_spawners(self, spawners: Pairs, placed: Pairs) -> None:
        with self._lock:
            self.spawners, self.placed = distinct(spawners, self.spawners)[:MAX_SPAWNERS], placed

    def snapshot(self) -> tuple[Matrix, int, Proof | None, tuple[Milestone, ...]]:
        with self._lock:
            return self.rows, self.bound, self.proof, tuple(self.history)

    def _sample_columns(self) -> tuple[Matrix, int]:
        with self._lock:
            if self._columns is None:
                self._columns = self.inspector.columns_of(self.rows)
            return self._columns, self.size

    def _raise_bound(self, bound: int, proof: Proof | None) -> None:
        if bound > self.bound:
            self.bound, self.proof = bound, proof
            self._record()

    def _record(self) -> None:
        self._posts.count = self.own_posts() + 1
        self.improved_at = self.clock.now()
        self.history.append(Milestone(self.improved_at, self.size, self.bound))


def first_board(universe: Universe, clock: Clock | None = None) -> Board:
    """With the universe's first sample, and the bounds that came with it as the first milestone."""
    board = Board(Inspector(universe), universe.first_rows, clock)
    board.post_spawners(universe.spawners, universe.placed)
    board.post_exclusive(universe.exclusive)
    if universe.proof is not None:
        board.post_proof(universe.proof)
    del board.history[:-1]
    return board
