"""Guess the values of helper variables and undecided cells, for all rows at once.

One SAT call per row would take most of an hour on the largest samples. Unit propagation on sets of rows, with a
default wherever it stalls, completes nearly every row in seconds. Nothing here needs to be trusted: the guesses are
checked against the clauses afterwards, and a row whose guess fails goes to the SAT solver.
"""

from heapq import heappop, heappush

from sammy_fide.model.formula import Formula
from sammy_fide.verifier.cells import Cells
from sammy_fide.verifier.oracle import Clause, Job


def complete_rows(formula: Formula, cells: Cells, job: Job) -> list[int]:
    """Like `cells.holders`, but with a value for every variable in every row. Decided cells are kept."""
    completion = _Completion(formula, cells, job)
    completion.propagate()
    for variable in completion.open_variables:
        completion.assign(-variable, cells.all_rows)
        completion.propagate()
    return completion.holders


class _Completion:
    def __init__(self, formula: Formula, cells: Cells, job: Job) -> None:
        self.holders = list(cells.holders)
        self.open_variables = [v for v in range(1, formula.num_variables + 1) if cells.undecided(v)]
        self._all_rows, self._clauses, self._job = cells.all_rows, formula.clauses, job

        self._clauses_with: dict[int, list[int]] = {x: [] for v in self.open_variables for x in (v, -v)}
        self._waiting: set[int] = set()
        for index, clause in enumerate(formula.clauses):
            for literal in clause:
                if literal in self._clauses_with:
                    self._clauses_with[literal].append(index)
                    self._waiting.add(index)

        # Waiting clauses are visited like floors by a lift, upwards and downwards in turn. A chain of implications
        # is then one trip in either direction, where a queue would take a trip per link.
        self._direction, self._position = 1, -1
        self._ahead = sorted(self._waiting)
        self._behind: list[int] = []

    def assign(self, literal: int, rows: int) -> None:
        """Make `literal` true in those of `rows` that have no value for it yet."""
        holders = self.holders
        if fresh := rows ^ (rows & (holders[literal] | holders[-literal])):
            holders[literal] |= fresh
            for index in self._clauses_with[-literal]:
                if index not in self._waiting:
                    self._waiting.add(index)
                    key = index * self._direction
                    if key > self._position:
                        heappush(self._ahead, key)
                    else:
                        heappush(self._behind, -key)

    def propagate(self) -> None:
        while self._waiting:
            self._job.check()
            if not self._ahead:
                self._ahead, self._behind = self._behind, self._ahead
                self._direction = -self._direction
            self._position = heappop(self._ahead)
            index = self._position * self._direction
            self._visit(self._clauses[index])
            self._waiting.remove(index)

    def _visit(self, clause: Clause) -> None:
        """Satisfy the clause in the rows where all its literals but one are false."""
        all_false, one_left = self._all_rows, 0
        for literal in clause:
            false = self.holders[-literal]
            still_all_false = all_false & false
            one_left = (one_left & false) | (all_false ^ still_all_false)
            all_false = still_all_false
            if not (one_left or all_false):
                return
        if one_left:
            for literal in clause:
                if literal in self._clauses_with:
                    self.assign(literal, one_left)
