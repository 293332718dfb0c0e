"""Hands batches of pairs round a ring of threads, so that none waits while another has a slow batch."""

import threading
from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

from sammy_fide.solver.interactions import Pairs


class Batch(NamedTuple):
    pairs: Pairs
    turn: int  # how many threads have had them


class BatchRing:
    """Each thread calls `take` and then `pass_on`, until there is nothing to take. `fresh` yields the new batches.

    A batch that was passed on goes before a fresh one, since pairs that a thread has turned down are the harder ones.
    They also take longer. So a thread that falls behind takes a fresh batch, whose hard pairs then keep the next thread
    busy.
    """

    def __init__(self, parts: int, fresh: Iterator[Pairs]) -> None:
        self._fresh = fresh
        self._inboxes: list[deque[Batch]] = [deque() for _ in range(parts)]
        self._under_way = 0  # batches in an inbox or in a thread's hands
        self._is_closed = False
        self._changed = threading.Condition()

    def take(self, part: int) -> Batch | None:
        """The next batch for this thread, or None at the end. It waits while another thread may still pass one on."""
        inbox, following = self._inboxes[part], self._inboxes[(part + 1) % len(self._inboxes)]
        with self._changed:
            while not self._is_closed:
                is_lopsided = len(inbox) > 1 and not following
                if (not inbox or is_lopsided) and (pairs := next(self._fresh, None)) is not None:
                    self._under_way += 1
                    return Batch(pairs, 0)
                if inbox:
                    return inbox.popleft()
                if not self._under_way:
                    break
                self._changed.wait()
        return None

    def pass_on(self, part: int, batch: Batch, left: Pairs) -> None:
        """The next thread gets what is left of the batch."""
        with self._changed:
            if len(left):
                self._inboxes[(part + 1) % len(self._inboxes)].append(Batch(left, batch.turn + 1))
            else:
                self._under_way -= 1
            self._changed.notify_all()

    def close(self) -> None:
        """A thread that ends must call this, or after a failure the others would wait for its batch for ever."""
        with self._changed:
            self._is_closed = True
            self._changed.notify_all()
