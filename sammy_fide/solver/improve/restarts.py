"""The paper's initial phase: rerun the trail heuristic, seeded with a clique of the pairs that opened rows."""

import numpy as np

from sammy_fide.solver.arrays import NO_PAIRS, draw_seed
from sammy_fide.solver.cover.pairs.construct import Builder
from sammy_fide.solver.cover.pairs.problem import PairProblem
from sammy_fide.solver.kernels.bounds.exclusion import ExclusionGraph
from sammy_fide.solver.portfolio.strategy import Context
from sammy_fide.solver.steps import TICK, Steps

MAX_POOL = 12_000  # its exclusion graph takes 36 MB
GREEDY_CLIQUES = 4  # from each pool; the exclusive search does the rest
FRUITLESS_RUNS = 4  # in a row: by then the local search is out of reach


def rebuild(context: Context[PairProblem]) -> Steps:
    problem, board, rng = context.problem, context.board, context.rng
    builder = Builder(problem.cnf, rng)
    latest, fruitless = NO_PAIRS, 0
    while fruitless < FRUITLESS_RUNS and not board.solved and board.size <= MAX_POOL:
        before = board.size, len(board.exclusive)
        for pool in (latest, board.spawners[:MAX_POOL]):
            if len(pool) and not board.reserved:
                ticks = builder.solver.ticks
                graph = ExclusionGraph(builder.solver, pool, draw_seed(rng))
                for _ in range(GREEDY_CLIQUES):
                    board.post_exclusive(pool[graph.grow(rng.permutation(len(pool)).astype(np.int32))])
                yield (graph.ticks + builder.solver.ticks - ticks) * TICK
        built = yield from builder.build(problem.wanted, start=problem.locks, seeds=board.exclusive)
        board.post_spawners(latest := built.spawners, built.placed)
        if len(built.rows) < board.size:
            board.post_sample(built.rows)
        fruitless = fruitless + 1 if before == (board.size, len(board.exclusive)) else 0
