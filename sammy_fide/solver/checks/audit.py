"""The audit: the last check of a result, against the user's own formula and in the user's own names.

The checks on posts work on the simplified formula, and take the first sample's word for what is feasible. The audit
relies on neither, nor on the translation back: it reads the very `Sample` and certificate that the user gets.
"""

import numpy as np

from sammy_fide.model.certificates import Certificate
from sammy_fide.model.formula import Formula
from sammy_fide.model.result import Result, Reuse
from sammy_fide.model.sample import Sample
from sammy_fide.solver.bitsets import Matrix, pack, transpose, zeros
from sammy_fide.solver.certifying import as_proof
from sammy_fide.solver.checks.recount import Count, recount
from sammy_fide.solver.checks.rows_and_proofs import ProofChecker, check_clauses
from sammy_fide.solver.cnf import Cnf, from_signed
from sammy_fide.solver.faults import require
from sammy_fide.solver.interactions import NO_PAIRS
from sammy_fide.solver.kernels.cdcl import Cdcl
from sammy_fide.solver.proofs import Exclusive

ROWS_PER_CHUNK = 1024


class Audit:
    """Checks results for one formula, whose clauses `cnf` holds unsimplified. Each method raises FaultError on a fault.

    A `witness` has, for each variable, the rows that select it. It supplies the values of the variables that have no
    name in the sample, so a wrong witness can make a check fail, but never pass. An instance serves one thread at a
    time.
    """

    def __init__(self, formula: Formula, cnf: Cnf, strength: int, threads: int) -> None:
        self._formula, self._strength, self._threads = formula, strength, threads
        self._cnf = cnf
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
        """Check that the rows are valid and cover every feasible interaction, and that the certificate holds.

        The first call tries to refute each uncovered interaction, for up to `audit_ticks`: a formula can be far harder
        before it is simplified, and must not hold back a finished result. Later calls only compare the count with the
        first.
        """
        columns = self._certifying_columns(sample, witness, certificate)
        counts_suffice = bool(self._feasible)  # none are counted if the features are fewer than the strength
        covered, misses_some = self._count(columns, len(sample), 0 if counts_suffice else self._cnf.params.audit_ticks)
        require(
            not misses_some and self._feasible in (None, covered), "the sample leaves a feasible interaction uncovered"
        )
        self._feasible = covered

    def check_excerpt(self, sample: Sample, witness: Matrix, certificate: Certificate | None, feasible: int) -> None:
        """Check the rows and the certificate of a model whose complete sample is too large to hold.

        It takes the place of `check_complete`. With no complete sample to count, the number `feasible` is taken on
        trust.
        """
        self._certifying_columns(sample, witness, certificate)
        self._feasible = feasible

    def check_feasible(self, count: int) -> None:
        """Check the number of feasible interactions against the one that `check_complete` has counted."""
        require(count == self._feasible, "the count of feasible interactions is wrong")

    def check_result(self, result: Result, witness: Matrix | None, kept: Sample | None, max_size: int | None) -> None:
        """Check a result's figures, that it obeys `max_size`, and that it begins with the `kept` rows.

        `check_complete` or `check_excerpt` must have passed the result's certificate. If that call was on another
        sample, give the `witness` of the result's sample.
        """
        size, covered = len(result.sample), self._feasible
        if witness is not None:
            columns = self._valid_columns(result.sample, witness)
            covered = self._count(columns, size, 0).covered
        self.check_feasible(result.feasible_interactions)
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
        """Check the rows and the certificate, and return the rows' columns."""
        columns = self._valid_columns(sample, witness)
        if certificate != self._certified[0]:
            self._certified = certificate, self._proven_bound(certificate, columns, len(sample))
        return columns

    def _valid_columns(self, sample: Sample, witness: Matrix) -> Matrix:
        """Check that each row is a valid configuration. Returns the rows that hold each literal."""
        size = len(sample)
        whole = size and sample.features == tuple(self._formula.features) and sample._decided is None
        require(whole, "the sample does not give each feature a value")
        rows = zeros(size, len(sample.features))
        rows.view(np.uint8)[:, : sample._selected.shape[1]] = sample._selected
        selected, everywhere = transpose(rows, len(sample.features)), pack(np.ones((1, size), np.bool_))
        del rows
        selected[self._named & 1 == 1] ^= everywhere
        columns = zeros(2 * self._cnf.num_variables, size)
        np.bitwise_and(witness, everywhere, out=columns[::2])
        columns[self._named & ~1] = selected
        require(np.array_equal(columns[self._named & ~1], selected), "two names of one variable differ")
        np.bitwise_xor(columns[::2], everywhere, out=columns[1::2])
        check_clauses(self._cnf, columns)
        return columns

    def _count(self, columns: Matrix, size: int, ticks: int) -> Count:
        return recount(self._cnf, self._concrete, columns, size, self._strength, self._solver, ticks, self._threads)

    def _proven_bound(self, certificate: Certificate | None, columns: Matrix, size: int) -> int:
        """Check the certificate, and return the bound that it proves.

        Of a refutation, only the question is checked. To repeat the SAT solver's answer could double the run; `verify`
        does so.
        """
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
    """Check that the sample begins with the kept rows, and differs from them only where `reuse` announces a repair."""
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
