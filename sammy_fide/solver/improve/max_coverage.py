"""The most pairs that a fixed number of rows can cover, by local search."""

from collections.abc import Iterator

import numpy as np

from sammy_fide.solver.arrays import Matrix
from sammy_fide.solver.cover.pairs.coverage import count_pairs, uncovered
from sammy_fide.solver.cover.pairs.problem import Problem
from sammy_fide.solver.improve.local_search import LocalSearch
from sammy_fide.solver.kernels.improve.weights import PairWeights
from sammy_fide.solver.simplify.translation import Translation
from sammy_fide.solver.steps import SLICE

MAX_CELLS = 200_000_000  # these two keep a walk within a few gigabytes
MAX_UNCOVERED = 60_000_000
FRUITLESS_WALKS = 12
IDLE_STEPS_PER_CELL = 40


def cover_most(problem: Problem, translation: Translation, rows: Matrix, rng: np.random.Generator) -> Iterator[Matrix]:
    """Yields ever better rows. Ends when nothing is missing, on a halt, or after many walks in vain.

    Every feasible pair counts, at the number of the user's pairs it stands for, and so does each single literal.
    Raised weights lead out of local optima, but drift away from the true objective, so
    each walk returns to the best rows with fresh ones.
    """
    wanted = translation.with_singles(problem.feasible)
    if len(rows) * problem.cnf.num_concrete > MAX_CELLS or count_pairs(uncovered(wanted, rows)) > MAX_UNCOVERED:
        return
    search = LocalSearch(problem, rng)
    patience = max(20_000, IDLE_STEPS_PER_CELL * len(rows) * problem.cnf.num_concrete)
    fruitless = 0
    while fruitless < FRUITLESS_WALKS:
        fruitless += 1
        fresh = PairWeights(len(wanted), translation.aliases, translation.num_fixed)
        walk = search.start(wanted, rows, problem.locks, fresh, daring=False)
        least, since = walk.least_missing, 0
        while walk.steps - since < patience:
            if not least or problem.cnf.halt.is_set():
                return
            walk.run(SLICE // 5)
            if walk.least_missing < least:
                least, since, fruitless = walk.least_missing, walk.steps, 0
                yield (rows := walk.best())
