"""From the preprocessed formula back to the user's features."""

import numpy as np

from sammy_fide.model.certificates import Choice
from sammy_fide.model.formula import Formula
from sammy_fide.model.sample import Sample
from sammy_fide.solver.bitsets import Matrix, pack, transpose, zeros
from sammy_fide.solver.simplify.preprocess import Reduction


class Translation:
    """Turns rows and literals of the simplified formula into the user's features.

    `aliases[v]` is how many of the user's concrete variables have been merged into variable v, and `num_fixed` how many
    were fixed.
    """

    def __init__(self, formula: Formula, reduction: Reduction) -> None:
        self.formula, self.reduction, self.cnf = formula, reduction, reduction.cnf
        images = reduction.image[2 * np.array(formula.concrete_variables, np.int64) - 2]
        self.aliases = np.bincount(images[images >= 0] >> 1, minlength=self.cnf.num_concrete)
        self.num_fixed = int((images < 0).sum())
        self._choices: dict[int, Choice] = {}
        for name in formula.concrete:
            if (literal := self.literal(name)) >= 0:
                self._choices.setdefault(literal, (name, True))
                self._choices.setdefault(literal ^ 1, (name, False))

    def literal(self, name: str) -> int:
        """The literal that says "this feature is selected", or TRUE, FALSE or GONE."""
        signed = self.formula.features[name]
        return int(self.reduction.image[2 * abs(signed) - 2 + (signed < 0)])

    def choice(self, literal: int) -> Choice:
        """The first of the user's choices that equal this concrete literal."""
        return self._choices[literal]

    def restore(self, rows: Matrix) -> Matrix:
        """For each of the user's variables, the rows that select it."""
        columns = [int.from_bytes(column, "little") for column in transpose(rows, 2 * self.cnf.num_variables)[::2]]
        table = zeros(self.formula.num_variables, len(rows))
        for line, bits in zip(table, self.reduction.restore(columns, (1 << len(rows)) - 1), strict=True):
            line[:] = np.frombuffer(bits.to_bytes(line.nbytes, "little"), np.uint64)
        return table

    def sample(self, restored: Matrix, size: int) -> Sample:
        """The `size` rows as a `Sample`, from what `restore` returned for them."""
        signed = np.fromiter(self.formula.features.values(), np.int64, len(self.formula.features))
        table = restored[np.abs(signed) - 1]
        table[signed < 0] ^= pack(np.ones((1, size), np.bool_))
        packed = transpose(table, size).view(np.uint8)[:, : -(-len(table) // 8)]
        return Sample(list(self.formula.features), np.ascontiguousarray(packed))
