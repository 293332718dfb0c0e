"""Which strategies run, with which parameters, and each one's share of the time."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from math import inf

import numpy as np

from sammy_fide.solver.bounds.capacity import CapacityParams, count_capacity
from sammy_fide.solver.bounds.cut_and_price import CutAndPriceParams, cut_and_price
from sammy_fide.solver.bounds.exclusive_search import ExclusiveSearchParams, search_exclusive
from sammy_fide.solver.bounds.sums import SumsParams, sum_over_contexts
from sammy_fide.solver.bounds.twins import TwinsParams, refute_with_twins
from sammy_fide.solver.cover.pairs.problem import PairProblem
from sammy_fide.solver.cover.tuples.problem import TupleProblem
from sammy_fide.solver.cover.universe import Problem
from sammy_fide.solver.improve.arrays import ArraysParams, start_from_arrays
from sammy_fide.solver.improve.exact import ExactParams, solve_exactly
from sammy_fide.solver.improve.hard_first import HardFirstParams, cover_hardest_first
from sammy_fide.solver.improve.list_search import ListSearchParams, search_on_lists
from sammy_fide.solver.improve.lns import NeighbourhoodParams, search_neighbourhoods
from sammy_fide.solver.improve.local_search import LocalSearchParams, search_locally
from sammy_fide.solver.improve.restarts import RestartParams, rebuild
from sammy_fide.solver.portfolio.board import Board
from sammy_fide.solver.portfolio.scheduler import Runner, Scheduler
from sammy_fide.solver.portfolio.strategy import Context, Strategy
from sammy_fide.solver.sat.backends import Backends

COPY_DELAY = 1.5  # further virtual seconds for each further copy, so that every strategy starts before any is doubled


def always(share: float) -> Callable[[Board], float]:
    return lambda _: share


def by_gap(*, close: float, far: float) -> Callable[[Board], float]:
    """One share while only the last few rows lie between sample and bound, and another before that."""
    return lambda board: close if board.size - board.bound <= 3 + board.size // 100 else far


def _for_cuts(board: Board) -> float:
    """Large sets are where swapping one member at a time falls short, and where the relaxation tends to be integral."""
    return 5.0 if board.size > 1000 else 1.0 if board.size > 100 else 0.1


def _for_twins(board: Board) -> float:
    """Twins only help on small models, whose sample is final long before its proof."""
    return 30.0 if board.size - board.bound == 1 else 0.5


def _for_exact_tuples(board: Board) -> float:
    """SAT settles a small sample whatever the gap, and a large one only near the bound."""
    return 3.0 if board.size < 30 else by_gap(close=3.0, far=0.1)(board)


# share:  of the workers' time, relative to the other strategies. It is asked anew before each turn.
# delay:  the virtual seconds that the others use before the strategy's first turn. The cheap ones go first.
# copy:   a strategy that profits from luck gets one more copy for each so many workers. A walk on tuples takes
#         seconds to start over after another copy's success, so its copies come later than for pairs.
# Restarts and neighbourhoods decide no benchmark in this company, so they get next to nothing unless they gain.
# fmt: off
STRATEGIES = tuple(Strategy(*row) for row in (
    # name               works on      function               parameters               share                      delay  copy
    ("local search",     PairProblem,  search_locally,        LocalSearchParams(),     by_gap(close=1.5, far=4),  0,     2),
    ("arrays",           PairProblem,  start_from_arrays,     ArraysParams(),          always(6),                 0.01,  None),
    ("hardest first",    PairProblem,  cover_hardest_first,   HardFirstParams(),       by_gap(close=12, far=1),   0.1,   2),
    ("exclusive search", PairProblem,  search_exclusive,      ExclusiveSearchParams(), always(2.5),               0.001, 6),
    ("exact",            PairProblem,  solve_exactly,         ExactParams(),           by_gap(close=5, far=0.7),  0.003, 5),
    ("capacity",         PairProblem,  count_capacity,        CapacityParams(),        always(1),                 0.02,  None),
    ("twins",            PairProblem,  refute_with_twins,     TwinsParams(),           _for_twins,                0.03,  None),
    ("cut and price",    PairProblem,  cut_and_price,         CutAndPriceParams(),     _for_cuts,                 0.05,  None),
    ("restarts",         PairProblem,  rebuild,               RestartParams(),         always(0.2),               0.002, None),
    ("neighbourhoods",   PairProblem,  search_neighbourhoods, NeighbourhoodParams(),   always(0.2),               0.2,   4),

    ("local search",     TupleProblem, search_on_lists,       ListSearchParams(),      always(8),                 0,     4),
    ("exclusive search", TupleProblem, search_exclusive,      ExclusiveSearchParams(), always(1.5),               0.001, 6),
    ("exact",            TupleProblem, solve_exactly,         ExactParams(),           _for_exact_tuples,         0.003, 5),
    ("capacity",         TupleProblem, count_capacity,        CapacityParams(),        always(1),                 0.02,  None),
    ("sums",             TupleProblem, sum_over_contexts,     SumsParams(),            always(2),                 0.01,  None),
))
# fmt: on


@dataclass(frozen=True)
class Portfolio:
    """Strategies, and the means that they share."""

    strategies: Sequence[Strategy]
    backends: Backends
    rng: np.random.Generator
    workers: int

    def run(self, problem: Problem, board: Board, is_over: Callable[[], bool], budget: float = inf) -> float:
        """Run the strategies for this kind of problem on the board, and return the nominal seconds that they took.

        They stop when the board is solved, on a halt, when `is_over` returns true, or after `budget` nominal seconds.
        """
        runners = []
        for strategy in (own for own in self.strategies if isinstance(problem, own.works_on)):
            copies = 1 + (self.workers // strategy.workers_per_copy if strategy.workers_per_copy else 0)
            for copy, rng in enumerate(self.rng.spawn(copies)):
                context = Context(problem, board, self.backends, rng, replace(self, rng=rng, workers=1).run)
                start, share = partial(strategy.run, context, strategy.params), partial(strategy.share, board)
                runners.append(Runner(strategy.name, start, share, strategy.delay + COPY_DELAY * copy))
        scheduler = Scheduler(runners, board, problem.cnf.halt, self.workers, is_over, self.backends.working_time)
        return scheduler.run(budget)
