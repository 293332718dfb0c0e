"""Which strategies run, and each one's share of the time."""

from collections.abc import Callable, Collection

import numpy as np

from sammy_fide.solver.arrays import Matrix
from sammy_fide.solver.board import Board
from sammy_fide.solver.bounds.cut_and_price import cut_and_price
from sammy_fide.solver.bounds.exclusive_search import fitting_few, search_exclusive
from sammy_fide.solver.improve.exact import solve_exactly
from sammy_fide.solver.improve.lns import Neighbourhoods
from sammy_fide.solver.improve.local_search import LocalSearch
from sammy_fide.solver.improve.restarts import rebuild
from sammy_fide.solver.portfolio import Portfolio, Strategy
from sammy_fide.solver.problem import Problem
from sammy_fide.solver.sat.backends import Backends
from sammy_fide.solver.strategy import Steps
from sammy_fide.solver.task import Task


def optimise(problem: Problem, board: Board, task: Task, rng: np.random.Generator, is_over: Callable[[], bool]) -> None:
    """Work on the board until it is solved, halted or over."""
    backends = Backends(separate=task.workers > 1)
    try:
        strategies = line_up(problem, board, backends, rng, task.workers, task.omit)
        Portfolio(strategies, board, problem.cnf.halt, task.workers, is_over).run()
        import os
        if os.environ.get("STATS"):
            print({s.name: round(s.seconds, 1) for s in strategies}, len(board.exclusive))
    finally:
        backends.close()


def line_up(
    problem: Problem,
    board: Board,
    backends: Backends,
    rng: np.random.Generator,
    workers: int,
    omit: Collection[str] = (),
) -> list[Strategy]:
    """With many workers, the strategies that profit from luck run several times over."""
    strategies: list[Strategy] = []

    def add(
        name: str, run: Callable[[np.random.Generator], Steps], share: Callable[[], float], debt: float, per: int = 0
    ) -> None:
        for copy in range(0 if name in omit else 1 + (workers // per if per else 0)):
            own = rng.spawn(1)[0]
            strategies.append(Strategy(name, lambda own=own: run(own), share, debt + copy))  # type: ignore[misc]

    def nearly_closed() -> bool:
        return board.size - board.bound <= 2 + board.size // 50

    def beyond_locks() -> Matrix:
        return fitting_few(problem.wanted, problem.locks, 0) if len(problem.locks) else problem.wanted

    if problem.closure is not None:
        add("local-search", lambda own: LocalSearch(problem, own).shrink(board), lambda: 4.0, 0.0, per=3)
    add("exclusive-search", lambda own: search_exclusive(problem.cnf, beyond_locks(), board, own), lambda: 1.5, 0.005, 6)
    add("restarts", lambda own: rebuild(problem, board, own), lambda: 0.5, 0.01)
    if not len(problem.locks):
        add("cut-and-price", lambda own: cut_and_price(problem, board, own), lambda: 1.0 if board.size > 100 else 0.2, 0.1)
    add("exact", lambda own: solve_exactly(problem, board, backends, own), lambda: 3.0 if nearly_closed() else 1.0, 0.03, 5)
    add("lns", lambda own: Neighbourhoods(problem, board, backends, own).search(), lambda: 0.7, 0.3, per=4)
    return strategies
