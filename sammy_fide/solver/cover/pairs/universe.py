"""The feasible pairs as a bit matrix, and the first sample, whose construction finds them."""

import numpy as np

from sammy_fide import _system
from sammy_fide.model.errors import InputError
from sammy_fide.solver.arrays import Matrix, holds, unpack
from sammy_fide.solver.cover.pairs import worth
from sammy_fide.solver.cover.pairs.construct import Builder
from sammy_fide.solver.cover.pairs.coverage import count_pairs, remove_covered, some_pairs, uncovered
from sammy_fide.solver.cover.pairs.independent import independent_variables
from sammy_fide.solver.cover.pairs.problem import PairProblem, prepare
from sammy_fide.solver.cover.pairs.products import largest_product
from sammy_fide.solver.cover.proofs import Independent
from sammy_fide.solver.cover.universe import Draw, Remainder, Universe
from sammy_fide.solver.kernels.cover.implications import unrefuted_pairs
from sammy_fide.solver.simplify.cnf import Cnf
from sammy_fide.solver.simplify.translation import Translation
from sammy_fide.solver.steps import finish

MATRICES = 8  # pair matrices that a search holds at once
SECONDS_PER_CELL = 1.2e-8  # of a result, as measured on wide samples
SECONDS_PER_ROW = 1e-5  # and on long ones


class PairUniverse(Universe):
    """The formula has at least two concrete variables."""

    def __init__(self, cnf: Cnf, rng: np.random.Generator, threads: int) -> None:
        _check_memory(cnf.num_concrete)
        self.cnf, self.strength, self.width, self._threads = cnf, 2, 2, threads
        builder = Builder(cnf, rng, threads)
        self.feasible: Matrix = unrefuted_pairs(builder.solver, 2 * cnf.num_concrete)
        product = largest_product(self.feasible)
        built = finish(builder.build(self.feasible, seeds=product, trusted=False), cnf.halt)
        self.first_rows, self.spawners, self.placed = built.rows, built.spawners, built.placed
        self.exclusive = product[holds(self.feasible, product)]
        variables = independent_variables(self.feasible)
        self.proof = Independent(variables) if len(variables) >= 2 else None

    def completed(self, start: Matrix, rng: np.random.Generator) -> Matrix:
        return finish(Builder(self.cnf, rng, self._threads).build(self.feasible, start=start), self.cnf.halt).rows

    def is_covered_by(self, rows: Matrix, columns: Matrix) -> bool:
        missing = self.feasible.copy()
        remove_covered(missing, rows, columns)
        return not missing.any()

    def count(self, translation: Translation, rows: Matrix | None = None) -> int:
        if rows is None:
            return worth.count(translation, self.feasible)
        return worth.count(translation, self._covered(rows), self._present(rows))

    def remainder(self, translation: Translation, rows: Matrix, *, complete: bool) -> Remainder:
        pairs = worth.with_singles(translation, self.feasible if complete else self._covered(rows))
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
        return Draw(pairs, worth.of_pairs(self._translation, pairs), len(pairs) >= count_pairs(self._pairs))


def _check_memory(num_concrete: int) -> None:
    needed = MATRICES * (2 * num_concrete) ** 2 // 8
    if needed > 1 << 24 and (present := _system.memory_bytes()) and needed > present:
        raise InputError(
            f"the pairs of {num_concrete:,} freely varying concrete features need about {needed / 2**30:.0f} GiB of "
            f"memory, and this machine has {present / 2**30:.0f} GiB"
        )
