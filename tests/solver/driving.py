"""Run one strategy, or one question, without the portfolio."""

from concurrent.futures import ThreadPoolExecutor
from itertools import islice

import numpy as np

from sammy_fide.solver.checks.posts import PostChecker
from sammy_fide.solver.portfolio.board import Board
from sammy_fide.solver.portfolio.strategy import Context
from sammy_fide.solver.sat.backends import Backends
from sammy_fide.solver.strategies import STRATEGIES


def off_the_main_thread(job):
    """Where PySAT sets no trap for Ctrl-C."""
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(job).result()


def context(problem, board, backends, seed):
    """The parts of a sum get no search, only the bounds of their first samples."""
    return Context(problem, board, backends, np.random.default_rng(seed), lambda *_: 0.0)


def work(strategy, problem, board, steps, seed=0, params=None):
    """Run the strategy's function for so many steps, by default with the parameters of its row in the table."""
    params = params or next(row.params for row in STRATEGIES if row.run is strategy)

    def run():
        running = strategy(context(problem, board, Backends(separate=False), seed), params)
        for _ in islice(running, steps):
            pass
        running.close()

    off_the_main_thread(run)


def bare_board(first, rows, locks=None):
    """One for the same task as the first, but that knows no bound and has no hints."""
    return Board(PostChecker(first.checker.universe, locks), rows)
