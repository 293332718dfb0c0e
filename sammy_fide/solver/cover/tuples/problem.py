"""What the strategies work on at any strength but 2."""

from collections.abc import Generator
from dataclasses import dataclass
from math import comb

import numpy as np

from sammy_fide.solver.arrays import Interactions, Matrix, negations, unheld
from sammy_fide.solver.cover.tuples.effort import sweep_seconds
from sammy_fide.solver.cover.tuples.space import Found, Lean, Space, Table
from sammy_fide.solver.cover.universe import Goal, Problem, Scout
from sammy_fide.solver.kernels.bits import transpose
from sammy_fide.solver.kernels.cover.counts import cover_counts
from sammy_fide.solver.steps import Halt

RARE_POOL = 200_000  # interactions that a scout keeps of a sample, to draw from in many rounds


class TupleGoal(Goal):
    """Every interaction of `width` literals that one of the reference rows holds."""

    def __init__(self, width: int, space: Space, lean: Lean | None, reference: Matrix, halt: Halt) -> None:
        self.width, self.space, self.lean, self._halt = width, space, lean, halt
        self.reference = self.table(reference)

    def table(self, rows: Matrix) -> Table:
        return self.space.table(transpose(rows, len(self.space.literals)), len(rows))

    def rare(self, rows: Matrix, limit: int, rng: np.random.Generator, *, times: int = 1, lean: bool = True) -> Found:
        """Those in fewer than `times` rows; if `lean`, without most that others imply. A halt raises StoppedError."""
        masks = self.lean if lean else None
        table = self.table(rows)
        return self.space.draw(
            self.width, table, self.reference, rng, limit=limit, times=times, lean=masks, halt=self._halt
        )

    def rare_of_any_kind(self, rows: Matrix, limit: int, rng: np.random.Generator, times: int) -> Interactions:
        """In random order: lean ones, or if there are none, the others."""
        found = self.rare(rows, limit, rng, times=times).interactions
        if not len(found) and self.lean:
            found = self.rare(rows, limit, rng, times=times, lean=False).interactions
        return found[rng.permutation(len(found))]

    def uncovered(self, rows: Matrix, limit: int, rng: np.random.Generator) -> Interactions:
        return self.rare_of_any_kind(rows, limit, rng, 1)

    def sweep_seconds(self, num_rows: int) -> float:
        return sweep_seconds(len(self.space.literals), self.width, num_rows)

    def estimated_size(self) -> int:
        return comb(len(self.space.literals) // 2, self.width) << self.width

    def scout(self, locks: Matrix) -> Scout:
        return _TupleScout(self, locks)


@dataclass(frozen=True)
class TupleProblem(Problem):
    """`strength` is the one that was asked for. `pairs` holds the feasible pairs, unless the goal's width is 1."""

    goal: TupleGoal
    strength: int
    pairs: Matrix | None


class _TupleScout(Scout):
    """A partial row allows an interaction that contradicts none of its literals. With `_allowing` in the place of
    rows, a sweep thus finds the interactions that few partial rows allow."""

    def __init__(self, goal: TupleGoal, locks: Matrix) -> None:
        self._goal, self._locks = goal, _allowing(locks)
        self._rare: Interactions | None = None
        self._rare_size = 0  # of the sample from which they are

    def has_any(self) -> bool:
        return len(self._goal.uncovered(self._locks, 1, np.random.default_rng(0))) > 0

    def propose(
        self, sample: Matrix, members: Matrix, share: int, rng: np.random.Generator
    ) -> Generator[float, None, list[Interactions]]:
        goal = self._goal
        if self._rare is None or 10 * len(sample) < 9 * self._rare_size:
            self._rare, self._rare_size = self._unlocked(goal.rare_of_any_kind(sample, RARE_POOL, rng, 3)), len(sample)
            yield 2 * goal.sweep_seconds(len(sample))
        rare = self._rare
        if len(members):  # of a random part, those that the fewest members allow
            rare = rare[rng.permutation(len(rare))[: 8 * share]]
            fits = cover_counts(rare, transpose(_allowing(members), len(goal.space.literals)))
            rare = rare[np.argsort(fits, kind="stable")]
        else:
            rare = rare[rng.permutation(len(rare))]
        twice = np.concatenate([self._locks, self._locks, _allowing(members)])  # one lock is as bad as two members
        near = goal.rare(twice, 2 * share, rng, times=2, lean=rng.random() < 0.7).interactions
        yield goal.sweep_seconds(len(members)) + 1e-3
        return [rare[: 2 * share], near]

    def excluding(self, members: Matrix, limit: int, rng: np.random.Generator) -> Interactions:
        return self._goal.uncovered(np.concatenate([self._locks, _allowing(members)]), limit, rng)

    def _unlocked(self, interactions: Interactions) -> Interactions:
        return unheld(interactions, transpose(self._locks, len(self._goal.space.literals)))


def _allowing(rows: Matrix) -> Matrix:
    return ~negations(rows)
