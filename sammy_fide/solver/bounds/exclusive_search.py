"""Local search for large exclusive sets, on pools of promising interactions.

The members of an exclusive set lie in different rows of any sample. So where the set is nearly as large as the sample,
nearly all of its members are covered just once. Those fill the pool, with the ones that exclude almost every
member of the current set.
"""

from collections.abc import Generator

import numpy as np

from sammy_fide.solver.arrays import NO_PAIRS, Interactions, distinct, draw_seed, stacked
from sammy_fide.solver.cover.universe import Problem, Scout
from sammy_fide.solver.kernels.bounds.exclusion import ExclusionGraph
from sammy_fide.solver.kernels.cdcl import Cdcl
from sammy_fide.solver.portfolio.board import Board
from sammy_fide.solver.portfolio.strategy import Context
from sammy_fide.solver.steps import SLICE, TICK, Steps

MAX_POOL = 24_000  # the graph takes two bits for each two members: 150 MB
POOL = 3000  # small enough that a round takes milliseconds


def improve_clique(
    solver: Cdcl, clique: Interactions, candidates: Interactions, enough: int, slices: float, rng: np.random.Generator
) -> Generator[float, None, tuple[Interactions, Interactions]]:
    """Search from the clique among the candidates. Returns the largest clique met, and the last one."""
    pool = distinct(clique, candidates)
    if not len(pool):
        return clique, clique
    order = np.argsort(pool[:, 0], kind="stable")
    pool, before = pool[order], solver.ticks
    graph = ExclusionGraph(solver, pool, draw_seed(rng))
    graph.start_from(np.flatnonzero(order < len(clique)).astype(np.int32))
    while slices > 0 and (size := len(graph.largest())) < min(enough, len(pool)):
        graph.search(int(SLICE * min(1.0, slices)), enough)
        yield (graph.ticks + solver.ticks - before) * TICK
        before = graph.ticks + solver.ticks
        slices -= 1 if len(graph.largest()) == size or slices < 1 else 0
    return pool[graph.largest()], pool[graph.current()]


def search_exclusive(context: Context[Problem]) -> Steps:
    problem, board, rng = context.problem, context.board, context.rng
    cnf, solver, scout = problem.cnf, problem.cnf.new_solver(), problem.goal.scout(problem.locks)
    clique, known, rounds = NO_PAIRS, 0, 0
    has_any = scout.has_any()
    while has_any and not board.solved:
        rounds += 1
        if len(board.exclusive) > known:
            clique = board.exclusive
        elif rounds % (3 + len(clique) // 50) == 0:  # a small set is quickly rebuilt, and often larger for it
            clique = NO_PAIRS
        if 2 * len(board.exclusive) > MAX_POOL:
            yield from _extend(problem, solver, scout, board, rng)
            return
        share = min(MAX_POOL, int((POOL + 4 * board.size) * rng.choice([1, 1, 2, 4]))) // 4
        candidates = yield from scout.propose(board.rows, cnf.rows_for(clique, solver), share, rng)
        if not board.reserved:
            candidates += [board.hard[:share], board.spawners[: share // 2]]
        effort = min(rounds / 10, 1 + len(board.exclusive) // 200)
        best, clique = yield from improve_clique(
            solver, clique, stacked(*candidates), board.size - board.reserved, effort, rng
        )
        if len(best) > len(clique) + 1:
            clique = best
        board.post_exclusive(best)
        known = len(board.exclusive)


def _extend(problem: Problem, solver: Cdcl, scout: Scout, board: Board, rng: np.random.Generator) -> Steps:
    """For a set too large for a graph: keep it, and add members that exclude all of it while there are any."""
    while True:
        kept = board.exclusive
        candidates = scout.excluding(problem.cnf.rows_for(kept, solver), MAX_POOL // 2, rng)
        yield problem.goal.sweep_seconds(len(kept))
        if not len(candidates):
            return
        added, _ = yield from improve_clique(solver, NO_PAIRS, candidates, board.size, 2, rng)
        board.post_exclusive(stacked(kept, added))
