"""Which strategies run, and each one's share of the time."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from math import inf
from typing import Any

import numpy as np

from sammy_fide.solver.bounds.capacity import count_capacity
from sammy_fide.solver.bounds.cut_and_price import cut_and_price
from sammy_fide.solver.bounds.exclusive_search import search_exclusive
from sammy_fide.solver.bounds.sums import sum_over_contexts
from sammy_fide.solver.bounds.twins import refute_with_twins
from sammy_fide.solver.cover.pairs.problem import PairProblem
from sammy_fide.solver.cover.universe import Problem
from sammy_fide.solver.improve.algebra import start_from_arrays
from sammy_fide.solver.improve.exact import solve_exactly
from sammy_fide.solver.improve.hard_first import cover_hardest_first
from sammy_fide.solver.improve.list_search import search_on_lists
from sammy_fide.solver.improve.lns import search_neighbourhoods
from sammy_fide.solver.improve.local_search import search_locally
from sammy_fide.solver.improve.restarts import rebuild
from sammy_fide.solver.portfolio.board import Board
from sammy_fide.solver.portfolio.sharing import Account, Portfolio
from sammy_fide.solver.portfolio.strategy import Context
from sammy_fide.solver.sat.backends import Backends
from sammy_fide.solver.steps import Steps


@dataclass(frozen=True)
class Strategy:
    """`delay` is its starting debt. If it profits from luck, it gets one more copy per `workers_per_copy` workers."""

    run: Callable[[Context[Any]], Steps]
    share: Callable[[Board], float]
    delay: float
    workers_per_copy: int = 1 << 30


def _by_gap(narrow: float, wide: float) -> Callable[[Board], float]:
    """A share that depends on whether only the last few rows are in question."""
    return lambda board: narrow if board.size - board.bound <= 3 + board.size // 100 else wide


def _share_of_cuts(board: Board) -> float:
    """Large sets are where swapping one member at a time falls short, and where the relaxation tends to be integral."""
    return 5.0 if board.size > 1000 else 1.0 if board.size > 100 else 0.1


STRATEGIES = {
    "local search": Strategy(search_locally, _by_gap(1.5, 4.0), 0.0, workers_per_copy=2),
    "arrays": Strategy(start_from_arrays, lambda _: 6.0, 0.01),
    "hardest first": Strategy(cover_hardest_first, _by_gap(12.0, 1.0), 0.1, workers_per_copy=2),
    "exclusive search": Strategy(search_exclusive, lambda _: 2.5, 0.001, workers_per_copy=6),
    "exact": Strategy(solve_exactly, _by_gap(5.0, 0.7), 0.003, workers_per_copy=5),
    "capacity": Strategy(count_capacity, lambda _: 1.0, 0.02),
    # Only small models have it, and their sample is final long before their proof.
    "twins": Strategy(refute_with_twins, lambda board: 30.0 if board.size - board.bound == 1 else 0.5, 0.03),
    "cut and price": Strategy(cut_and_price, _share_of_cuts, 0.05),
    # These two have decided no benchmark, so they get next to nothing unless they gain.
    "restarts": Strategy(rebuild, lambda _: 0.2, 0.002),
    "neighbourhoods": Strategy(search_neighbourhoods, lambda _: 0.2, 0.2, workers_per_copy=4),
}
"""For pairs."""

TUPLE_STRATEGIES = {
    # A copy starts over after each success of another, which here costs seconds. So copies come later than for pairs.
    "local search": Strategy(search_on_lists, lambda _: 8.0, 0.0, workers_per_copy=4),
    "exclusive search": replace(STRATEGIES["exclusive search"], share=lambda _: 1.5),
    "exact": replace(STRATEGIES["exact"], share=lambda board: 3.0 if board.size < 30 else _by_gap(3.0, 0.1)(board)),
    "capacity": STRATEGIES["capacity"],
    "sums": Strategy(sum_over_contexts, lambda _: 2.0, 0.01),
}
"""For every other strength."""


@dataclass(frozen=True)
class Lineup:
    backends: Backends
    rng: np.random.Generator
    workers: int
    omit: frozenset[str]

    def run(self, problem: Problem, board: Board, is_over: Callable[[], bool], budget: float = inf) -> float:
        """Work on the board until it is solved, halted or over, or the nominal seconds are spent. Returns those."""
        accounts = [
            Account(
                name,
                partial(strategy.run, Context(problem, board, self.backends, own, partial(self._run_alone, own))),
                partial(strategy.share, board),
                strategy.delay + 1.5 * copy,
            )
            for name, strategy in (STRATEGIES if isinstance(problem, PairProblem) else TUPLE_STRATEGIES).items()
            if name not in self.omit
            for copy, own in enumerate(self.rng.spawn(1 + self.workers // strategy.workers_per_copy))
        ]
        portfolio = Portfolio(accounts, board, problem.cnf.halt, self.workers, is_over, self.backends.working_time)
        return portfolio.run(budget)

    def _run_alone(
        self, rng: np.random.Generator, problem: Problem, board: Board, is_over: Callable[[], bool], budget: float
    ) -> float:
        return replace(self, rng=rng, workers=1).run(problem, board, is_over, budget)
