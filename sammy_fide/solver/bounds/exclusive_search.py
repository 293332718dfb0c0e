"""Local search for large exclusive sets, on pools of promising pairs.

The members of an exclusive set lie in different rows of any sample. So where the set is nearly as large as the sample,
nearly all of its members are covered just once. Those pairs fill the pool, with the ones that exclude almost every
member of the current set.
"""

from collections.abc import Generator

import numpy as np

from sammy_fide.solver.arrays import NO_PAIRS, Matrix, Pairs, distinct, draw_seed, negations
from sammy_fide.solver.cover.pairs.coverage import some_pairs, sweep_seconds, uncovered
from sammy_fide.solver.kernels.bits import transpose
from sammy_fide.solver.kernels.bounds.exclusion import ExclusionGraph, nearly_exclusive
from sammy_fide.solver.kernels.cdcl import Cdcl
from sammy_fide.solver.portfolio.board import Board
from sammy_fide.solver.portfolio.strategy import Context
from sammy_fide.solver.simplify.cnf import Cnf
from sammy_fide.solver.steps import SLICE, TICK, Steps

MAX_POOL = 24_000
POOL = 3000


def fitting_few(pairs: Matrix, rows: Matrix, slack: int) -> Matrix:
    """The pairs of the matrix that contradict a literal in all but `slack` of the partial rows."""
    result: Matrix = nearly_exclusive(pairs, transpose(~negations(rows), len(pairs)), slack)
    return result


def improve_clique(
    solver: Cdcl, clique: Pairs, candidates: Pairs, enough: int, slices: float, rng: np.random.Generator
) -> Generator[float, None, tuple[Pairs, Pairs]]:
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


def search_exclusive(context: Context) -> Steps:
    problem, board, _, rng = context
    cnf, solver = problem.cnf, problem.cnf.new_solver()
    pairs = fitting_few(problem.wanted, problem.locks, 0) if len(problem.locks) else problem.wanted
    clique, rows, rare = NO_PAIRS, None, []
    known = rounds = 0
    while not board.solved and pairs.any():
        rounds += 1
        if len(board.exclusive) > known:
            clique = board.exclusive
        elif rounds % (3 + len(clique) // 50) == 0:  # a small set is quickly rebuilt, and often larger for it
            clique = NO_PAIRS
        if 2 * len(board.exclusive) > MAX_POOL:
            yield from _extend(cnf, solver, pairs, board, rng)
            return
        if rows is not board.rows:
            rows = board.rows
            rare = [uncovered(pairs, rows, times=3)]
            rare.insert(0, uncovered(rare[0], rows, times=2))
            yield 2 * sweep_seconds(pairs, len(rows))
        share = min(MAX_POOL, int((POOL + 4 * board.size) * rng.choice([1, 1, 2, 4]))) // 4
        members = cnf.rows_for(clique, solver)
        candidates = [some_pairs(rare[0], 2 * share, rng), some_pairs(rare[1], share // 2, rng)]
        if len(clique):
            candidates.append(some_pairs(fitting_few(pairs, members, 1), share, rng))
            candidates.append(some_pairs(fitting_few(rare[1], members, 2 + len(clique) // 16), share // 2, rng))
        if not board.reserved:
            candidates += [board.hard[:share], board.spawners[: share // 2]]
        yield sweep_seconds(pairs, 500)
        effort = min(rounds / 10, 1 + len(board.exclusive) // 200)
        best, clique = yield from improve_clique(
            solver, clique, np.concatenate(candidates), board.size - board.reserved, effort, rng
        )
        if len(best) > len(clique) + 1:
            clique = best
        board.post_exclusive(best)
        known = len(board.exclusive)


def _extend(cnf: Cnf, solver: Cdcl, pairs: Matrix, board: Board, rng: np.random.Generator) -> Steps:
    """For a set too large for a graph: keep it, and add pairs that exclude all of it while there are any."""
    while True:
        kept = board.exclusive
        candidates = some_pairs(fitting_few(pairs, cnf.rows_for(kept, solver), 0), MAX_POOL // 2, rng)
        yield sweep_seconds(pairs, len(kept))
        if not len(candidates):
            return
        added, _ = yield from improve_clique(solver, NO_PAIRS, candidates, board.size, 2, rng)
        board.post_exclusive(np.concatenate([kept, added]))
