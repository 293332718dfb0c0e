"""Which rows a step of the large neighbourhood search removes, and how many."""

from collections import deque
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sammy_fide.solver.bitsets import Matrix, transpose, unpack
from sammy_fide.solver.cover.pairs.coverage import some_pairs, uncovered
from sammy_fide.solver.interactions import Pairs
from sammy_fide.solver.kernels.cover.counts import first_holders


@dataclass(frozen=True)
class DestroyParams:
    quick_seconds: float = 0.5  # nominal; a step that fails this fast can afford to be larger
    remembered_sets: int = 32  # exclusive sets that have doomed a step; older ones speak of rows that have changed
    random_share: float = 0.2  # of the steps remove rows at random
    escaping_share: float = 0.3  # of the steps avoid known exclusive sets; the others remove the least needed rows


class DestroySize:
    """How many rows to remove. It stays while steps succeed, grows after failures, and falls after a time-out."""

    def __init__(self, num_pairs: int, params: DestroyParams) -> None:
        self.value = 3 if num_pairs > 1_000_000 else 5
        self._failures, self._seconds, self._params = 0, 0.0, params

    def update(self, *, improved: bool, decided: bool, seconds: float) -> None:
        self._failures, self._seconds = (0, 0.0) if improved else (self._failures + 1, self._seconds + seconds)
        if not decided:
            self.value = max(2, self.value - 1 - self.value // 10)
        elif self._failures >= (2 if self._seconds <= self._params.quick_seconds * self._failures else 6):
            self.value += 1 + self.value // 10
            self._failures, self._seconds = 0, 0.0


class Destroyer:
    """Chooses rows to remove, never one of the first `locked`.

    `exclusive_sets` are those that have doomed recent steps.
    """

    def __init__(self, wanted: Matrix, locked: int, rng: np.random.Generator, params: DestroyParams) -> None:
        self.exclusive_sets: deque[Pairs] = deque(maxlen=params.remembered_sets)
        self._wanted, self._locked, self._rng, self._params = wanted, locked, rng, params

    def choose(self, rows: Matrix, count: int, best_exclusive: Pairs) -> NDArray[np.bool_]:
        """For each row, whether it is one of the `count` to remove."""
        removed = np.zeros(len(rows), np.bool_)
        draw = self._rng.random()
        if draw >= self._params.random_share:
            self._fill(removed, int(self._rng.integers(1, count)))
            if draw < self._params.random_share + self._params.escaping_share:
                self._escape_exclusive_sets(rows, removed, count, best_exclusive)
            else:
                self._add_least_needed(rows, removed, count)
        self._fill(removed, count)
        return removed

    def _fill(self, removed: NDArray[np.bool_], count: int) -> None:
        """Remove random rows until `count` are removed."""
        others = self._locked + np.flatnonzero(~removed[self._locked :])
        removed[self._rng.permutation(others)[: count - removed.sum()]] = True

    def _escape_exclusive_sets(
        self, rows: Matrix, removed: NDArray[np.bool_], count: int, best_exclusive: Pairs
    ) -> None:
        """A step is doomed if each removed row holds a member of one exclusive set.

        So also remove a row that holds none.
        """
        columns = transpose(rows, len(self._wanted))
        for exclusive in (best_exclusive, *reversed(self.exclusive_sets)):
            holding = unpack(np.bitwise_or.reduce(columns[exclusive[:, 0]] & columns[exclusive[:, 1]]), len(rows))
            outside = self._locked + np.flatnonzero(~holding[self._locked :])
            if removed.sum() < count and len(outside) and holding[removed].all():
                removed[self._rng.choice(outside)] = True

    def _add_least_needed(self, rows: Matrix, removed: NDArray[np.bool_], count: int) -> None:
        """Remove the rows that are the only cover of the fewest pairs, until `count` are removed."""
        sole = some_pairs(uncovered(self._wanted, rows, times=2), 200_000, self._rng)
        need = np.bincount(first_holders(sole, transpose(rows, len(self._wanted))), minlength=len(rows))
        others = self._locked + np.flatnonzero(~removed[self._locked :])
        removed[others[np.argsort(need[others], kind="stable")[: count - removed.sum()]]] = True
