"""What the portfolio expects of a strategy."""

from collections.abc import Generator

Steps = Generator[float, None, None]
"""A strategy at work: a generator that posts its findings to the board, and ends when it has nothing more to try.

It yields about every tenth of a second, giving the nominal seconds since its last yield. These are computed from
counted work, never from a clock, so that a run on one worker repeats exactly.
"""

TICK = 2e-9
"""The nominal seconds of one tick of a kernel's counter."""

SLICE = 25_000_000
"""Ticks between yields."""
