"""What the portfolio gives a strategy."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np

from sammy_fide.solver.cover.universe import Problem
from sammy_fide.solver.portfolio.board import Board
from sammy_fide.solver.sat.backends import Backends

P = TypeVar("P", bound=Problem, covariant=True)

Solve = Callable[[Problem, Board, Callable[[], bool], float], float]
"""Runs all strategies on another problem and its board, on the calling thread, until the callable says so or for so
many nominal seconds. Returns how many it took."""


@dataclass(frozen=True)
class Context(Generic[P]):
    """A strategy is a generator from this to `Steps`. It posts to the board, and ends when it has no more to try."""

    problem: P
    board: Board
    backends: Backends
    rng: np.random.Generator
    solve: Solve
