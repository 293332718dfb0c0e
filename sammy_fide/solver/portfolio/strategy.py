"""What a strategy is, and what it gets to work with."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import numpy as np

from sammy_fide.solver.cover.universe import Problem
from sammy_fide.solver.portfolio.board import Board
from sammy_fide.solver.sat.backends import Backends
from sammy_fide.solver.steps import Steps

P = TypeVar("P", bound=Problem, covariant=True)

Solve = Callable[[Problem, Board, Callable[[], bool], float], float]
"""Runs all strategies on another problem and its board, on the calling thread.

It ends when the callable returns true, or after the given nominal seconds, and returns how many it took.
"""


@dataclass(frozen=True)
class Context(Generic[P]):
    """A strategy draws its random numbers from `rng` alone, so that a seeded run repeats."""

    problem: P
    board: Board
    backends: Backends
    rng: np.random.Generator
    solve: Solve


@dataclass(frozen=True)
class Strategy:
    """A row of the table in `solver.strategies`, which explains the columns.

    `run(context, params)` is a generator. It posts samples and proofs to the board, yields the nominal seconds that it
    has used about ten times a second, and returns when it has nothing more to try.
    """

    name: str
    works_on: type[Problem]
    run: Callable[[Context[Any], Any], Steps]
    params: Any
    share: Callable[[Board], float]
    delay: float
    workers_per_copy: int | None
