"""Batches go round a ring of threads: none is lost, and no thread is left waiting."""

import numpy as np
import pytest

from sammy_fide.solver.cover.pairs.batch_ring import BatchRing
from sammy_fide.solver.steps import in_parallel


def batches(count, size=6):
    return iter(np.arange(2 * count * size, dtype=np.int32).reshape(count, size, 2))


@pytest.mark.parametrize("parts", [1, 2, 5])
def test_each_pair_is_kept_once_after_going_round(parts):
    """Each turn keeps one pair of a batch, so the i-th is kept i threads after the first."""
    ring = BatchRing(parts, batches(40))

    def work(part):
        kept = []
        while batch := ring.take(part):
            kept.append((int(batch.pairs[0, 0]) // 2, batch.turn, part))
            ring.pass_on(part, batch, batch.pairs[1:])
        ring.close()
        return kept

    kept = sorted(entry for own in in_parallel(work, parts) for entry in own)
    assert [number for number, _, _ in kept] == list(range(240))
    assert all(turn == number % 6 and part == (kept[number - turn][2] + turn) % parts for number, turn, part in kept)


def test_a_thread_that_falls_behind_feeds_the_next():
    ring = BatchRing(2, batches(9))
    for _ in range(3):
        ring.pass_on(0, batch := ring.take(0), batch.pairs)
    fresh = ring.take(1)
    assert fresh.turn == 0
    ring.pass_on(1, fresh, fresh.pairs)
    assert ring.take(1).turn == ring.take(0).turn == 1


def test_a_thread_that_fails_does_not_leave_the_others_waiting():
    ring = BatchRing(2, batches(1))
    ring.take(0)  # and is never passed on
    assert in_parallel(lambda part: ring.close() if part else ring.take(1), 2) == [None, None]
