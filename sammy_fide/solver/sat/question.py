"""Decide by SAT whether some interactions fit in a given number of rows.

Most interactions are covered by accident once the hard ones are. So the solver is asked for a few, and for more each
time that its rows leave some uncovered. If the few do not fit, neither do all.
"""

from collections.abc import Callable, Generator
from contextlib import ExitStack
from dataclasses import dataclass, field
from typing import Generic, TypeVar

import numpy as np

from sammy_fide.solver.bitsets import Matrix, negations, transpose
from sammy_fide.solver.cnf import Cnf
from sammy_fide.solver.cover.universe import Goal
from sammy_fide.solver.interactions import NO_PAIRS, Interactions
from sammy_fide.solver.kernels.cdcl import Cdcl
from sammy_fide.solver.kernels.cover.counts import cover_counts
from sammy_fide.solver.kernels.propagator import Propagator
from sammy_fide.solver.proofs import Exclusive, Refuted
from sammy_fide.solver.sat.backends import Backends
from sammy_fide.solver.sat.cover_model import CoverModel, Fit, FixedRows
from sammy_fide.solver.sat.engine import CADICAL

G = TypeVar("G", bound=Goal, covariant=True)


@dataclass(frozen=True)
class Question(Generic[G]):
    """Does the goal fit in `num_rows` rows, of which the first hold `locks`, and the next one member of `pinned` each?

    `pinned` is an exclusive set of the goal's interactions that fit in no locked row, so pinning loses no solution.
    `sample` is a known cover with more rows. `allowance` is in nominal seconds of SAT solving, and `is_stale` tells
    when the answer is no longer needed. The `hard` interactions are demanded from the start.
    """

    goal: G
    num_rows: int
    locks: Matrix
    pinned: Interactions
    sample: Matrix
    allowance: float
    is_stale: Callable[[], bool]
    hard: Interactions = field(default_factory=lambda: NO_PAIRS)


Outcome = Fit | Refuted | Exclusive | None
"""The rows, a proof that there are none, or None if the question stays open."""

Attempt = Generator[float, None, Outcome]

Growth = Generator[float, None, Interactions | Fit]
Grow = Callable[[CoverModel, Matrix, Interactions], Growth]
"""Chooses the next demand from the model, its last rows, and the interactions they miss. It may find a `Fit` itself."""


class CoverSolver:
    """Answers questions on one formula. Subclasses add other ways to choose what to demand next."""

    def __init__(
        self, cnf: Cnf, solver: Cdcl, propagator: Propagator, backends: Backends, rng: np.random.Generator
    ) -> None:
        self.cnf, self.solver, self.propagator, self.backends, self.rng = cnf, solver, propagator, backends, rng

    def tightest_first(self, question: Question[Goal]) -> Attempt:
        """Demand next the uncovered interactions that fit the fewest pinned rows, and that `sample` covers least."""
        size = 2 * self.cnf.num_concrete
        known = transpose(question.sample, size)

        def grow(model: CoverModel, rows: Matrix, missing: Interactions) -> Growth:
            count = max(self.cnf.params.least_demand, len(model.demanded) // 10)
            rarity = self.cnf.params.rarity_weight * cover_counts(missing, known)
            loose = cover_counts(missing, transpose(~negations(model.given), size)) + rarity
            shortlist = np.argsort(loose, kind="stable")[: 4 * count]
            missing = missing[shortlist]
            fits = self.propagator.count_fits(model.given, missing, len(rows)) + rarity[shortlist]
            yield 1e-3 + len(loose) * 1.5e-7 + len(missing) * len(rows) * 1e-7
            return np.take(missing, np.argsort(fits, kind="stable")[:count], axis=0)

        return (yield from self.refine(question, grow, question.hard))

    def open(self, question: Question[Goal], stack: ExitStack, name: str) -> Generator[float, None, CoverModel]:
        """Load the question's rows, with nothing demanded yet, into a new SAT solver of this name.

        `stack` closes it.
        """
        fixed_rows = FixedRows(self.cnf, self.solver, question.num_rows, question.locks, question.pinned)
        call = stack.enter_context(self.backends.open(name, question.is_stale))
        model = CoverModel(self.cnf, self.propagator, fixed_rows, call, self.backends.slice_seconds)
        yield from model.load()
        model.break_symmetry()
        return model

    def refine(
        self,
        question: Question[Goal],
        grow: Grow,
        first: Interactions = NO_PAIRS,
        abandon: Callable[[], bool] = lambda: False,
    ) -> Attempt:
        """Demand `first`, and then what `grow` chooses, until the rows cover the goal or the demand is refuted."""
        with ExitStack() as stack:
            model = yield from self.open(question, stack, CADICAL)
            step: Interactions | Fit = first
            while not isinstance(step, Fit):
                if len(model.demanded) * question.num_rows > self.cnf.params.max_sat_cells or abandon():
                    return None
                yield from model.demand(step)
                answer = yield from model.solve(question.allowance)
                if not isinstance(answer, Fit):
                    return answer
                if not len(missing := question.goal.uncovered(answer.rows, self.cnf.params.max_missing, self.rng)):
                    return answer
                yield question.goal.sweep_seconds(question.num_rows)
                step = yield from grow(model, answer.rows, missing)
            return step


def unless_stale(
    attempt: Attempt, is_stale: Callable[[], bool], charge: Callable[[float], None] = lambda _: None
) -> Attempt:
    """Run the attempt and return its outcome, or None once `is_stale` returns true.

    `charge` is told each step's seconds.
    """
    try:
        while not is_stale():
            charge(seconds := next(attempt))
            yield seconds
    except StopIteration as end:
        outcome: Outcome = end.value
        return outcome
    finally:
        attempt.close()
    return None
