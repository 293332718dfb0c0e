"""What the strategies work on at strength 2, and the reduction of its pairs to those that imply the rest."""

from collections.abc import Generator
from dataclasses import dataclass, replace

import numpy as np

from sammy_fide.solver.bitsets import Matrix, negations, row_sizes, transpose
from sammy_fide.solver.cnf import Cnf
from sammy_fide.solver.cover.pairs.coverage import count_pairs, some_pairs, sweep_seconds, uncovered
from sammy_fide.solver.cover.universe import CandidateSource, Goal, Problem, closure_of
from sammy_fide.solver.interactions import Pairs
from sammy_fide.solver.kernels.bounds.exclusion import nearly_exclusive
from sammy_fide.solver.kernels.cover.implications import drop_implied, missing_binaries, undominated_halves


@dataclass(frozen=True)
class PairProblem(Problem):
    """`feasible` and `wanted` are pair matrices, and rows that cover `wanted` cover all.

    `cnf` propagates each infeasible pair.
    """

    feasible: Matrix
    wanted: Matrix


def prepare(cnf: Cnf, feasible: Matrix) -> PairProblem:
    """The paper's reduction: add a binary clause for infeasible pairs, and drop the pairs that other pairs imply."""
    solver = cnf.new_solver()
    cnf = replace(cnf, clauses=np.concatenate([cnf.clauses, missing_binaries(solver, feasible)]))
    order = weakest_first(feasible)
    wanted: Matrix = undominated_halves(feasible, np.argsort(order))
    wanted &= transpose(wanted, len(wanted))
    drop_implied(solver, wanted, feasible, order[::-1].copy(), cnf.params.reduction_ticks)
    return PairProblem(cnf, PairGoal(wanted), closure_of(cnf, solver), cnf.empty_rows(0), feasible, wanted)


def weakest_first(feasible: Matrix) -> np.ndarray:
    """The literals, each before the literals that imply it. A literal has no more partners than one that it implies."""
    return np.argsort(-row_sizes(feasible), kind="stable")


@dataclass(frozen=True)
class PairGoal(Goal):
    pairs: Matrix

    def uncovered(self, rows: Matrix, limit: int, rng: np.random.Generator, times: int = 1) -> Pairs:
        return some_pairs(uncovered(self.pairs, rows, times=times), limit, rng)

    def sweep_seconds(self, num_rows: int) -> float:
        return sweep_seconds(self.pairs, num_rows)

    def estimated_size(self) -> int:
        return count_pairs(self.pairs)

    def candidate_source(self, locks: Matrix) -> CandidateSource:
        return _PairCandidates(fitting_few(self.pairs, locks, 0) if len(locks) else self.pairs)


def fitting_few(pairs: Matrix, rows: Matrix, slack: int) -> Matrix:
    """The pairs of the matrix that contradict a literal in all but `slack` of the partial rows."""
    result: Matrix = nearly_exclusive(pairs, transpose(~negations(rows), len(pairs)), slack)
    return result


class _PairCandidates(CandidateSource):
    def __init__(self, pairs: Matrix) -> None:
        self._pairs = self._once = self._twice = pairs  # the last two: covered at most so often by `_sample`
        self._sample: Matrix | None = None

    def has_any(self) -> bool:
        return bool(self._pairs.any())

    def propose(
        self, sample: Matrix, members: Matrix, share: int, rng: np.random.Generator
    ) -> Generator[float, None, list[Pairs]]:
        if sample is not self._sample:
            self._sample, self._twice = sample, uncovered(self._pairs, sample, times=3)
            self._once = uncovered(self._twice, sample, times=2)
            yield 2 * sweep_seconds(self._pairs, len(sample))
        proposals = [some_pairs(self._once, 2 * share, rng), some_pairs(self._twice, share // 2, rng)]
        if len(members):
            proposals.append(some_pairs(fitting_few(self._pairs, members, 1), share, rng))
            proposals.append(some_pairs(fitting_few(self._twice, members, 2 + len(members) // 16), share // 2, rng))
        yield sweep_seconds(self._pairs, 500)
        return proposals

    def excluding(self, members: Matrix, limit: int, rng: np.random.Generator) -> Pairs:
        return some_pairs(fitting_few(self._pairs, members, 0), limit, rng)
