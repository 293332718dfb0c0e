"""The paper's initial phase: rerun the trail heuristic, seeded with the largest exclusive set so far."""

from dataclasses import dataclass

import numpy as np

from sammy_fide.solver.cover.pairs.problem import PairProblem
from sammy_fide.solver.cover.pairs.trail_heuristic import TrailHeuristic
from sammy_fide.solver.interactions import NO_PAIRS
from sammy_fide.solver.kernels.bounds.exclusion import ExclusionGraph
from sammy_fide.solver.portfolio.strategy import Context
from sammy_fide.solver.steps import TICK, Steps, draw_seed


@dataclass(frozen=True)
class RestartParams:
    max_pool: int = 12_000  # pairs among which an exclusive set is sought; their exclusion graph takes 36 MB
    greedy_tries: int = 4  # on each pool; the exclusive search does the rest
    fruitless_runs: int = 4  # in a row end the strategy: by then the local search is out of reach


def rebuild(context: Context[PairProblem], params: RestartParams) -> Steps:
    """Post each smaller sample, and each exclusive set that a greedy choice finds among the spawners.

    A spawner is a pair that fitted in no row and so opened a new one. Such pairs tend to exclude each other.
    """
    problem, board, rng = context.problem, context.board, context.rng
    heuristic = TrailHeuristic(problem.cnf, rng)
    latest, fruitless = NO_PAIRS, 0
    while fruitless < params.fruitless_runs and not board.solved and board.size <= params.max_pool:
        before = board.size, len(board.exclusive)
        for pool in (latest, board.spawners[: params.max_pool]):
            if len(pool) and not board.reserved:
                ticks = heuristic.solver.ticks
                graph = ExclusionGraph(heuristic.solver, pool, draw_seed(rng))
                for _ in range(params.greedy_tries):
                    board.post_exclusive(pool[graph.grow(rng.permutation(len(pool)).astype(np.int32))])
                yield (graph.ticks + heuristic.solver.ticks - ticks) * TICK
        built = yield from heuristic.build(problem.wanted, start=problem.locks, seeds=board.exclusive)
        board.post_spawners(latest := built.spawners, built.placed)
        if len(built.rows) < board.size:
            board.post_sample(built.rows)
        fruitless = fruitless + 1 if before == (board.size, len(board.exclusive)) else 0
