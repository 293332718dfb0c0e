"""Which strategies run, and each one's share of the time."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from sammy_fide.solver.bounds.cut_and_price import cut_and_price
from sammy_fide.solver.bounds.exclusive_search import search_exclusive
from sammy_fide.solver.bounds.twins import refute_with_twins
from sammy_fide.solver.cover.pairs.problem import Problem
from sammy_fide.solver.improve.exact import solve_exactly
from sammy_fide.solver.improve.lns import search_neighbourhoods
from sammy_fide.solver.improve.local_search import search_locally
from sammy_fide.solver.improve.restarts import rebuild
from sammy_fide.solver.portfolio.board import Board
from sammy_fide.solver.portfolio.sharing import Account, Portfolio
from sammy_fide.solver.portfolio.strategy import Context
from sammy_fide.solver.sat.backends import Backends
from sammy_fide.solver.steps import Steps
from sammy_fide.solver.task import Task


@dataclass(frozen=True)
class Strategy:
    """`delay` is its starting debt. If it profits from luck, it gets one more copy per `workers_per_copy` workers."""

    run: Callable[[Context], Steps]
    share: Callable[[Board], float]
    delay: float
    workers_per_copy: int = 1 << 30


def _is_nearly_closed(board: Board) -> bool:
    return board.size - board.bound <= 2 + board.size // 50


STRATEGIES = {
    "local search": Strategy(search_locally, lambda _: 4.0, 0.0, workers_per_copy=2),
    "exclusive search": Strategy(search_exclusive, lambda _: 2.5, 0.001, workers_per_copy=6),
    "restarts": Strategy(rebuild, lambda _: 0.5, 0.002),
    "exact": Strategy(solve_exactly, lambda board: 3.0 if _is_nearly_closed(board) else 0.7, 0.003, workers_per_copy=5),
    "twins": Strategy(refute_with_twins, lambda board: 4.0 if board.size - board.bound == 1 else 0.5, 0.03),
    # Large sets are where swapping one member at a time falls short, and where the relaxation tends to be integral.
    "cut and price": Strategy(cut_and_price, lambda board: 2.0 if board.size > 100 else 0.2, 0.05),
    "neighbourhoods": Strategy(search_neighbourhoods, lambda _: 0.5, 0.2, workers_per_copy=4),
}


def optimise(
    problem: Problem,
    board: Board,
    backends: Backends,
    task: Task,
    rng: np.random.Generator,
    is_over: Callable[[], bool],
) -> None:
    """Work on the board until it is solved, halted or over."""
    accounts = [
        Account(
            name,
            partial(strategy.run, Context(problem, board, backends, own)),
            partial(strategy.share, board),
            strategy.delay + 1.5 * copy,
        )
        for name, strategy in STRATEGIES.items()
        if name not in task.omit
        for copy, own in enumerate(rng.spawn(1 + task.workers // strategy.workers_per_copy))
    ]
    Portfolio(accounts, board, problem.cnf.halt, task.workers, is_over, backends.working_time).run()
