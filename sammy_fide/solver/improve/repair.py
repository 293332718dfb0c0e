"""The paper's four ways to ask whether some pairs fit in so many rows. They differ in which pairs they demand when."""

from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from sammy_fide.solver.bitsets import Matrix, transpose
from sammy_fide.solver.bounds.cut_and_price import CutAndPrice, CutAndPriceParams
from sammy_fide.solver.cover.pairs.coverage import count_pairs, some_pairs
from sammy_fide.solver.cover.pairs.problem import PairGoal
from sammy_fide.solver.cover.pairs.trail_heuristic import TrailHeuristic
from sammy_fide.solver.interactions import NO_PAIRS, Pairs, without
from sammy_fide.solver.kernels.cover.counts import first_holders
from sammy_fide.solver.proofs import Exclusive
from sammy_fide.solver.sat.backends import Backends
from sammy_fide.solver.sat.cover_model import CoverModel, Fit
from sammy_fide.solver.sat.engine import CADICAL, KISSAT
from sammy_fide.solver.sat.question import Attempt, CoverSolver, Growth, Question


@dataclass(frozen=True)
class RepairParams:
    max_demand_cells: int = 1_500_000  # pairs times rows that are demanded at once: a few seconds of encoding
    lp_iterations: int = 5  # of cut and price before each SAT call; they take about as long as the call
    cuts: CutAndPriceParams = field(default_factory=CutAndPriceParams)


class Repairer(CoverSolver):
    def __init__(self, heuristic: TrailHeuristic, backends: Backends, params: RepairParams) -> None:
        super().__init__(heuristic.cnf, heuristic.solver, heuristic.propagator, backends, heuristic.rng)
        self.heuristic, self._params = heuristic, params

    def non_incremental(self, question: Question[PairGoal]) -> Attempt:
        """Demand all pairs at once. This is the only way that suits Kissat, which takes no clauses after a call."""
        if count_pairs(question.goal.pairs) * question.num_rows > self._params.max_demand_cells:
            return (yield from self.tightest_first(question))
        name = KISSAT if self.backends.offers(KISSAT) and self.rng.random() < 0.5 else CADICAL
        with ExitStack() as stack:
            model = yield from self.open(question, stack, name)
            yield from model.demand(some_pairs(question.goal.pairs, self._params.max_demand_cells, self.rng))
            return (yield from model.solve(question.allowance, once=name == KISSAT))

    def simple_incremental(self, question: Question[PairGoal]) -> Attempt:
        """Demand uncovered pairs at random: at least 2.5% of all pairs each time, and all once a third is passed."""
        wanted = question.goal.pairs
        total = count_pairs(wanted)
        if total * question.num_rows > 4 * self._params.max_demand_cells:
            return (yield from self.tightest_first(question))

        def grow(model: CoverModel, rows: Matrix, missing: Pairs) -> Growth:
            yield 0.0
            least = total // 40 + 1
            new = missing[: max(least, len(model.demanded))]
            if 3 * (len(model.demanded) + len(new)) > total:
                return some_pairs(wanted, total, self.rng)
            return np.concatenate([new, some_pairs(wanted, least, self.rng)[len(new) :]])

        return (yield from self.refine(question, grow))

    def greedy_incremental(self, question: Question[PairGoal]) -> Attempt:
        """Let the trail heuristic go on from the solver's rows, and demand what it placed before it got stuck."""
        return (yield from self.refine(question, partial(self._grow_greedily, question.goal)))

    def alternating(self, question: Question[PairGoal]) -> Attempt:
        """Like `greedy_incremental`, but before each call, cut and price looks for a larger set to pin."""
        if len(question.locks):
            return (yield from self.greedy_incremental(question))
        demanded = NO_PAIRS
        search = CutAndPrice(
            self.heuristic, question.goal.pairs, question.sample, question.pinned, lambda: [demanded], self._params.cuts
        )
        search.best = question.pinned

        def grow(model: CoverModel, rows: Matrix, missing: Pairs) -> Growth:
            nonlocal demanded
            step = yield from self._grow_greedily(question.goal, model, rows, missing)
            if not isinstance(step, Fit):
                demanded = np.concatenate([model.demanded, step])
                for _ in range(self._params.lp_iterations):
                    if not (yield from search.iterate()):
                        break
            return step

        def has_grown(size: int) -> bool:
            return len(search.best) > size

        while (size := len(search.best)) <= question.num_rows:
            outcome = yield from self.refine(
                replace(question, pinned=search.best), grow, demanded, partial(has_grown, size)
            )
            if outcome is not None or not has_grown(size):
                return outcome
        return Exclusive(search.best)

    def _grow_greedily(self, goal: PairGoal, model: CoverModel, rows: Matrix, missing: Pairs) -> Growth:
        """Complete the solver's rows greedily.

        Returns the rows if that covers the goal, or else the pairs to demand next.
        """
        start = model.given.copy()
        holders = first_holders(model.demanded, transpose(rows, len(goal.pairs)))
        for r, row in enumerate(start):
            self.propagator.pack(row, model.demanded[holders == r])
        built = yield from self.heuristic.build(goal.pairs, start=start, may_grow=False)
        if not len(built.stuck):
            return Fit(built.rows)
        rest = goal.uncovered(built.rows, 2000, self.rng)
        fits = self.propagator.count_fits(built.rows, rest, len(rows))
        count = max(min(int((fits <= 1).sum()), 200 + len(model.demanded)), len(model.demanded) // 10)
        new = np.concatenate([built.stuck, built.placed, rest[np.argsort(fits, kind="stable")[:count]]])
        return np.concatenate([without(new, model.demanded), missing[:1]])
