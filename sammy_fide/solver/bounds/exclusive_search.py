"""Tabu search for large exclusive sets, on pools of promising interactions.

An exclusive set is a set of feasible interactions of which no valid configuration holds two. A complete sample must
hold them all, each in another row, so the set's size is a lower bound.

Where the set is nearly as large as the sample, nearly all its members are therefore covered just once. Such
interactions fill the pool, together with the ones that exclude almost every member of the current set.
"""

from collections.abc import Generator
from dataclasses import dataclass

import numpy as np

from sammy_fide.solver.cover.universe import CandidateSource, Problem
from sammy_fide.solver.interactions import NO_PAIRS, Interactions, distinct, stacked
from sammy_fide.solver.kernels.bounds.exclusion import ExclusionGraph
from sammy_fide.solver.kernels.cdcl import Cdcl
from sammy_fide.solver.portfolio.board import Board
from sammy_fide.solver.portfolio.strategy import Context
from sammy_fide.solver.steps import SLICE, TICK, Steps, draw_seed


@dataclass(frozen=True)
class ExclusiveSearchParams:
    pool: int = 3000  # candidates in a round, and four more for each row: few enough that a round takes milliseconds
    max_pool: int = 24_000  # the exclusion graph takes two bits for each two candidates: 150 MB


def enlarge_exclusive(
    solver: Cdcl,
    exclusive: Interactions,
    candidates: Interactions,
    enough: int,
    slices: float,
    rng: np.random.Generator,
) -> Generator[float, None, tuple[Interactions, Interactions]]:
    """Search among the candidates for a larger exclusive set. Returns the largest set met, and the last one.

    It ends at `enough` members, or after so many `slices` of work without a gain.
    """
    pool = distinct(exclusive, candidates)
    if not len(pool):
        return exclusive, exclusive
    order = np.argsort(pool[:, 0], kind="stable")
    pool, before = pool[order], solver.ticks
    graph = ExclusionGraph(solver, pool, draw_seed(rng))
    graph.start_from(np.flatnonzero(order < len(exclusive)).astype(np.int32))
    while slices > 0 and (size := len(graph.largest())) < min(enough, len(pool)):
        graph.search(int(SLICE * min(1.0, slices)), enough)
        yield (graph.ticks + solver.ticks - before) * TICK
        before = graph.ticks + solver.ticks
        slices -= 1 if len(graph.largest()) == size or slices < 1 else 0
    return pool[graph.largest()], pool[graph.current()]


def search_exclusive(context: Context[Problem], params: ExclusiveSearchParams) -> Steps:
    """Search in rounds, each on a new pool, and post the best set of each."""
    problem, board, rng = context.problem, context.board, context.rng
    cnf, solver, source = problem.cnf, problem.cnf.new_solver(), problem.goal.candidate_source(problem.locks)
    exclusive, known, rounds = NO_PAIRS, 0, 0
    has_any = source.has_any()
    while has_any and not board.solved:
        rounds += 1
        if len(board.exclusive) > known:
            exclusive = board.exclusive
        elif rounds % (3 + len(exclusive) // 50) == 0:  # a small set is quickly rebuilt, and often larger for it
            exclusive = NO_PAIRS
        if 2 * len(board.exclusive) > params.max_pool:
            yield from _extend(problem, solver, source, board, rng, params.max_pool // 2)
            return
        share = min(params.max_pool, int((params.pool + 4 * board.size) * rng.choice([1, 1, 2, 4]))) // 4
        candidates = yield from source.propose(board.rows, cnf.rows_for(exclusive, solver), share, rng)
        if not board.reserved:
            candidates += [board.hard[:share], board.spawners[: share // 2]]
        slices = min(rounds / 10, 1 + len(board.exclusive) // 200)
        best, exclusive = yield from enlarge_exclusive(
            solver, exclusive, stacked(*candidates), board.size - board.reserved, slices, rng
        )
        if len(best) > len(exclusive) + 1:
            exclusive = best
        board.post_exclusive(best)
        known = len(board.exclusive)


def _extend(
    problem: Problem, solver: Cdcl, source: CandidateSource, board: Board, rng: np.random.Generator, pool: int
) -> Steps:
    """Enlarge a set that is too large for a graph: add interactions that exclude all members, while there are any."""
    while True:
        kept = board.exclusive
        candidates = source.excluding(problem.cnf.rows_for(kept, solver), pool, rng)
        yield problem.goal.sweep_seconds(len(kept))
        if not len(candidates):
            return
        added, _ = yield from enlarge_exclusive(solver, NO_PAIRS, candidates, board.size, 2, rng)
        board.post_exclusive(stacked(kept, added))
