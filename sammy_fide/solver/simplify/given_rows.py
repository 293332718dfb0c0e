"""Rows that the user brings along, matched to today's model by name and repaired where it no longer allows them."""

import numpy as np

from sammy_fide.model.errors import StoppedError, VoidModelError
from sammy_fide.model.formula import Formula
from sammy_fide.model.result import Repair, Reuse
from sammy_fide.model.sample import Sample
from sammy_fide.solver.arrays import Literals, Matrix, literals_of, unpack
from sammy_fide.solver.simplify.cnf import Cnf
from sammy_fide.solver.simplify.preprocess import flatten
from sammy_fide.solver.simplify.translation import Translation
from sammy_fide.solver.steps import Halt

MAX_RETRIES = 200  # searches to spend on one invalid row


class GivenRows:
    """Literals here are those of the user's formula, with variable v as v - 1."""

    def __init__(self, formula: Formula, sample: Sample, halt: Halt) -> None:
        self._cnf = Cnf(formula.num_variables, 0, flatten(formula), halt)
        self._solver = self._cnf.new_solver()
        self._unknown = tuple(name for name in sample.features if name not in formula.features)
        known = np.array([i for i, name in enumerate(sample.features) if name in formula.features], np.int64)
        signed = np.array([formula.features[sample.features[i]] for i in known], np.int32)
        selecting = (2 * np.abs(signed) - 2 + (signed < 0)).astype(np.int32)
        concrete = np.isin(np.abs(signed), formula.concrete_variables)
        self.variables = set(np.abs(signed).tolist())
        self._rows: list[Literals] = []
        self._repairs: list[Repair] = []
        for r in range(len(sample)):
            if halt.is_set():
                raise StoppedError
            decided = np.flatnonzero(sample.decided(r, r + 1)[0, known])
            cells = (selecting ^ ~sample.selected(r, r + 1)[0, known])[decided]
            if (lost := self._least_lost(cells, concrete[decided])).any():
                self._repairs.append(Repair(r, tuple(sample.features[i] for i in known[decided[lost]])))
            self._rows.append(cells ^ lost)

    def summary(self, lower_bound: int) -> Reuse:
        return Reuse(len(self._rows), tuple(self._repairs), self._unknown, lower_bound)

    def partial_rows(self, translation: Translation) -> Matrix:
        """The rows in the preprocessed formula, closed under propagation."""
        rows, propagator = translation.cnf.empty_rows(len(self._rows)), translation.cnf.new_propagator()
        for row, cells in zip(rows, self._rows, strict=True):
            literals = translation.reduction.image[cells]
            propagator.pack(row, np.repeat(literals[literals >= 0], 2).reshape(-1, 2))
        return rows

    @staticmethod
    def complete_without_pairs(start: Matrix, needed: Matrix, cnf: Cnf) -> Matrix:
        """With at most one concrete variable: complete the rows, and add one for each value that they cannot show."""
        solver, rows = cnf.new_solver(), cnf.empty_rows(len(start))
        missing = list(range(2 * cnf.num_concrete))

        def complete(r: int, literal: list[int]) -> bool:
            wishes = np.concatenate([literals_of(start[r]), literal]).astype(np.int32)
            rows[r] = 0
            return bool(solver.solve(wishes, len(wishes), rows[r]))

        options = [[literal for literal in missing if complete(r, [literal])] for r in range(len(start))]
        for r in sorted(range(len(start)), key=lambda r: len(options[r])):
            choice = ([literal for literal in options[r] if literal in missing] or options[r])[:1]
            complete(r, choice)
            missing = [literal for literal in missing if literal not in choice]
        return np.concatenate([rows, needed[missing]]) if len(rows) else needed

    def _least_lost(self, cells: Literals, concrete: np.ndarray) -> np.ndarray:
        """Which cells must change. The solver grants wishes in order, so each lost cell gets a turn at the front."""

        def lost_with(order: np.ndarray) -> np.ndarray:
            row = self._cnf.empty_rows(1)[0]
            if not self._solver.solve(np.ascontiguousarray(cells[order]), 0, row):
                raise VoidModelError
            return ~unpack(row, 2 * self._cnf.num_variables)[cells]

        def cost(lost: np.ndarray) -> tuple[int, int]:
            return int(lost.sum()), int((lost & concrete).sum())

        best = lost_with(np.argsort(~concrete, kind="stable"))
        untried = np.flatnonzero(best).tolist()
        for _ in range(MAX_RETRIES):
            if not untried:
                break
            priority = 1 + best.astype(np.int64)
            priority[untried.pop()] = 0
            if cost(lost := lost_with(np.argsort(priority, kind="stable"))) < cost(best):
                best, untried = lost, np.flatnonzero(lost).tolist()
        return best
