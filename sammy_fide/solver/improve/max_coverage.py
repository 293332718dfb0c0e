"""The most interactions that a fixed number of rows can cover, by local search."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from sammy_fide.solver.bitsets import Matrix
from sammy_fide.solver.clocks import Clock
from sammy_fide.solver.cover.pairs.coverage import count_pairs, uncovered
from sammy_fide.solver.cover.pairs.multiplicity import with_singles
from sammy_fide.solver.cover.pairs.problem import PairProblem
from sammy_fide.solver.cover.tuples.multiplicity import draw_with_multiplicity
from sammy_fide.solver.cover.tuples.problem import TupleProblem
from sammy_fide.solver.cover.universe import Problem, Universe
from sammy_fide.solver.improve.walks import Walker
from sammy_fide.solver.kernels.improve.list_tally import ListTally
from sammy_fide.solver.kernels.improve.pair_tally import PairTally
from sammy_fide.solver.kernels.improve.tally import Tally
from sammy_fide.solver.kernels.improve.weights import PairWeights
from sammy_fide.solver.simplify.translation import Translation
from sammy_fide.solver.steps import SLICE, TICK

SWEEPS_AROUND_WALK = 3  # one to draw a walk's list, and two to count what the walk has gained


class MaxCoverage:
    """Every feasible interaction counts, shorter ones too, at its multiplicity. The work is charged to `clock`."""

    def __init__(
        self, problem: Problem, universe: Universe, translation: Translation, rng: np.random.Generator, clock: Clock
    ) -> None:
        self._problem, self._universe, self._translation = problem, universe, translation
        self._rng, self._clock, self._params = rng, clock, problem.cnf.params

    def improve(self, rows: Matrix) -> Iterator[Matrix]:
        """Yield rows, as many as given, that cover ever more. It ends on a halt, or after many walks in vain.

        Raised weights lead out of local optima, but drift away from the true objective. So each walk returns to the
        best rows with fresh weights.
        """
        problem, cnf = self._problem, self._problem.cnf
        if problem.closure is None or len(rows) * cnf.num_concrete > self._params.max_walk_cells:
            return
        walker, fruitless = Walker(problem, self._rng), 0
        if isinstance(problem, PairProblem):
            walk_from = partial(self._walk_on_pairs, walker, with_singles(self._translation, problem.feasible))
        else:
            assert isinstance(problem, TupleProblem)
            walk_from = partial(self._walk_on_list, walker, problem)
        while fruitless < self._params.fruitless_walks and not cnf.halt.is_set():
            fruitless += 1
            for better in walk_from(rows):
                rows, fruitless = better, 0
                yield rows

    def _walk_on_pairs(self, walker: Walker, wanted: Matrix, rows: Matrix) -> Iterator[Matrix]:
        if count_pairs(uncovered(wanted, rows)) <= self._params.max_uncovered:
            weights = PairWeights(len(wanted), self._translation.aliases, self._translation.num_fixed)
            yield from self._walk(walker, PairTally(wanted, rows, weights))

    def _walk_on_list(self, walker: Walker, problem: TupleProblem, rows: Matrix) -> Iterator[Matrix]:
        """The list may be a random part of the rare tuples.

        Then only a full count tells whether the walk has gained.
        """
        goal, translation, limit = problem.goal, self._translation, self._params.max_listed
        times, sweep = 16 if goal.estimated_size() <= limit else 3, goal.sweep_seconds(len(rows))
        table = goal.table(rows)
        draw = draw_with_multiplicity(
            goal, translation, problem.strength, table, goal.reference, self._rng, limit, times
        )
        self._clock.charge(SWEEPS_AROUND_WALK * sweep)
        tally = ListTally(rows, 2 * problem.cnf.num_concrete, goal.width)
        tally.add(draw.interactions, draw.multiplicity)
        if draw.is_whole and len(rows) < times:
            yield from self._walk(walker, tally)
            return
        best = rows
        for better in self._walk(walker, tally, 4 * tally.ticks + self._params.sweeps_per_walk * sweep / TICK):
            best = better
        if self._universe.count(translation, best) > self._universe.count(translation, rows):
            yield best

    def _walk(self, walker: Walker, tally: Tally, ticks: float = np.inf) -> Iterator[Matrix]:
        """Yield the rows whenever they miss less than before. It ends after long in vain, or after so many ticks."""
        cnf, walk = self._problem.cnf, walker.start(tally, self._problem.locks, accepts_losses=False)
        patience = max(20_000, self._params.idle_steps_per_cell * tally.size * cnf.num_concrete)
        least, since, until = walk.least_missing, 0, walk.ticks + ticks
        while least and walk.steps - since < patience and walk.ticks < until and not cnf.halt.is_set():
            before = walk.ticks
            walk.run(SLICE // 5)
            self._clock.charge((walk.ticks - before) * TICK)
            if walk.least_missing < least:
                least, since = walk.least_missing, walk.steps
                yield walk.best()
