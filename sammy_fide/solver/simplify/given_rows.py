"""Rows that the user brings along, matched to today's model by name and repaired where it no longer allows them."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from sammy_fide.model.errors import VoidModelError
from sammy_fide.model.formula import Formula
from sammy_fide.model.result import Repair, Reuse
from sammy_fide.model.sample import Sample
from sammy_fide.solver.bitsets import Matrix, literals_of, unpack
from sammy_fide.solver.cnf import Cnf, flatten, from_signed
from sammy_fide.solver.interactions import Literals
from sammy_fide.solver.params import Params
from sammy_fide.solver.simplify.settled_rows import SettledRows
from sammy_fide.solver.simplify.translation import Translation
from sammy_fide.solver.steps import Halt

Cells = NDArray[np.bool_]


class GivenRows:
    """A user's rows, each repaired if no valid configuration holds its cells.

    Literals here are those of the user's formula. `variables` are the ones that the rows name, which simplifying must
    keep.
    """

    def __init__(self, formula: Formula, sample: Sample, halt: Halt, params: Params) -> None:
        self._cnf = Cnf(formula.num_variables, 0, flatten(formula), halt, params)
        self._solver, self._sample, self._structural = self._cnf.new_solver(), sample, formula._structural
        self._unknown = tuple(name for name in sample.features if name not in formula.features)
        known = np.array([i for i, name in enumerate(sample.features) if name in formula.features], np.int64)
        signed = np.array([formula.features[sample.features[i]] for i in known], np.int32)
        selecting = from_signed(signed)
        self._concrete = np.isin(np.arange(2 * formula.num_variables) // 2 + 1, formula.concrete_variables)
        self.variables = set(np.abs(signed).tolist())
        self._rows: list[Literals] = []
        lost: dict[int, Cells] = {}
        tied = []
        for r in range(len(sample)):
            halt.check()
            decided = sample.decided(r, r + 1)[0, known]
            cells = (selecting ^ ~sample.selected(r, r + 1)[0, known])[decided]
            changes, has_tie = self._least_lost(cells)
            self._rows.append(cells ^ changes)
            if changes.any():
                lost[r] = changes
                tied += [r] if has_tie else []
        if tied:
            self._break_ties(tied, lost)
        self._repairs: list[Repair] = []
        for r, changes in lost.items():
            columns = known[sample.decided(r, r + 1)[0, known]][changes]
            self._repairs.append(Repair(r, tuple(sample.features[i] for i in columns), sample._label(r)))

    def summary(self, lower_bound: int, result: Sample | None) -> Reuse:
        """What became of the rows. Given the `result` that keeps them, it tells what fills their open cells."""
        switched_on = () if result is None else tuple(self._switched_on(result))
        return Reuse(len(self._rows), tuple(self._repairs), self._unknown, lower_bound, switched_on)

    def _switched_on(self, result: Sample) -> Iterator[Repair]:
        given, names = self._sample, np.array(result.features, object)
        column_of = {name: column for column, name in enumerate(given.features)}
        columns = np.array([column_of.get(name, -1) for name in result.features])  # -1 picks the False added below
        is_real = np.array([name not in self._structural for name in result.features])
        for r in range(len(given)):
            is_open = ~np.append(given.decided(r, r + 1)[0], False)[columns]
            if len(on := names[is_open & is_real & result.selected(r, r + 1)[0]]):
                yield Repair(r, tuple(on), given._label(r))

    def partial_rows(self, translation: Translation) -> Matrix:
        """The rows in the preprocessed formula, closed under propagation."""
        rows, propagator = translation.cnf.empty_rows(len(self._rows)), translation.cnf.new_propagator()
        for row, cells in zip(rows, self._rows, strict=True):
            literals = translation.reduction.image[cells]
            propagator.pack(row, np.repeat(literals[literals >= 0], 2).reshape(-1, 2))
        return rows

    def complete_rows(self, translation: Translation) -> Matrix:
        """Like `partial_rows`, for rows that give each feature a value. Any helper that is still open gets one too."""
        rows, solver = self.partial_rows(translation), translation.cnf.new_solver()
        for row in rows:
            literals = literals_of(row)
            solver.solve(literals, len(literals), row)
        return rows

    def _least_lost(self, cells: Literals) -> tuple[Cells, bool]:
        """For each cell of a row, whether it must change; and whether another repair is equally small.

        The SAT solver keeps cells in the order given, as far as it can. So each changed cell in turn is moved to the
        front, to see whether keeping it costs less.
        """
        best, has_tie = self._lost_with(cells, ~self._concrete[cells]), False
        untried = np.flatnonzero(best).tolist()
        for _ in range(self._cnf.params.repair_searches):
            if not untried:
                break
            lost = self._lost_keeping(cells, [untried.pop()], best)
            if self._cost(cells, lost) < self._cost(cells, best):
                best, untried, has_tie = lost, np.flatnonzero(lost).tolist(), False
            elif self._cost(cells, lost) == self._cost(cells, best) and (lost != best).any():
                has_tie = True
        return best, has_tie

    def _break_ties(self, tied: list[int], lost: dict[int, Cells]) -> None:
        """Choose anew among the equal repairs of the `tied` rows, each time the one that covers the most new pairs."""
        settled = SettledRows(self._concrete, len(self._rows))
        for r in sorted(set(range(len(self._rows))).difference(tied)):
            settled.add(self._rows[r])
        for r in tied:
            self._cnf.halt.check()
            given = self._rows[r] ^ lost[r]
            lost[r] = self._most_useful(given, lost[r], settled)
            self._rows[r] = given ^ lost[r]
            settled.add(self._rows[r])

    def _most_useful(self, cells: Literals, best: Cells, settled: SettledRows) -> Cells:
        """Starting from the repair `best`, return one that is no larger and covers more pairs that no settled row does.

        Each try insists on keeping some cells. If it finds an equal repair, the next try also insists on the cells that
        this repair changed, and so goes through the members of a group one by one.
        """
        tries = [[cell] for cell in np.flatnonzero(best).tolist()]
        for _ in range(self._cnf.params.tie_searches):
            if not tries:
                break
            kept = tries.pop(0)
            lost = self._lost_keeping(cells, kept, best)
            if lost[kept].any() or self._cost(cells, lost) > self._cost(cells, best):
                continue
            tries.append([*kept, *np.flatnonzero(lost & ~best).tolist()])
            if self._cost(cells, lost) < self._cost(cells, best) or settled.prefers(cells ^ lost, cells ^ best):
                best = lost
        return best

    def _lost_keeping(self, cells: Literals, first: list[int], lost_so_far: Cells) -> Cells:
        """The cells that change if the cells `first` count most, and the cells that were `lost_so_far` least."""
        priority = 1 + lost_so_far.astype(np.int64)
        priority[first] = 0
        return self._lost_with(cells, priority)

    def _lost_with(self, cells: Literals, priority: np.ndarray) -> Cells:
        """The cells that change if they are kept in this order of priority, the lowest number first."""
        row = self._cnf.empty_rows(1)[0]
        if not self._solver.solve(np.ascontiguousarray(cells[np.argsort(priority, kind="stable")]), 0, row):
            raise VoidModelError
        lost: Cells = ~unpack(row, 2 * self._cnf.num_variables)[cells]
        return lost

    def _cost(self, cells: Literals, lost: Cells) -> tuple[int, int]:
        """The number of changed cells, and as a tie-break the number of concrete ones among them."""
        return int(lost.sum()), int(self._concrete[cells[lost]].sum())
