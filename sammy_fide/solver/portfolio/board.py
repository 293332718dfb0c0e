"""What the strategies share: the best sample, the best bound, and hints for each other."""

import threading
from collections.abc import Callable

from sammy_fide.model.result import Milestone
from sammy_fide.solver.bitsets import Matrix
from sammy_fide.solver.checks.posts import PostChecker
from sammy_fide.solver.clocks import Clock
from sammy_fide.solver.cover.universe import Universe
from sammy_fide.solver.faults import require
from sammy_fide.solver.interactions import NO_PAIRS, Interactions, Pairs, distinct, widened
from sammy_fide.solver.proofs import Exclusive, Proof


class Board:
    """The best sample and bound so far. Any thread may post to it, and read it: arrays are replaced, never changed.

    It keeps true:

    - `rows` are valid, hold the checker's locks, and cover every feasible interaction;
    - no such sample has fewer than `bound` rows;
    - each member of `exclusive` needs a row of its own, apart from the `reserved` rows that have locks.

    A post that would break any of this raises FaultError and changes nothing. `spawners`, `placed` and `hard` are
    hints, which need no check, since whatever a strategy makes of them is checked.
    """

    def __init__(self, checker: PostChecker, rows: Matrix, clock: Clock | None = None) -> None:
        """The first `rows` are not checked here: if nothing replaces them, the audit checks them.

        The run's `clock` dates the history, and is charged for the work on this board. A board that a strategy keeps
        for itself gets none, since the strategy reports that work.
        """
        self.clock = clock or Clock()
        self.rows = rows
        self.checker = checker
        self.reserved = reserved = len(checker.locks)
        self.bound = max(1, reserved)
        self.proof: Proof | None = None
        self.exclusive = widened(NO_PAIRS, checker.universe.width)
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

    def staleness(self, num_rows: int, pinned: Interactions) -> Callable[[], bool]:
        """Return a test of whether a SAT question for so many rows, with this set pinned, has gone out of date."""
        halt = self.checker.universe.cnf.halt
        return lambda: self.bound > num_rows or len(self.exclusive) > len(pinned) or self.solved or halt.is_set()

    def own_posts(self) -> int:
        """How many improvements the calling thread has posted."""
        return int(getattr(self._posts, "count", 0))

    def post_sample(self, rows: Matrix) -> None:
        """Make the rows the best sample, unless they are more.

        Equally many replace it too, which gives others a new start.
        """
        if len(rows) > self.size or self.solved:
            return
        rows = rows.copy()
        columns = self.checker.check_sample(rows)
        with self._lock:
            if len(rows) <= self.size and not self.solved:
                smaller, self.rows, self._columns = len(rows) < self.size, rows, columns
                if smaller:
                    self._record()

    def post_exclusive(self, members: Interactions) -> None:
        """Make the members the best exclusive set, unless they are fewer.

        Equally many replace it too, for other pins.
        """
        if len(members) < len(self.exclusive) or members is self.exclusive:
            return
        members = widened(members, self.checker.universe.width)  # and a copy
        require(self.reserved + len(members) <= self.size, "the bound exceeds the size of the sample")
        self.checker.check_exclusive(members, self._sample_columns()[0], self.exclusive)
        with self._lock:
            if len(members) > len(self.exclusive):
                self._posts.count = self.own_posts() + 1
            if len(members) >= len(self.exclusive):
                self._raise_bound(self.reserved + len(members), Exclusive(members))
                self.exclusive = members

    def post_proof(self, proof: Proof) -> None:
        """Raise the bound to the one that the proof gives. There is no way to post a bound without its proof."""
        if proof.bound > self.bound:
            require(proof.bound <= self.size, "the bound exceeds the size of the sample")
            self.checker.check_proof(proof, *self._sample_columns(), self.exclusive)
            with self._lock:
                self._raise_bound(proof.bound, proof)

    def inherit_bound(self, bound: int) -> None:
        """Take over the bound of another board for the same model without locks, which keeps the proof."""
        assert bound <= self.size
        with self._lock:
            self._raise_bound(bound, None)

    def post_spawners(self, spawners: Pairs, placed: Pairs) -> None:
        with self._lock:
            self.spawners = distinct(spawners, self.spawners)[: self.checker.universe.cnf.params.max_spawners]
            self.placed = placed

    def snapshot(self) -> tuple[Matrix, int, Proof | None, tuple[Milestone, ...]]:
        with self._lock:
            return self.rows, self.bound, self.proof, tuple(self.history)

    def _sample_columns(self) -> tuple[Matrix, int]:
        with self._lock:
            if self._columns is None:
                self._columns = self.checker.columns_of(self.rows)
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
    """A board with the universe's first sample and the bounds that came with it, all as its first milestone."""
    board = Board(PostChecker(universe), universe.first_rows, clock)
    board.post_spawners(universe.spawners, universe.placed)
    board.post_exclusive(universe.exclusive)
    if universe.proof is not None:
        board.post_proof(universe.proof)
    del board.history[:-1]
    return board
