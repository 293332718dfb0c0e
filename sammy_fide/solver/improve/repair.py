"""The paper's four ways to ask whether some pairs fit in a number of rows. They differ in what they demand when."""

from contextlib import ExitStack
from dataclasses import replace
from functools import partial

import numpy as np

from sammy_fide.solver.arrays import NO_PAIRS, Matrix, Pairs, without
from sammy_fide.solver.bounds.cut_and_price import CutAndPrice
from sammy_fide.solver.cover.pairs.construct import Builder
from sammy_fide.solver.cover.pairs.coverage import count_pairs, some_pairs
from sammy_fide.solver.cover.pairs.problem import PairGoal
from sammy_fide.solver.cover.proofs import Exclusive
from sammy_fide.solver.kernels.bits import transpose
from sammy_fide.solver.kernels.cover.counts import first_holders
from sammy_fide.solver.sat.backends import Backends
from sammy_fide.solver.sat.cover_model import CoverModel, Fit
from sammy_fide.solver.sat.engine import CADICAL, KISSAT
from sammy_fide.solver.sat.question import Attempt, Demand, Fitter, Growth, Question

MAX_DEMAND_CELLS = 1_500_000  # pairs times rows that are demanded at once: a few seconds of encoding
LP_ITERATIONS = 5  # before each SAT call; they take about as long as it


class Repairer(Fitter):
    def __init__(self, builder: Builder, backends: Backends) -> None:
        super().__init__(builder.cnf, builder.solver, builder.propagator, backends, builder.rng)
        self.builder = builder

    def non_incremental(self, question: Question[PairGoal]) -> Attempt:
        """Demand everything at once. Only this can use Kissat, and only a child process can be stopped in Kissat."""
        if count_pairs(question.goal.pairs) * question.num_rows > MAX_DEMAND_CELLS:
            return (yield from self.tightest_first(question))
        name = KISSAT if self.backends.offers(KISSAT) and self.rng.random() < 0.5 else CADICAL
        with ExitStack() as stack:
            model = yield from self.open(question, stack, name)
            yield from model.demand(some_pairs(question.goal.pairs, MAX_DEMAND_CELLS, self.rng))
            return (yield from model.solve(question.allowance, once=name == KISSAT))

    def simple_incremental(self, question: Question[PairGoal]) -> Attempt:
        """Add uncovered pairs at random: at least 2.5% of all each time, and everything once past a third."""
        wanted = question.goal.pairs
        total = count_pairs(wanted)
        if total * question.num_rows > 4 * MAX_DEMAND_CELLS:
            return (yield from self.tightest_first(question))

        def grow(model: CoverModel, rows: Matrix, missing: Pairs) -> Growth:
            yield 0.0
            least = total // 40 + 1
            new = missing[: max(least, len(model.demanded))]
            if 3 * (len(model.demanded) + len(new)) > total:
                return Demand(some_pairs(wanted, total, self.rng))
            return Demand(np.concatenate([new, some_pairs(wanted, least, self.rng)[len(new) :]]))

        return (yield from self.refine(question, grow))

    def greedy_incremental(self, question: Question[PairGoal]) -> Attempt:
        """Let the trail heuristic go on from the solver's rows, and demand what it placed before it ran out of rows."""
        return (yield from self.refine(question, partial(self._grow_greedily, question.goal)))

    def alternating(self, question: Question[PairGoal]) -> Attempt:
        """Like `greedy_incremental`, with a few rounds of cut and price before each call for a larger set to pin."""
        if len(question.locks):
            return (yield from self.greedy_incremental(question))
        demanded = NO_PAIRS
        search = CutAndPrice(self.builder, question.goal.pairs, question.sample, question.pinned, lambda: [demanded])
        search.best = question.pinned

        def grow(model: CoverModel, rows: Matrix, missing: Pairs) -> Growth:
            nonlocal demanded
            step = yield from self._grow_greedily(question.goal, model, rows, missing)
            if isinstance(step, Demand):
                demanded = np.concatenate([model.demanded, step.interactions])
                for _ in range(LP_ITERATIONS):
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
        start = model.given.copy()
        holders = first_holders(model.demanded, transpose(rows, len(goal.pairs)))
        for r, row in enumerate(start):
            self.propagator.pack(row, model.demanded[holders == r])
        built = yield from self.builder.build(goal.pairs, start=start, may_grow=False)
        if not len(built.stuck):
            return Fit(built.rows)
        rest = goal.uncovered(built.rows, 2000, self.rng)
        fits = self.propagator.count_fits(built.rows, rest, len(rows))
        count = max(min(int((fits <= 1).sum()), 200 + len(model.demanded)), len(model.demanded) // 10)
        new = np.concatenate([built.stuck, built.placed, rest[np.argsort(fits, kind="stable")[:count]]])
        return Demand(np.concatenate([without(new, model.demanded), missing[:1]]))
