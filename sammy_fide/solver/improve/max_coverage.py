"""The most interactions that a fixed number of rows can cover, by local search."""

from collections.abc import Callable, Iterator

import numpy as np

from sammy_fide.solver.arrays import Matrix
from sammy_fide.solver.clocks import Clock
from sammy_fide.solver.cover.pairs.coverage import count_pairs, uncovered
from sammy_fide.solver.cover.pairs.problem import PairProblem
from sammy_fide.solver.cover.pairs.worth import with_singles
from sammy_fide.solver.cover.tuples.problem import TupleProblem
from sammy_fide.solver.cover.tuples.worth import draw_with_worth
from sammy_fide.solver.cover.universe import Problem, Universe
from sammy_fide.solver.improve.walks import Walker
from sammy_fide.solver.kernels.improve.list_tally import ListTally
from sammy_fide.solver.kernels.improve.pair_tally import PairTally
from sammy_fide.solver.kernels.improve.tally import Tally
from sammy_fide.solver.kernels.improve.weights import PairWeights
from sammy_fide.solver.simplify.translation import Translation
from sammy_fide.solver.steps import SLICE, TICK

MAX_CELLS = 200_000_000  # these two keep a walk within a few gigabytes
MAX_UNCOVERED = 60_000_000
MAX_LISTED = 400_000  # with more uncovered ones in the lists, a step takes milliseconds
FRUITLESS_WALKS = 12  # in a row; on small models, the last gain nearly always comes earlier
IDLE_STEPS_PER_CELL = 40  # without a gain, before a walk starts over
SWEEPS_AROUND_WALK = 3  # one to draw its list, and two to count what it has gained
SWEEPS_PER_WALK = 20  # on a partial list, which it would otherwise learn by heart


def cover_most(
    problem: Problem,
    universe: Universe,
    translation: Translation,
    rows: Matrix,
    rng: np.random.Generator,
    clock: Clock,
) -> Iterator[Matrix]:
    """Yields ever better rows. Ends when nothing is missing, on a halt, or after many walks in vain.

    Every feasible interaction counts, shorter ones too, at the number of the user's that it stands for. Raised weights
    lead out of local optima, but drift away from the true objective, so each walk returns to the best rows with fresh
    ones.
    """
    if problem.closure is None or len(rows) * problem.cnf.num_concrete > MAX_CELLS:
        return
    walker, fruitless = Walker(problem, rng), 0
    walks = _on_pairs(problem, translation, walker, clock) if isinstance(problem, PairProblem) else None
    if isinstance(problem, TupleProblem):
        walks = _on_lists(problem, universe, translation, walker, rng, clock)
    assert walks is not None
    while fruitless < FRUITLESS_WALKS and not problem.cnf.halt.is_set():
        fruitless += 1
        for better in walks(rows):
            rows, fruitless = better, 0
            yield rows


def _on_pairs(
    problem: PairProblem, translation: Translation, walker: Walker, clock: Clock
) -> Callable[[Matrix], Iterator[Matrix]]:
    wanted = with_singles(translation, problem.feasible)

    def walk_from(rows: Matrix) -> Iterator[Matrix]:
        if count_pairs(uncovered(wanted, rows)) <= MAX_UNCOVERED:
            weights = PairWeights(len(wanted), translation.aliases, translation.num_fixed)
            yield from _walk(problem, walker, PairTally(wanted, rows, weights), clock)

    return walk_from


def _on_lists(
    problem: TupleProblem,
    universe: Universe,
    translation: Translation,
    walker: Walker,
    rng: np.random.Generator,
    clock: Clock,
) -> Callable[[Matrix], Iterator[Matrix]]:
    """The list may be a random part of the whole, so only a true count decides whether the walk has gained."""
    goal = problem.goal

    def walk_from(rows: Matrix) -> Iterator[Matrix]:
        times = 16 if goal.estimated_size() <= MAX_LISTED else 3
        table, strength = goal.table(rows), problem.strength
        draw = draw_with_worth(goal, translation, strength, table, goal.reference, rng, limit=MAX_LISTED, times=times)
        clock.charge(SWEEPS_AROUND_WALK * goal.sweep_seconds(len(rows)))
        tally = ListTally(rows, 2 * problem.cnf.num_concrete, goal.width)
        tally.add(draw.interactions, draw.worth)
        is_exact = draw.is_whole and len(rows) < times
        ticks = np.inf if is_exact else 4 * tally.ticks + SWEEPS_PER_WALK * goal.sweep_seconds(len(rows)) / TICK
        best = rows
        for best in _walk(problem, walker, tally, clock, ticks):
            if is_exact:
                yield best
        if not is_exact and universe.count(translation, best) > universe.count(translation, rows):
            yield best

    return walk_from


def _walk(problem: Problem, walker: Walker, tally: Tally, clock: Clock, ticks: float = np.inf) -> Iterator[Matrix]:
    """The rows whenever they miss less than before, until that has long not happened or the ticks are spent."""
    walk = walker.start(tally, problem.locks, daring=False)
    patience = max(20_000, IDLE_STEPS_PER_CELL * tally.size * problem.cnf.num_concrete)
    least, since, until = walk.least_missing, 0, walk.ticks + ticks
    while least and walk.steps - since < patience and walk.ticks < until and not problem.cnf.halt.is_set():
        before = walk.ticks
        walk.run(SLICE // 5)
        clock.charge((walk.ticks - before) * TICK)
        if walk.least_missing < least:
            least, since = walk.least_missing, walk.steps
            yield walk.best()
