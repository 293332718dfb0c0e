"""What the portfolio expects of a strategy."""

from collections.abc import Generator
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:  # the first sample uses this module too, and should not wait for PySAT to load
    import numpy as np

    from sammy_fide.solver.board import Board
    from sammy_fide.solver.problem import Problem
    from sammy_fide.solver.sat.backends import Backends


class Context(NamedTuple):
    """A strategy is a function from this to `Steps`."""

    problem: "Problem"
    board: "Board"
    backends: "Backends"
    rng: "np.random.Generator"


Steps = Generator[float, None, None]
"""A strategy at work: a generator that posts its findings to the board, and ends when it has nothing more to try.

It yields about every tenth of a second, giving the nominal seconds since its last yield. These are computed from
counted work, never from a clock, so that a run on one worker repeats exactly.
"""

TICK = 2e-9
"""The nominal seconds of one tick of a kernel's counter."""

SLICE = 25_000_000
"""Ticks between yields."""
