"""From the preprocessed formula back to the user's features: samples, counts and certificates."""

from math import comb

import numpy as np
from numpy.typing import NDArray

from sammy_fide.model.certificates import (
    Certificate,
    ExclusiveInteractions,
    IndependentFeatures,
    Interaction,
    Refutation,
)
from sammy_fide.model.formula import Formula
from sammy_fide.model.sample import Sample
from sammy_fide.solver.arrays import Matrix, Pairs, pack, singles_of
from sammy_fide.solver.cover.proofs import Exclusive, Independent, Proof
from sammy_fide.solver.kernels.bits import pair_matrix, transpose, zeros
from sammy_fide.solver.simplify.preprocess import Reduction

LINES_PER_CHUNK = 1024


class Translation:
    """`aliases[v]` of the user's concrete variables equal the concrete variable v, and `num_fixed` never change."""

    def __init__(self, formula: Formula, reduction: Reduction) -> None:
        self.formula, self.reduction, self.cnf = formula, reduction, reduction.cnf
        images = reduction.image[2 * np.array(formula.concrete_variables, np.int64) - 2]
        self.aliases = np.bincount(images[images >= 0] >> 1, minlength=self.cnf.num_concrete)
        self.num_fixed = int((images < 0).sum())
        self._choices: dict[int, tuple[str, bool]] = {}
        for name in formula.concrete:
            if (literal := self.literal(name)) >= 0:
                self._choices.setdefault(literal, (name, True))
                self._choices.setdefault(literal ^ 1, (name, False))

    def literal(self, name: str) -> int:
        """The image of "this feature is selected"."""
        signed = self.formula.features[name]
        return int(self.reduction.image[2 * abs(signed) - 2 + (signed < 0)])

    def worth(self, pairs: Pairs) -> NDArray[np.int64]:
        """How many of the user's pairs each stands for. A single: those with aliases and fixed features."""
        a, b = self.aliases[pairs[:, 0] >> 1], self.aliases[pairs[:, 1] >> 1]
        worth = np.where(pairs[:, 0] == pairs[:, 1], a * (a - 1) // 2 + a * self.num_fixed, a * b)
        return np.asarray(worth, np.int64)

    def with_singles(self, pairs: Matrix) -> Matrix:
        """A copy of the matrix with the single literals that are worth something."""
        singles = singles_of(len(pairs))
        result: Matrix = pair_matrix(singles[self.worth(singles) > 0], len(pairs))
        result |= pairs
        return result

    def count(self, pairs: Matrix, present: NDArray[np.bool_] | None = None) -> int:
        """The user's pairs that follow from these pairs and from the `present` literals (by default all)."""
        weights, singles = np.repeat(self.aliases, 2), self.worth(singles_of(len(pairs)))
        total = 0
        for bit in range(int(weights.max(initial=0)).bit_length()):
            plane = pack((weights >> bit & 1).astype(np.bool_)[None])
            for at in range(0, len(pairs), LINES_PER_CHUNK):
                partners = np.bitwise_count(pairs[at : at + LINES_PER_CHUNK] & plane).sum(axis=1, dtype=np.int64)
                total += int(partners @ weights[at : at + LINES_PER_CHUNK]) << bit
        return total // 2 + int(singles.sum() if present is None else singles[present].sum()) + comb(self.num_fixed, 2)

    def restore(self, rows: Matrix) -> Matrix:
        """For each of the user's variables, the rows that select it."""
        columns = [int.from_bytes(column, "little") for column in transpose(rows, 2 * self.cnf.num_variables)[::2]]
        table: Matrix = zeros(self.formula.num_variables, len(rows))
        for line, bits in zip(table, self.reduction.restore(columns, (1 << len(rows)) - 1), strict=True):
            line[:] = np.frombuffer(bits.to_bytes(line.nbytes, "little"), np.uint64)
        return table

    def sample(self, restored: Matrix, size: int) -> Sample:
        signed = np.fromiter(self.formula.features.values(), np.int64, len(self.formula.features))
        table = restored[np.abs(signed) - 1]
        table[signed < 0] ^= pack(np.ones((1, size), np.bool_))
        packed = transpose(table, size).view(np.uint8)[:, : -(-len(table) // 8)]
        return Sample(list(self.formula.features), np.ascontiguousarray(packed))

    def certificate(self, proof: Proof | None) -> Certificate | None:
        if proof is None:
            return None
        if isinstance(proof, Exclusive):
            return ExclusiveInteractions(self._interactions(proof.pairs))
        if isinstance(proof, Independent):
            return IndependentFeatures(tuple(self._choices[2 * v][0] for v in proof.variables.tolist()))
        return Refutation(proof.rows, self._interactions(proof.pairs), self._interactions(proof.pinned))

    def _interactions(self, pairs: Pairs) -> tuple[Interaction, ...]:
        return tuple(tuple(self._choices[literal] for literal in dict.fromkeys(pair)) for pair in pairs.tolist())
