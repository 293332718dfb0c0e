"""The last check of a result, against the user's own formula and in the user's own names.

The board's checks speak of the simplified formula, and take the first sample's word for what is feasible. This one
relies on neither, nor on the translation back. It reads the very `Sample` and certificate that the user gets.
Literals here are those of the user's formula, with variable v as v - 1.
"""

import numpy as np

from sammy_fide.model.certificates import Certificate
from sammy_fide.model.formula import Formula
from sammy_fide.model.result import Result, Reuse
from sammy_fide.model.sample import Sample
from sammy_fide.solver.arrays import NO_PAIRS, Clauses, Matrix, from_signed, pack
from sammy_fide.solver.certificates import as_proof
from sammy_fide.solver.cover.census import Count, take_census
from sammy_fide.solver.cover.proofs import Exclusive
from sammy_fide.solver.kernels.bits import transpose, zeros
from sammy_fide.solver.kernels.cdcl import Cdcl
from sammy_fide.solver.portfolio.checks import ProofChecker, check_clauses, require
from sammy_fide.solver.simplify.cnf import Cnf
from sammy_fide.solver.steps import Halt

SEARCH_TICKS = 1_000_000_000
"""Some seconds for refuting what is uncovered; real models need a tiny part. A formula can be far harder before it is
simplified, and must not hold back a finished result. Past this, only the counts are compared."""

ROWS_PER_CHUNK = 1024


class Audit:
    """Each method raises FaultError for what is wrong. An instance belongs to one thread at a time."""

    def __init__(self, formula: Formula, clauses: Clauses, strength: int, threads: int, halt: Halt) -> None:
        self._formula, self._strength, self._threads = formula, strength, threads
        self._cnf = Cnf(formula.num_variables, 0, clauses, halt)
        self._named = from_signed(np.fromiter(formula.features.values(), np.int32, len(formula.features)))
        variables = 2 * np.array(formula.concrete_variables, np.int32) - 2
        self._concrete = np.concatenate([variables, variables + 1])
        is_concrete = np.zeros(2 * formula.num_variables, np.bool_)
        is_concrete[self._concrete] = True
        self._proofs = ProofChecker(self._cnf, is_concrete, strength)
        self._solvers: list[Cdcl] = []
        self._feasible: int | None = None  # once a complete sample has shown their number
        self._exclusive = NO_PAIRS  # the last set that was proven so
        self._certified: tuple[Certificate | None, int] = None, 1

    def check_complete(self, sample: Sample, witness: Matrix, certificate: Certificate | None) -> None:
        """The rows are valid and cover everything feasible, and the certificate holds up.

        `witness` has a column for each variable, of which those without a name are read: a wrong one can only fail.
        """
        columns = self._certifying_columns(sample, witness, certificate)
        counts_suffice = bool(self._feasible)  # none are counted if the features are fewer than the strength
        covered, misses_some = self._count(columns, len(sample), 0 if counts_suffice else SEARCH_TICKS)
        require(
            not misses_some and self._feasible in (None, covered), "the sample leaves a feasible interaction uncovered"
        )
        self._feasible = covered

    def check_excerpt(self, sample: Sample, witness: Matrix, certificate: Certificate | None, feasible: int) -> None:
        """In its place, where no complete sample can be held. The count of what is feasible is then taken on trust."""
        self._certifying_columns(sample, witness, certificate)
        self._feasible = feasible

    def check_result(self, result: Result, witness: Matrix | None, kept: Sample | None, max_size: int | None) -> None:
        """Its figures are true. Call `check_complete` first: on its sample, or else give the `witness` of this one."""
        size, covered = len(result.sample), self._feasible
        if witness is not None:
            columns = self._valid_columns(result.sample, witness)
            covered = self._count(columns, size, 0).covered
        require(result.feasible_interactions == self._feasible, "the count of feasible interactions is wrong")
        require(result.covered_interactions == covered, "the count of covered interactions is wrong")
        require(size <= (max_size or size), "the sample is larger than was asked for")
        proven = result.certificate == self._certified[0] and result.lower_bound <= self._certified[1]
        require(proven, "the certificate does not prove the bound")
        if witness is None or 0 < result.covered_interactions == result.feasible_interactions:
            highest = max(result.lower_bound, result.reuse.lower_bound if result.reuse else 0)
            require(highest <= size, "the bound exceeds the size of the sample")
        if kept is not None and result.reuse is not None:
            _check_kept(kept, result.sample, result.reuse)

    def _certifying_columns(self, sample: Sample, witness: Matrix, certificate: Certificate | None) -> Matrix:
        columns = self._valid_columns(sample, witness)
        if certificate != self._certified[0]:
            self._certified = certificate, self._proven_bound(certificate, columns, len(sample))
        return columns

    def _valid_columns(self, sample: Sample, witness: Matrix) -> Matrix:
        """For each literal, the rows that hold it, all of which are valid."""
        size = len(sample)
        whole = size and sample.features == tuple(self._formula.features) and sample._decided is None
        require(whole, "the sample does not give each feature a value")
        rows = zeros(size, len(sample.features))
        rows.view(np.uint8)[:, : sample._selected.shape[1]] = sample._selected
        selected, everywhere = transpose(rows, len(sample.features)), pack(np.ones((1, size), np.bool_))
        del rows
        selected[self._named & 1 == 1] ^= everywhere
        columns: Matrix = zeros(2 * self._cnf.num_variables, size)
        np.bitwise_and(witness, everywhere, out=columns[::2])
        columns[self._named & ~1] = selected
        require(np.array_equal(columns[self._named & ~1], selected), "two names of one variable differ")
        np.bitwise_xor(columns[::2], everywhere, out=columns[1::2])
        check_clauses(self._cnf, columns)
        return columns

    def _count(self, columns: Matrix, size: int, ticks: int) -> Count:
        halt, threads = self._cnf.halt, self._threads
        return take_census(
            self._concrete, columns, size, self._strength, self._solver, halt, ticks=ticks, threads=threads
        )

    def _proven_bound(self, certificate: Certificate | None, columns: Matrix, size: int) -> int:
        """Of a refutation this checks the question. The answer is the board's to doubt, and `verify`'s to repeat."""
        if (proof := as_proof(certificate, self._formula.features)) is None:
            return 1
        self._proofs.check(proof, columns, size, self._exclusive)
        if isinstance(proof, Exclusive):
            self._exclusive = proof.members
        return max(1, proof.bound)

    def _solver(self, number: int) -> Cdcl:
        while len(self._solvers) <= number:
            self._solvers.append(self._cnf.new_solver())
        return self._solvers[number]


def _check_kept(kept: Sample, sample: Sample, reuse: Reuse) -> None:
    """The sample begins with the kept rows, and differs from their decided cells just where a repair says so."""
    require(len(kept) <= len(sample), "configurations that were to be kept are missing")
    place = {name: column for column, name in enumerate(sample.features)}
    known = np.array([column for column, name in enumerate(kept.features) if name in place], np.int64)
    places = [place[kept.features[column]] for column in known]
    changed = set()
    for start in range(0, len(kept), ROWS_PER_CHUNK):
        stop = min(start + ROWS_PER_CHUNK, len(kept))
        differs = kept.selected(start, stop)[:, known] != sample.selected(start, stop)[:, places]
        cells = np.argwhere(differs & kept.decided(start, stop)[:, known]).tolist()
        changed |= {(start + row, kept.features[known[column]]) for row, column in cells}
    announced = {(repair.row, name) for repair in reuse.repairs for name in repair.changed}
    require(changed == announced, "a configuration that was to be kept has changed")
