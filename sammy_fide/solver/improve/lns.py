"""Large neighbourhood search: replace a few rows by one fewer, with SAT."""

from collections.abc import Callable

import numpy as np

from sammy_fide.solver.arrays import Matrix, holds
from sammy_fide.solver.bounds.exclusive_search import improve_clique
from sammy_fide.solver.cover.pairs.construct import Builder
from sammy_fide.solver.cover.pairs.coverage import count_pairs, some_pairs, sweep_seconds, uncovered
from sammy_fide.solver.cover.pairs.problem import PairGoal, PairProblem
from sammy_fide.solver.cover.proofs import Exclusive, Refuted
from sammy_fide.solver.improve.destroy import Destroyer, DestroySize
from sammy_fide.solver.improve.repair import Repairer
from sammy_fide.solver.portfolio.strategy import Context
from sammy_fide.solver.sat.cover_model import Fit
from sammy_fide.solver.sat.question import Attempt, Outcome, Question, unless_stale
from sammy_fide.solver.steps import Steps

Repair = Callable[[Repairer, Question[PairGoal]], Attempt]

REPAIRS: dict[Repair, float] = {
    Repairer.non_incremental: 0.25,
    Repairer.simple_incremental: 0.15,
    Repairer.greedy_incremental: 0.15,
    Repairer.alternating: 0.15,
    Repairer.tightest_first: 0.3,
}
ALLOWANCE = 3.0  # nominal seconds for a repair; a harder one is not worth one row
CLIQUE_POOL = 3000  # small enough that pinning costs less than the repair


def search_neighbourhoods(context: Context[PairProblem], repairs: dict[Repair, float] = REPAIRS) -> Steps:
    """`repairs` gives each repair strategy its probability."""
    return _Neighbourhoods(context, repairs).search()


class _Neighbourhoods:
    def __init__(self, context: Context[PairProblem], repairs: dict[Repair, float]) -> None:
        problem, board, backends, rng = context.problem, context.board, context.backends, context.rng
        self.problem, self.board, self.rng, self.repairs = problem, board, rng, repairs
        self.repairer = Repairer(Builder(problem.cnf, rng), backends)
        self.destroyer = Destroyer(problem.wanted, len(problem.locks), rng)

    def search(self) -> Steps:
        size = DestroySize(count_pairs(self.problem.wanted))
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
            self.destroyer.cliques.append(outcome.members)
        if isinstance(outcome, Exclusive | Refuted):
            board.post_proof(outcome)  # true of the whole model, but only for the rows refuted here
        return outcome

    def _repair(self, lost: Matrix, removed: Matrix, is_stale: Callable[[], bool]) -> Attempt:
        known = self.board.exclusive[holds(lost, self.board.exclusive)]
        candidates = some_pairs(uncovered(lost, removed, times=2), CLIQUE_POOL, self.rng)
        pinned, _ = yield from improve_clique(
            self.repairer.builder.solver, known, candidates, len(removed), 0.3, self.rng
        )
        if len(pinned) >= len(removed):
            return Exclusive(pinned)
        repair = list(self.repairs)[self.rng.choice(len(self.repairs), p=list(self.repairs.values()))]
        question = Question(PairGoal(lost), len(removed) - 1, removed[:0], pinned, removed, ALLOWANCE, is_stale)
        return (yield from repair(self.repairer, question))
