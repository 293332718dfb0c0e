"""The feasible interactions at any strength. They are never listed: feasible is what the first sample holds."""

from dataclasses import replace
from functools import partial
from math import comb

import numpy as np

from sammy_fide.model.errors import InputError
from sammy_fide.solver.bitsets import Matrix, negations, row_sizes, transpose, unpack
from sammy_fide.solver.cnf import Cnf
from sammy_fide.solver.cover.pairs.problem import weakest_first
from sammy_fide.solver.cover.pairs.universe import PairUniverse
from sammy_fide.solver.cover.tuples.cost import check_cost
from sammy_fide.solver.cover.tuples.multiplicity import draw_with_multiplicity
from sammy_fide.solver.cover.tuples.problem import TupleGoal, TupleProblem
from sammy_fide.solver.cover.tuples.row_packer import RowPacker
from sammy_fide.solver.cover.tuples.sweeper import Dominance, Subsample, Sweeper
from sammy_fide.solver.cover.universe import Draw, Remainder, Universe, closure_of
from sammy_fide.solver.interactions import NO_PAIRS, Interactions, Literals, distinct, widened
from sammy_fide.solver.kernels.cover.implications import missing_binaries, undominated_halves
from sammy_fide.solver.simplify.translation import Translation
from sammy_fide.solver.steps import NO_LIMIT, Report

SWEEPS_PER_RESULT = 12  # for ordering, counting and the audit
SECONDS_PER_CELL = 5e-8  # for translating


class TupleUniverse(Universe):
    """From strength 3 on, it builds on a pairwise sample, which settles the pairs and shows which literals are rare."""

    def __init__(self, cnf: Cnf, strength: int, rng: np.random.Generator, threads: int, report: Report) -> None:
        self.cnf, self.strength, self.width = cnf, strength, max(1, min(strength, cnf.num_concrete))
        self._threads, self._size = threads, 2 * cnf.num_concrete
        check_cost(cnf, strength, threads)
        self._pairs = PairUniverse(cnf, rng, threads) if self.width > 1 else None
        self.spawners = self.placed = NO_PAIRS
        self.exclusive, self.proof = (self._pairs.exclusive, self._pairs.proof) if self._pairs else (NO_PAIRS, None)
        if self._pairs:
            binaries = missing_binaries(cnf.new_solver(), self._pairs.feasible)
            self.cnf = replace(cnf, clauses=np.concatenate([cnf.clauses, binaries]))
        self.first_rows = self._first_sample(rng, report)
        self.goal = TupleGoal(self.width, *self._sweeper_for(self.first_rows), self.first_rows, cnf)
        if 0 < cnf.num_concrete <= strength:  # an interaction is then a whole configuration
            self.exclusive = distinct(_configurations(self.first_rows, cnf.num_concrete))
        self.exclusive = widened(self.exclusive, self.width)

    def completed(self, start: Matrix, rng: np.random.Generator) -> Matrix:
        packer = RowPacker(self.cnf, rng)
        rows = self._pairs.completed(start, rng) if self._pairs else packer.complete(start)
        for undominated in (True, False):
            draw = partial(self.goal.rare, limit=self.cnf.params.tuple_pool, rng=rng, undominated=undominated)
            rows = packer.cover(rows, draw)
        return rows if len(rows) else self.first_rows

    def is_covered_by(self, rows: Matrix, columns: Matrix) -> bool:
        sweeper, table = self.goal.sweeper, self.goal.sweeper.table(columns, len(rows))
        missing = sweeper.draw(self.width, table, self.goal.reference, np.random.default_rng(0), limit=1)
        return not len(missing.interactions)

    def count(self, translation: Translation, rows: Matrix | None = None) -> int:
        if comb(int(translation.aliases.sum()), self.strength) << self.strength >= 1 << 63:
            raise InputError("the interactions are too many to count. Cover fewer features with --cover")
        table = self.goal.reference if rows is None else self.goal.table(rows)
        return self.goal.sweeper.count(table, np.repeat(translation.aliases, 2), translation.num_fixed, self.strength)

    def remainder(self, translation: Translation, rows: Matrix, *, complete: bool) -> Remainder:
        return _TupleRemainder(self.goal, translation, self.strength, rows)

    def result_seconds(self, num_rows: int) -> float:
        sweeps = SWEEPS_PER_RESULT * self.goal.sweep_seconds(num_rows)
        return sweeps + num_rows * self.cnf.num_variables * SECONDS_PER_CELL

    def problem(self) -> TupleProblem:
        closure, pairs = closure_of(self.cnf, self.cnf.new_solver()), self._pairs.feasible if self._pairs else None
        return TupleProblem(self.cnf, self.goal, closure, self.cnf.empty_rows(0), self.strength, pairs)

    def _first_sample(self, rng: np.random.Generator, report: Report) -> Matrix:
        """Cover the undominated interactions first, since that covers nearly all the others, and then the rest."""
        packer = RowPacker(self.cnf, rng)
        rows = self._pairs.first_rows if self._pairs else packer.complete(self.cnf.empty_rows(1))
        sweeper, dominance = self._sweeper_for(rows)
        total = max(1, comb(self.cnf.num_concrete, self.width) << self.width)
        solvers = [packer.solver, *(self.cnf.new_solver() for _ in range(self._threads - 1 if self._pairs else 0))]
        solver_of, limit, halt = solvers.__getitem__, self.cnf.params.tuple_pool, self.cnf.halt

        def draw(rows: Matrix, dominance: Dominance | None) -> Subsample:
            """Uncovered interactions, of which the first is feasible.

            The packer's solver turns refuted interactions into clauses, so that its sweep does not find them again. If
            the whole draw is refuted, the other threads' solvers must learn the same before the next draw.
            """
            table = sweeper.table(transpose(rows, self._size), len(rows))
            found = sweeper.draw(self.width, table, solver_of, rng, limit=limit, dominance=dominance, halt=halt)
            report(1 - len(found.interactions) * found.stride / total)
            first = packer.solver.refute(found.interactions, NO_LIMIT)
            if first < 0 and found.stride > 1:
                for solver in solvers[1:]:
                    solver.refute(found.interactions, NO_LIMIT)
                return draw(rows, dominance)
            return Subsample(found.interactions[first if first >= 0 else len(found.interactions) :], found.stride)

        if dominance:
            rows = packer.cover(rows, lambda rows: draw(rows, dominance))
        return packer.cover(rows, lambda rows: draw(rows, None))

    def _sweeper_for(self, rows: Matrix) -> tuple[Sweeper, Dominance | None]:
        """A sweeper whose literals go from rare to frequent in these rows."""
        order: Literals = np.argsort(row_sizes(transpose(rows, self._size)), kind="stable").astype(np.int32)
        if self._pairs is None:
            return Sweeper(order, None, self._threads, self.cnf.halt.final), None
        sweeper = Sweeper(order, self._pairs.feasible, self._threads, self.cnf.halt.final)
        return sweeper, _dominance(sweeper, self._pairs.feasible)


def _dominance(sweeper: Sweeper, feasible: Matrix) -> Dominance:
    """Derive from the feasible pairs which interactions are dominated. That only guides: the last sweep is always full.

    An interaction is dominated if one of its literals can give way to a stronger one, which implies it. So in an
    undominated interaction, each literal either has no stronger one, or has a partner that rules out all stronger ones.
    And no literal implies another, which would add nothing.
    """
    reasons = undominated_halves(feasible, np.argsort(weakest_first(feasible)))
    unrelated = feasible & negations(feasible)
    unrelated &= transpose(unrelated, len(unrelated))
    return Dominance(*map(sweeper.arranged, (unrelated, reasons, transpose(reasons, len(reasons)))))


def _configurations(rows: Matrix, num_concrete: int) -> Interactions:
    return np.nonzero(unpack(rows, 2 * num_concrete))[1].reshape(-1, num_concrete).astype(np.int32)


class _TupleRemainder(Remainder):
    def __init__(self, goal: TupleGoal, translation: Translation, strength: int, rows: Matrix) -> None:
        self._goal, self._translation, self._strength = goal, translation, strength
        self._all, self._chosen = goal.table(rows), rows[:0]

    def choose(self, rows: Matrix) -> None:
        self._chosen = np.concatenate([self._chosen, rows])

    def draw(self, limit: int, rng: np.random.Generator) -> Draw:
        chosen = self._goal.table(self._chosen)
        return draw_with_multiplicity(
            self._goal, self._translation, self._strength, chosen, self._all, rng, limit=limit
        )
