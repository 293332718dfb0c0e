"""The SAT model "these interactions fit in so many rows": a copy of the formula per row, less what the row is given."""

from typing import Any

import cython
import numpy as np
from cython.cimports.libcpp.vector import vector
from cython.cimports.sammy_fide.solver.kernels.bits import to_array
from cython.cimports.sammy_fide.solver.kernels.cdcl import END
from cython.cimports.sammy_fide.solver.kernels.native import Bits, Ints, has, has_all, put, word
from cython.cimports.sammy_fide.solver.kernels.propagator import Propagator


@cython.final
@cython.cclass
class CoverEncoding:
    """Writes flat DIMACS clauses, each closed by 0. `given[r]` holds row r's literals, propagated."""

    propagator: Propagator
    given: word[:, ::1]
    number: cython.int[:, ::1]  # by row and variable: its SAT variable, or 0 while no clause has needed one
    top = cython.declare(cython.int, visibility="readonly")
    demanded: vector[cython.char]
    out: vector[cython.int]

    def __init__(self, propagator: Propagator, given: word[:, ::1], num_variables: int) -> None:
        self.propagator, self.given = propagator, given
        self.number = np.zeros((given.shape[0], num_variables), np.int32)
        self.demanded.resize(2 * num_variables)

    def copy_formula(self, clauses: cython.int[::1], r: cython.int) -> Any:
        """The clauses that make row r valid."""
        row: Bits = cython.address(self.given[r, 0])
        with cython.nogil:
            start: cython.Py_ssize_t = 0
            satisfied: cython.bint = False
            for end in range(clauses.shape[0]):
                if clauses[end] != END:
                    satisfied |= has(row, clauses[end])
                    continue
                if not satisfied:
                    for i in range(start, end):
                        if not has(row, clauses[i] ^ 1):
                            self.out.push_back(self._literal(r, clauses[i]))
                    self.out.push_back(0)
                start, satisfied = end + 1, False
        return self._flush()

    def demand(self, interactions: cython.int[:, ::1]) -> Any:
        """The clauses that put each interaction, and as a help to the solver each of its literals, in some row."""
        with cython.nogil:
            for i in range(interactions.shape[0]):
                literals: Ints = cython.address(interactions[i, 0])
                self._demand(literals, interactions.shape[1])
                for k in range(interactions.shape[1]):
                    if not self.demanded[literals[k]]:
                        self.demanded[literals[k]] = 1
                        self._demand(literals + k, 1)
        return self._flush()

    def order(self, lower: list[tuple[int, int]], upper: list[tuple[int, int]]) -> Any:
        """The clauses that keep one list of cells lexicographically at most another. A cell is a row and a literal."""
        equal: cython.int = 0
        clauses: list[int] = []
        for (r, a), (s, b) in zip(lower, upper, strict=True):
            x, y = self._literal(r, a), self._literal(s, b)
            self.top += 1
            for clause in ([-x, y], [-x, self.top], [y, self.top]):
                clauses += [-equal, *clause, 0] if equal else [*clause, 0]
            equal = self.top
        return np.array(clauses, np.int32)

    def decode(self, model: cython.int[::1]) -> Any:
        """The rows of a model. A variable that is in no clause is deselected."""
        result = np.array(self.given)
        rows: word[:, ::1] = result
        for r in range(rows.shape[0]):
            row: Bits = cython.address(rows[r, 0])
            for v in range(self.number.shape[1]):
                if 0 < self.number[r, v] <= model.shape[0]:
                    put(row, 2 * v + (model[self.number[r, v] - 1] < 0))
                elif not has(row, 2 * v) and not has(row, 2 * v + 1):
                    put(row, 2 * v + 1)
        return result

    @cython.cfunc
    def _flush(self) -> Any:
        result = to_array(self.out)
        self.out.clear()
        return result

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(0)
    def _literal(self, r: cython.int, literal: cython.int) -> cython.int:
        if not self.number[r, literal >> 1]:
            row: Bits = cython.address(self.given[r, 0])
            assert not has(row, literal) and not has(row, literal ^ 1), "no clause would tie a given cell to its value"
            self.top += 1
            self.number[r, literal >> 1] = self.top
        return -self.number[r, literal >> 1] if literal & 1 else self.number[r, literal >> 1]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _demand(self, literals: Ints, count: cython.int) -> cython.int:
        for r in range(self.given.shape[0]):
            if has_all(cython.address(self.given[r, 0]), literals, count):
                return 0
        ways = cython.declare(vector[cython.int])
        lacking = cython.declare(vector[cython.int])
        for r in range(self.given.shape[0]):
            row: Bits = cython.address(self.given[r, 0])
            if not self.propagator.push_all(row, literals, count):
                continue
            self.propagator.undo(row, 0)
            lacking.clear()
            for k in range(count):
                if not has(row, literals[k]) and (k == 0 or literals[k] != literals[k - 1]):
                    lacking.push_back(self._literal(r, literals[k]))
            if lacking.size() == 1:
                ways.push_back(lacking[0])
                continue
            self.top += 1
            ways.push_back(self.top)
            for literal in lacking:
                self.out.push_back(-self.top)
                self.out.push_back(literal)
                self.out.push_back(0)
        self.out.insert(self.out.end(), ways.begin(), ways.end())
        self.out.push_back(0)
