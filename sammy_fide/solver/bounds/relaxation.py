"""The linear relaxation of the exclusive-set problem, kept warm in HiGHS.

A variable is a pair. A constraint is a partial or full configuration: the pairs that it holds sum to at most 1.
"""

from collections.abc import Generator

import highspy
import numpy as np
from numpy.typing import NDArray

from sammy_fide.solver.bitsets import Matrix, transpose, unpack
from sammy_fide.solver.interactions import NO_PAIRS, Pairs

ITERATIONS_PER_SLICE = 400
CELLS_PER_CHUNK = 1 << 24
DUAL, PRIMAL = 1, 4  # new constraints leave the basis dual feasible, and new variables primal feasible


class Relaxation:
    """After `solve`, `values` has one entry per line of `pairs` and `duals` one per line of `rows`."""

    def __init__(self, rows: Matrix, num_literals: int) -> None:
        self.rows, self.pairs = rows[:0], NO_PAIRS
        self.values: NDArray[np.float64] = np.empty(0)
        self.duals: NDArray[np.float64] = np.empty(0)
        self._num_literals = num_literals
        self._highs = highspy.Highs()  # type: ignore[no-untyped-call]
        self._highs.setOptionValue("output_flag", False)
        self._highs.setOptionValue("presolve", "off")
        self._highs.setOptionValue("threads", 1)
        self._highs.setOptionValue("simplex_dual_edge_weight_strategy", 1)  # devex: cheap to restart
        self._highs.setOptionValue("simplex_iteration_limit", ITERATIONS_PER_SLICE)
        self._highs.changeObjectiveSense(highspy.ObjSense.kMaximize)
        self.add_rows(rows)

    def add_pairs(self, pairs: Pairs) -> None:
        variable, constraint = self._incidence(pairs, self.rows)
        starts = np.searchsorted(variable, np.arange(len(pairs))).astype(np.int32)
        ones = np.ones(len(pairs))
        entries = len(constraint), starts, constraint, np.ones(len(constraint))
        _check(self._highs.addCols(len(pairs), ones, 0 * ones, highspy.kHighsInf * ones, *entries))
        self.pairs = np.concatenate([self.pairs, pairs])
        self._highs.setOptionValue("simplex_strategy", PRIMAL)

    def add_rows(self, rows: Matrix) -> None:
        variable, constraint = self._incidence(self.pairs, rows)
        order = np.argsort(constraint, kind="stable")
        starts = np.searchsorted(constraint[order], np.arange(len(rows))).astype(np.int32)
        ones = np.ones(len(rows))
        entries = len(variable), starts, variable[order], np.ones(len(variable))
        _check(self._highs.addRows(len(rows), -highspy.kHighsInf * ones, ones, *entries))
        self.rows = np.concatenate([self.rows, rows])
        self._highs.setOptionValue("simplex_strategy", DUAL)

    def drop_rows(self, unwanted: NDArray[np.bool_]) -> None:
        """Drop those of the marked constraints that are slack in the basis, which therefore stays valid."""
        basic = np.array([status == highspy.HighsBasisStatus.kBasic for status in self._highs.getBasis().row_status])
        indices = np.flatnonzero(unwanted & basic).astype(np.int32)
        _check(self._highs.deleteRows(len(indices), indices))
        self.rows, self.duals = np.delete(self.rows, indices, axis=0), np.delete(self.duals, indices)

    def drop_pairs(self, unwanted: NDArray[np.bool_]) -> None:
        """Drop those of the marked variables that are not in the basis."""
        basic = np.array([status == highspy.HighsBasisStatus.kBasic for status in self._highs.getBasis().col_status])
        indices = np.flatnonzero(unwanted & ~basic).astype(np.int32)
        _check(self._highs.deleteCols(len(indices), indices))
        self.pairs, self.values = np.delete(self.pairs, indices, axis=0), np.delete(self.values, indices)

    def solve(self) -> Generator[float, None, bool]:
        """Run the simplex from the last basis, in slices. Returns whether it found the optimum."""
        while True:
            self._highs.run()
            iterations = self._highs.getInfo().simplex_iteration_count
            yield 5e-4 + (20 + iterations) * (1e-5 + self._highs.getNumNz() * 2e-9 + len(self.rows) * 1e-8)
            if self._highs.getModelStatus() != highspy.HighsModelStatus.kIterationLimit:
                break
        solution = self._highs.getSolution()
        self.values, self.duals = np.array(solution.col_value), np.maximum(np.array(solution.row_dual), 0.0)
        return bool(self._highs.getModelStatus() == highspy.HighsModelStatus.kOptimal)

    def _incidence(self, pairs: Pairs, rows: Matrix) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
        """The numbers of a pair and of a row, for each time that a row holds a pair, ordered by pair."""
        columns = transpose(rows, self._num_literals)
        found = [np.empty((0, 2), np.int64)]
        step = CELLS_PER_CHUNK // max(1, len(rows))
        for at in range(0, len(pairs), step):
            part = pairs[at : at + step]
            cells = np.flatnonzero(unpack(columns[part[:, 0]] & columns[part[:, 1]], len(rows)))
            found.append(np.stack([at + cells // len(rows), cells % len(rows)], axis=1))
        variable, constraint = np.concatenate(found).T.astype(np.int32, order="C")
        return variable, constraint


def _check(status: highspy.HighsStatus) -> None:
    if status == highspy.HighsStatus.kError:
        raise RuntimeError("HiGHS refused a change to the relaxation")
