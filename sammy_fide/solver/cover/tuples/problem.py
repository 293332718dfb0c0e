"""What the strategies work on at any strength but 2."""

from collections.abc import Generator
from dataclasses import dataclass
from math import comb

import numpy as np

from sammy_fide.solver.bitsets import Matrix, negations, transpose
from sammy_fide.solver.cnf import Cnf
from sammy_fide.solver.cover.tuples.cost import sweep_seconds
from sammy_fide.solver.cover.tuples.sweeper import Dominance, Subsample, Sweeper, SweepRows
from sammy_fide.solver.cover.universe import CandidateSource, Goal, Problem
from sammy_fide.solver.interactions import Interactions, unheld
from sammy_fide.solver.kernels.cover.counts import cover_counts


class TupleGoal(Goal):
    """The feasible interactions of `width` literals, known as those that one of the complete `reference` rows holds."""

    def __init__(self, width: int, sweeper: Sweeper, dominance: Dominance | None, reference: Matrix, cnf: Cnf) -> None:
        self.width, self.sweeper, self.dominance, self.cnf = width, sweeper, dominance, cnf
        self.reference = self.table(reference)

    def table(self, rows: Matrix) -> SweepRows:
        return self.sweeper.table(transpose(rows, len(self.sweeper.literals)), len(rows))

    def rare(
        self, rows: Matrix, limit: int, rng: np.random.Generator, *, times: int = 1, undominated: bool = True
    ) -> Subsample:
        """The feasible interactions in fewer than `times` rows, or about `limit` of them. A halt raises StoppedError.

        With `undominated`, most of the interactions that others imply are left out.
        """
        masks = self.dominance if undominated else None
        table = self.table(rows)
        return self.sweeper.draw(
            self.width, table, self.reference, rng, limit=limit, times=times, dominance=masks, halt=self.cnf.halt
        )

    def uncovered(self, rows: Matrix, limit: int, rng: np.random.Generator, times: int = 1) -> Interactions:
        """Like `rare`, in random order: the undominated interactions, or the dominated ones if no others are rare."""
        found = self.rare(rows, limit, rng, times=times).interactions
        if not len(found) and self.dominance:
            found = self.rare(rows, limit, rng, times=times, undominated=False).interactions
        return found[rng.permutation(len(found))]

    def sweep_seconds(self, num_rows: int) -> float:
        return sweep_seconds(len(self.sweeper.literals), self.width, num_rows)

    def estimated_size(self) -> int:
        return comb(len(self.sweeper.literals) // 2, self.width) << self.width

    def candidate_source(self, locks: Matrix) -> CandidateSource:
        return _TupleCandidates(self, locks)


@dataclass(frozen=True)
class TupleProblem(Problem):
    """`strength` is the one that was asked for. `pairs` holds the feasible pairs, unless the goal's width is 1."""

    goal: TupleGoal
    strength: int
    pairs: Matrix | None


class _TupleCandidates(CandidateSource):
    """Finds candidates by sweeps over `_allowing(rows)`: for each partial row, all literals it does not contradict.

    What few of those rows hold is what few of the partial rows allow.
    """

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
            self._rare = self._unlocked(goal.uncovered(sample, goal.cnf.params.rare_pool, rng, 3))
            self._rare_size = len(sample)
            yield 2 * goal.sweep_seconds(len(sample))
        rare = self._rare
        if len(members):  # of a random part, those that the fewest members allow
            rare = rare[rng.permutation(len(rare))[: 8 * share]]
            fits = cover_counts(rare, transpose(_allowing(members), len(goal.sweeper.literals)))
            rare = rare[np.argsort(fits, kind="stable")]
        else:
            rare = rare[rng.permutation(len(rare))]
        twice = np.concatenate([self._locks, self._locks, _allowing(members)])  # one lock is as bad as two members
        near = goal.rare(twice, 2 * share, rng, times=2, undominated=rng.random() < 0.7).interactions
        yield goal.sweep_seconds(len(members)) + 1e-3
        return [rare[: 2 * share], near]

    def excluding(self, members: Matrix, limit: int, rng: np.random.Generator) -> Interactions:
        return self._goal.uncovered(np.concatenate([self._locks, _allowing(members)]), limit, rng)

    def _unlocked(self, interactions: Interactions) -> Interactions:
        return unheld(interactions, transpose(self._locks, len(self._goal.sweeper.literals)))


def _allowing(rows: Matrix) -> Matrix:
    return ~negations(rows)
