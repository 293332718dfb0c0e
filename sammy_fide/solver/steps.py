"""The tools of long work: steps that can be paused, work that is counted in place of time, halts, and threads."""

from collections.abc import Callable, Generator
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property
from typing import TypeVar

import numpy as np

from sammy_fide.model.errors import StoppedError

T = TypeVar("T")

Steps = Generator[float, None, None]
"""Work that yields about every tenth of a second, giving the nominal seconds since its last yield.

Nominal seconds are computed from counted work, never from a clock, so that a run on one worker repeats exactly.
"""

Report = Callable[[float], None]
"""Is told now and then which share of the interactions the first sample has settled."""

TICK = 2e-9
"""The nominal seconds of one tick of a kernel's counter."""

SLICE = 25_000_000
"""Ticks between yields."""

NO_LIMIT = 1 << 62  # of ticks


def no_report(share: float) -> None:
    """The `Report` for a caller that shows no progress."""


class Halt:
    """Like a `threading.Event`, but compiled loops can read it without the GIL."""

    def __init__(self) -> None:
        self.flag = np.zeros(1, np.uint8)

    def set(self) -> None:
        self.flag[0] = 1

    def is_set(self) -> bool:
        return bool(self.flag[0])

    def check(self) -> None:
        """Raise StoppedError if the halt is set."""
        if self.flag[0]:
            raise StoppedError

    @cached_property
    def final(self) -> "Halt":
        """A halted search still orders and audits its result. That work ends on this second halt."""
        return Halt()


def finish(steps: Generator[float, None, T], halt: Halt) -> T:
    """Run a generator of steps to its end, and return its result. A halt raises StoppedError."""
    try:
        while True:
            halt.check()
            next(steps)
    except StopIteration as end:
        value: T = end.value
        return value


def in_parallel(job: Callable[[int], T], parts: int) -> list[T]:
    """Return `[job(0), ..., job(parts - 1)]`, each computed on a thread of its own."""
    if parts == 1:
        return [job(0)]
    with ThreadPoolExecutor(parts) as pool:
        return list(pool.map(job, range(parts)))


def draw_seed(rng: np.random.Generator) -> int:
    """A seed for a kernel's own generator of random numbers."""
    return int(rng.integers(1 << 63))
