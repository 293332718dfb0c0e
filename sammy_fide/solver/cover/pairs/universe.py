"""The feasible pairs as a bit matrix, and the first sample, whose construction finds them."""

import numpy as np

from sammy_fide.model.errors import InputError
from sammy_fide.solver.bitsets import Matrix, row_sizes, unpack
from sammy_fide.solver.cnf import Cnf
from sammy_fide.solver.cover.pairs import multiplicity, oversize
from sammy_fide.solver.cover.pairs.coverage import count_pairs, remove_covered, some_pairs, uncovered
from sammy_fide.solver.cover.pairs.independent import independent_variables, least_array
from sammy_fide.solver.cover.pairs.problem import PairProblem, prepare
from sammy_fide.solver.cover.pairs.products import Product, largest_product
from sammy_fide.solver.cover.pairs.trail_heuristic import TrailHeuristic
from sammy_fide.solver.cover.universe import Draw, Remainder, Universe
from sammy_fide.solver.interactions import NO_PAIRS, holds
from sammy_fide.solver.kernels.cover.implications import unrefuted_pairs
from sammy_fide.solver.proofs import Independent
from sammy_fide.solver.simplify.translation import Translation
from sammy_fide.solver.steps import Report, finish, no_report

SECONDS_PER_CELL = 1.2e-8  # of a result, as measured on wide samples
SECONDS_PER_ROW = 1e-5  # and on long ones


class PairUniverse(Universe):
    """The universe at strength 2, for a formula with at least two concrete variables. `feasible` is its pair matrix."""

    def __init__(
        self, cnf: Cnf, rng: np.random.Generator, threads: int, report: Report = no_report, max_size: int | None = None
    ) -> None:
        oversize.check_memory(cnf.num_concrete)
        self.cnf, self.strength, self.width, self._threads = cnf, 2, 2, threads
        heuristic = TrailHeuristic(cnf, rng, threads)
        self.feasible: Matrix = unrefuted_pairs(heuristic.solver, 2 * cnf.num_concrete)
        if not len(cnf.clauses) and cnf.num_variables == cnf.num_concrete:
            self.first_rows, self.proof = (
                least_array(cnf.num_concrete, rng),
                Independent(np.arange(cnf.num_concrete, dtype=np.int32)),
            )
            self.exclusive = self.spawners = self.placed = NO_PAIRS
            return
        product = largest_product(self.feasible, cnf.params.max_groups)
        if oversize.is_too_large(cnf, product, heuristic.solver, rng, max_size):
            self._take_excerpt(heuristic, product, report, max_size)
            return
        cells = product.cells()
        built = finish(heuristic.build(self.feasible, seeds=cells, trusted=False, report=report), cnf.halt)
        self.first_rows, self.spawners, self.placed = built.rows, built.spawners, built.placed
        self.exclusive = cells[holds(self.feasible, cells)]
        self.proof = None
        if len(self.exclusive) < Independent(np.arange(cnf.num_concrete, dtype=np.int32)).bound:
            variables = independent_variables(self.feasible)
            self.proof = Independent(variables) if len(variables) >= 2 else None

    def _take_excerpt(self, heuristic: TrailHeuristic, product: Product, report: Report, max_size: int | None) -> None:
        """Settle what is feasible without keeping the rows, and then give some cells of the product a row each."""
        related = self.feasible & oversize.related_pairs(self.cnf)
        self.feasible ^= related
        finish(heuristic.settle(related, report), self.cnf.halt)
        self.feasible |= related
        partners = product.partners & self.feasible[product.group]
        product = Product(product.group, partners, int(row_sizes(partners).sum()))
        self.exclusive = product.some_cells(max(self.cnf.params.excerpt_rows, (max_size or 0) + 1), heuristic.rng)
        if len(self.exclusive) <= (max_size or 0):
            raise InputError("the sample would be nearly too large to hold. Lower --max-size")
        self.first_rows = finish(heuristic.at_random(self.exclusive), self.cnf.halt)
        self.spawners, self.placed, self.proof, self.is_excerpt = NO_PAIRS, NO_PAIRS, None, True

    def completed(self, start: Matrix, rng: np.random.Generator) -> Matrix:
        if self.is_excerpt:
            raise InputError("a complete sample would be too large to hold, so none can be extended or resumed")
        heuristic = TrailHeuristic(self.cnf, rng, self._threads)
        return finish(heuristic.build(self.feasible, start=start), self.cnf.halt).rows

    def is_covered_by(self, rows: Matrix, columns: Matrix) -> bool:
        missing = self.feasible.copy()
        remove_covered(missing, rows, columns)
        return not missing.any()

    def count(self, translation: Translation, rows: Matrix | None = None) -> int:
        if rows is None:
            return multiplicity.count(translation, self.feasible)
        return multiplicity.count(translation, self._covered(rows), self._present(rows))

    def remainder(self, translation: Translation, rows: Matrix, *, complete: bool) -> Remainder:
        pairs = multiplicity.with_singles(translation, self.feasible if complete else self._covered(rows))
        pairs[~self._present(rows)] = 0
        return _PairRemainder(pairs, translation, self._threads)

    def result_seconds(self, num_rows: int) -> float:
        return num_rows * (self.cnf.num_variables * SECONDS_PER_CELL + SECONDS_PER_ROW)

    def problem(self) -> PairProblem:
        return prepare(self.cnf, self.feasible)

    def _covered(self, rows: Matrix) -> Matrix:
        return self.feasible & ~uncovered(self.feasible, rows, threads=self._threads)

    def _present(self, rows: Matrix) -> np.ndarray:
        return unpack(np.bitwise_or.reduce(rows), len(self.feasible))


class _PairRemainder(Remainder):
    def __init__(self, pairs: Matrix, translation: Translation, threads: int) -> None:
        self._pairs, self._translation, self._threads = pairs, translation, threads

    def choose(self, rows: Matrix) -> None:
        remove_covered(self._pairs, rows, threads=self._threads)

    def draw(self, limit: int, rng: np.random.Generator) -> Draw:
        pairs = some_pairs(self._pairs, limit, rng)
        return Draw(pairs, multiplicity.of_pairs(self._translation, pairs), len(pairs) >= count_pairs(self._pairs))
