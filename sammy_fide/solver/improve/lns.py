"""The paper's large neighbourhood search: remove a few rows, and ask SAT to cover what they alone held with one fewer.

`destroy` chooses the rows, and `repair` has the ways to ask.
"""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from sammy_fide.solver.bitsets import Matrix
from sammy_fide.solver.bounds.exclusive_search import enlarge_exclusive
from sammy_fide.solver.cover.pairs.coverage import count_pairs, some_pairs, sweep_seconds, uncovered
from sammy_fide.solver.cover.pairs.problem import PairGoal, PairProblem
from sammy_fide.solver.cover.pairs.trail_heuristic import TrailHeuristic
from sammy_fide.solver.improve.destroy import Destroyer, DestroyParams, DestroySize
from sammy_fide.solver.improve.repair import Repairer, RepairParams
from sammy_fide.solver.interactions import holds
from sammy_fide.solver.portfolio.strategy import Context
from sammy_fide.solver.proofs import Exclusive, Refuted
from sammy_fide.solver.sat.cover_model import Fit
from sammy_fide.solver.sat.question import Attempt, Outcome, Question, unless_stale
from sammy_fide.solver.steps import Steps

Repair = Callable[[Repairer, Question[PairGoal]], Attempt]


@dataclass(frozen=True)
class NeighbourhoodParams:
    repairs: tuple[tuple[Repair, float], ...] = (  # each way to repair, with its probability
        (Repairer.non_incremental, 0.25),
        (Repairer.simple_incremental, 0.15),
        (Repairer.greedy_incremental, 0.15),
        (Repairer.alternating, 0.15),
        (Repairer.tightest_first, 0.3),
    )
    allowance: float = 3.0  # nominal seconds for a repair; a harder one is not worth one row
    pin_pool: int = 3000  # lost pairs among which an exclusive set is sought, so that pinning costs less than repairing
    destroy: DestroyParams = field(default_factory=DestroyParams)
    repair: RepairParams = field(default_factory=RepairParams)


def search_neighbourhoods(context: Context[PairProblem], params: NeighbourhoodParams) -> Steps:
    return _Neighbourhoods(context, params).search()


class _Neighbourhoods:
    def __init__(self, context: Context[PairProblem], params: NeighbourhoodParams) -> None:
        self.problem, self.board, self.rng, self.params = context.problem, context.board, context.rng, params
        self.repairer = Repairer(TrailHeuristic(self.problem.cnf, self.rng), context.backends, params.repair)
        self.destroyer = Destroyer(self.problem.wanted, len(self.problem.locks), self.rng, params.destroy)

    def search(self) -> Steps:
        size = DestroySize(count_pairs(self.problem.wanted), self.params.destroy)
        while not self.board.solved:
            rows = self.board.rows
            size.value = min(size.value, len(rows) - len(self.problem.locks))
            if size.value < 2:
                return

            def is_stale(length: int = len(rows)) -> bool:
                return self.board.size < length or self.board.solved or self.problem.cnf.halt.is_set()

            costs: list[float] = []
            outcome = yield from unless_stale(self._step(rows, size.value, is_stale), is_stale, costs.append)
            improved = isinstance(outcome, Fit)
            if improved or not is_stale():
                size.update(improved=improved, decided=outcome is not None, seconds=sum(costs))
            yield 0.0

    def _step(self, rows: Matrix, count: int, is_stale: Callable[[], bool]) -> Attempt:
        """Remove `count` rows and try to repair.

        Posts the smaller sample, or the proof that there is none for these pairs.
        """
        board, wanted = self.board, self.problem.wanted
        removed = self.destroyer.choose(rows, count, board.exclusive)
        yield sweep_seconds(wanted, len(rows))
        lost = uncovered(wanted, rows[~removed])
        yield sweep_seconds(wanted, len(rows))
        outcome: Outcome = Fit(rows[:0])
        if lost.any():
            outcome = yield from self._repair(lost, rows[removed], is_stale)
        if isinstance(outcome, Fit):
            board.post_sample(np.concatenate([rows[~removed], outcome.rows]))
        elif isinstance(outcome, Exclusive):
            self.destroyer.exclusive_sets.append(outcome.members)
        if isinstance(outcome, Exclusive | Refuted):
            board.post_proof(outcome)  # what the lost pairs need, the whole model needs too
        return outcome

    def _repair(self, lost: Matrix, removed: Matrix, is_stale: Callable[[], bool]) -> Attempt:
        """Cover the `lost` pairs with one row fewer than `removed`, or find an exclusive set that forbids it."""
        known = self.board.exclusive[holds(lost, self.board.exclusive)]
        candidates = some_pairs(uncovered(lost, removed, times=2), self.params.pin_pool, self.rng)
        pinned, _ = yield from enlarge_exclusive(
            self.repairer.heuristic.solver, known, candidates, len(removed), 0.3, self.rng
        )
        if len(pinned) >= len(removed):
            return Exclusive(pinned)
        repairs, chances = zip(*self.params.repairs, strict=True)
        repair: Repair = repairs[self.rng.choice(len(repairs), p=chances)]
        question = Question(
            PairGoal(lost), len(removed) - 1, removed[:0], pinned, removed, self.params.allowance, is_stale
        )
        return (yield from repair(self.repairer, question))
