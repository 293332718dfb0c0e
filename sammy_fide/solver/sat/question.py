"""Decide by SAT whether some interactions fit in a given number of rows.

Most are covered by accident once the hard ones are. So the solver is asked for a few, and for more each time that its
rows leave some uncovered. A refutation of the few is one of all.
"""

from collections.abc import Callable, Generator
from contextlib import ExitStack
from dataclasses import dataclass, field
from typing import Generic, TypeVar

import numpy as np

from sammy_fide.solver.arrays import NO_PAIRS, Interactions, Matrix, negations
from sammy_fide.solver.cover.proofs import Exclusive, Refuted
from sammy_fide.solver.cover.universe import Goal
from sammy_fide.solver.kernels.bits import transpose
from sammy_fide.solver.kernels.cdcl import Cdcl
from sammy_fide.solver.kernels.cover.counts import cover_counts
from sammy_fide.solver.kernels.propagator import Propagator
from sammy_fide.solver.sat.backends import Backends
from sammy_fide.solver.sat.cover_model import CoverModel, Fit
from sammy_fide.solver.sat.engine import CADICAL
from sammy_fide.solver.sat.frame import Frame
from sammy_fide.solver.simplify.cnf import Cnf

MAX_CELLS = 6_000_000  # demanded interactions times rows in one model: about a gigabyte in CaDiCaL
MAX_MISSING = 100_000  # uncovered interactions among which the next are chosen
LEAST_GROWTH = 40  # interactions per call in `tightest_first`; later a tenth of those demanded
RARITY_WEIGHT = 4  # a row of the known sample says more about an interaction than a pinned row that might take it

G = TypeVar("G", bound=Goal, covariant=True)


@dataclass(frozen=True)
class Question(Generic[G]):
    """Does the goal fit in `num_rows` rows, of which the first hold `locks` and the next ones `pinned`, one each?

    `pinned` is an exclusive set of the goal's interactions that fit in no lock, so pinning loses no solution. `sample`
    is a known larger cover. `allowance` is in nominal seconds of SAT solving. `hard` ones are worth demanding early.
    """

    goal: G
    num_rows: int
    locks: Matrix
    pinned: Interactions
    sample: Matrix
    allowance: float
    is_stale: Callable[[], bool]
    hard: Interactions = field(default_factory=lambda: NO_PAIRS)


@dataclass(frozen=True)
class Demand:
    """What to ask for next."""

    interactions: Interactions


Outcome = Fit | Refuted | Exclusive | None
"""The rows, a proof that there are none, or None if the question stays open."""

Attempt = Generator[float, None, Outcome]

Growth = Generator[float, None, Demand | Fit]
Grow = Callable[[CoverModel, Matrix, Interactions], Growth]
"""From the model, its last rows and what those miss, in random order. It may find the answer itself."""


class Fitter:
    def __init__(
        self, cnf: Cnf, solver: Cdcl, propagator: Propagator, backends: Backends, rng: np.random.Generator
    ) -> None:
        self.cnf, self.solver, self.propagator, self.backends, self.rng = cnf, solver, propagator, backends, rng

    def tightest_first(self, question: Question[Goal]) -> Attempt:
        """Add the uncovered interactions that fit the fewest pinned rows and that the known sample covers least."""
        size = 2 * self.cnf.num_concrete
        known = transpose(question.sample, size)

        def grow(model: CoverModel, rows: Matrix, missing: Interactions) -> Growth:
            count = max(LEAST_GROWTH, len(model.demanded) // 10)
            rarity = RARITY_WEIGHT * cover_counts(missing, known)
            loose = cover_counts(missing, transpose(~negations(model.given), size)) + rarity
            shortlist = np.argsort(loose, kind="stable")[: 4 * count]
            missing = missing[shortlist]
            fits = self.propagator.count_fits(model.given, missing, len(rows)) + rarity[shortlist]
            yield 1e-3 + len(loose) * 1.5e-7 + len(missing) * len(rows) * 1e-7
            return Demand(missing[np.argsort(fits, kind="stable")[:count]])

        return (yield from self.refine(question, grow, question.hard))

    def open(self, question: Question[Goal], stack: ExitStack, name: str) -> Generator[float, None, CoverModel]:
        frame = Frame(self.cnf, self.solver, question.num_rows, question.locks, question.pinned)
        call = stack.enter_context(self.backends.open(name, question.is_stale))
        model = CoverModel(self.cnf, self.propagator, frame, call, self.backends.slice_seconds)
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
        """Solve, and demand more as `grow` says, until the answer holds for the whole goal."""
        with ExitStack() as stack:
            model = yield from self.open(question, stack, CADICAL)
            step: Demand | Fit = Demand(first)
            while isinstance(step, Demand):
                if len(model.demanded) * question.num_rows > MAX_CELLS or abandon():
                    return None
                yield from model.demand(step.interactions)
                answer = yield from model.solve(question.allowance)
                if not isinstance(answer, Fit):
                    return answer
                if not len(missing := question.goal.uncovered(answer.rows, MAX_MISSING, self.rng)):
                    return answer
                yield question.goal.sweep_seconds(question.num_rows)
                step = yield from grow(model, answer.rows, missing)
            return step


def unless_stale(
    attempt: Attempt, is_stale: Callable[[], bool], charge: Callable[[float], None] = lambda _: None
) -> Attempt:
    """Run the attempt, telling `charge` each step's nominal seconds, but drop it once its answer is of no more use."""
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
