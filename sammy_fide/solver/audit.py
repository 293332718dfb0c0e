"""The last check of a result, against the user's own formula and in the user's own names.

The board's checks speak of the simplified formula, and take the first sample's word for which pairs are feasible. This
one relies on neither, nor on the translation back. It reads the very `Sample` and certificate that the user gets.
Literals here are those of the user's formula, with variable v as v - 1.
"""

from collections.abc import Sequence
from math import comb

import numpy as np

from sammy_fide.model.certificates import (
    Certificate,
    Choice,
    ExclusiveInteractions,
    IndependentFeatures,
    Interaction,
    Refutation,
)
from sammy_fide.model.formula import Formula
from sammy_fide.model.result import Result, Reuse
from sammy_fide.model.sample import Sample
from sammy_fide.solver.arrays import NO_PAIRS, Clauses, Literals, Matrix, Pairs, from_signed, has_repeats, pack
from sammy_fide.solver.cover.proofs import Independent
from sammy_fide.solver.kernels.bits import row_sizes, transpose, zeros
from sammy_fide.solver.kernels.cdcl import Cdcl
from sammy_fide.solver.kernels.portfolio.inspection import Census
from sammy_fide.solver.portfolio.inspection import check_clauses, check_exclusion, check_occurrence, is_among, require
from sammy_fide.solver.simplify.cnf import Cnf
from sammy_fide.solver.steps import Halt, in_parallel

SEARCH_TICKS = 1_000_000_000
"""Some seconds for refuting uncovered pairs; real models need a tiny part. A formula can be far harder before it is
simplified, and must not hold back a finished result. Past this, such pairs are only counted against the solver's."""

LITERALS_PER_THREAD = 1500  # fewer are counted sooner than a thread has built its solver
ROWS_PER_CHUNK = 1024


class Audit:
    """Each method raises FaultError for what is wrong. An instance belongs to one thread at a time."""

    def __init__(self, formula: Formula, clauses: Clauses, threads: int) -> None:
        self._formula, self._threads = formula, threads
        self._cnf = Cnf(formula.num_variables, 0, clauses, Halt())  # a run that was stopped is checked all the same
        self._named = from_signed(np.fromiter(formula.features.values(), np.int32, len(formula.features)))
        variables = 2 * np.array(formula.concrete_variables, np.int32) - 2
        self._concrete = np.concatenate([variables, variables + 1])
        self._solvers: list[Cdcl] = []
        self._feasible: int | None = None  # once a complete sample has shown their number
        self._exclusive = NO_PAIRS  # the last set that was proven so
        self._certified: tuple[Certificate | None, int] = None, 1

    def check_complete(self, sample: Sample, witness: Matrix, certificate: Certificate | None) -> None:
        """The rows are valid and cover every feasible pair, and the certificate holds up.

        `witness` has a column for each variable, of which those without a name are read: a wrong one can only fail.
        """
        columns = self._valid_columns(sample, witness)
        if certificate != self._certified[0]:
            self._certified = certificate, self._proven_bound(certificate, columns, len(sample))
        covered = self._count_covered(self._concrete, columns, len(sample), complete=self._feasible is None)
        require(self._feasible in (None, covered), "the sample leaves a feasible pair uncovered")
        self._feasible = covered

    def check_result(self, result: Result, witness: Matrix | None, kept: Sample | None, max_size: int | None) -> None:
        """Its figures are true. Call `check_complete` first: on its sample, or else give the `witness` of this one."""
        size, covered = len(result.sample), self._feasible
        if witness is not None:
            columns = self._valid_columns(result.sample, witness)
            covered = self._count_covered(self._concrete, columns, size, complete=False)
        require(result.feasible_interactions == self._feasible, "the count of feasible pairs is wrong")
        require(result.covered_interactions == covered, "the count of covered pairs is wrong")
        require(size <= (max_size or size), "the sample is larger than was asked for")
        proven = result.certificate == self._certified[0] and result.lower_bound <= self._certified[1]
        require(proven, "the certificate does not prove the bound")
        if witness is None or 0 < result.covered_interactions == result.feasible_interactions:
            highest = max(result.lower_bound, result.reuse.lower_bound if result.reuse else 0)
            require(highest <= size, "the bound exceeds the size of the sample")
        if kept is not None and result.reuse is not None:
            _check_kept(kept, result.sample, result.reuse)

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

    def _count_covered(self, literals: Literals, columns: Matrix, size: int, *, complete: bool) -> int:
        """The pairs of these literals that the rows hold. With `complete`, no other may be feasible."""
        frequency = row_sizes(columns)[literals]
        for absent in literals[frequency == 0] if complete else ():
            possible = self._solver(0).allows(np.array([absent], np.int32), SEARCH_TICKS)
            require(not possible, "a feature lacks one of its values")
        num_fixed, varies = int((frequency == size).sum()), (frequency > 0) & (frequency < size)
        order = np.argsort(frequency[varies], kind="stable")
        literals, frequency = literals[varies][order], frequency[varies][order]
        ends = np.searchsorted(frequency, size - frequency, "right").astype(np.int32)
        lines = np.flatnonzero(ends > np.arange(len(ends)) + 1).astype(np.int32)
        columns = columns[literals]
        rows = transpose(columns, size)
        parts = max(1, min(self._threads, len(lines) // LITERALS_PER_THREAD))
        censuses = [Census(self._solver(part), literals, rows, columns) for part in range(parts)]

        def take(part: int) -> None:
            own = lines[part::parts].copy()
            censuses[part].take(own, ends[own], SEARCH_TICKS if complete else 0)

        in_parallel(take, parts)
        require(not any(census.missed for census in censuses), "the sample leaves a feasible pair uncovered")
        among_varying = len(literals) * (len(literals) - 2) // 2 - sum(census.uncovered for census in censuses)
        return int(among_varying + num_fixed * len(literals) + comb(num_fixed, 2))

    def _proven_bound(self, certificate: Certificate | None, columns: Matrix, size: int) -> int:
        """Of a refutation this checks the question. The answer is the board's to doubt, and `verify`'s to repeat."""
        match certificate:
            case None:
                return 1
            case ExclusiveInteractions(interactions):
                self._check_exclusive(interactions, columns)
                return len(interactions)
            case IndependentFeatures(names):
                chosen = self._literals([(name, selected) for name in names for selected in (True, False)])
                require(len(names) >= 2 and not has_repeats(chosen), "the independent features are malformed")
                covered = self._count_covered(chosen, columns, size, complete=False)
                require(covered == 4 * comb(len(names), 2), "two of the independent features lack a combination")
                return Independent(chosen[::2] >> 1).bound
            case Refutation(rows, interactions, exclusive):
                self._feasible_pairs(interactions, columns)
                self._check_exclusive(exclusive, columns)
                return rows + 1
            case _:
                raise NotImplementedError

    def _check_exclusive(self, interactions: Sequence[Interaction], columns: Matrix) -> None:
        pairs = self._feasible_pairs(interactions, columns)
        check_exclusion(pairs, self._solver(0), is_among(pairs, self._exclusive))
        self._exclusive = pairs

    def _feasible_pairs(self, interactions: Sequence[Interaction], columns: Matrix) -> Pairs:
        require(all(len(choices) in (1, 2) for choices in interactions), "an interaction of the proof is no pair")
        pairs = self._literals([choices[end] for choices in interactions for end in (0, -1)]).reshape(-1, 2)
        check_occurrence(pairs, columns, len(columns))
        return pairs

    def _literals(self, choices: Sequence[Choice]) -> Literals:
        features = self._formula.features
        literals = from_signed(np.array([features.get(name, 0) * (1 if on else -1) for name, on in choices], np.int32))
        require(np.isin(literals, self._concrete, kind="table").all(), "the proof uses a feature that is not concrete")
        return literals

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
