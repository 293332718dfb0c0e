"""Which rows a step of the large neighbourhood search removes, and how many."""

from collections import deque

import numpy as np
from numpy.typing import NDArray

from sammy_fide.solver.arrays import Matrix, Pairs, unpack
from sammy_fide.solver.cover.pairs.coverage import some_pairs, uncovered
from sammy_fide.solver.kernels.bits import transpose
from sammy_fide.solver.kernels.cover.counts import first_holders

QUICK_SECONDS = 0.5  # a step that fails this fast can afford to be larger
MAX_CLIQUES = 32  # older ones speak of rows that have changed since


class DestroySize:
    """Starts low and stays while steps succeed. It grows after a run of failures, sooner if they are quick."""

    def __init__(self, num_pairs: int) -> None:
        self.value = 3 if num_pairs > 1_000_000 else 5
        self._failures, self._seconds = 0, 0.0

    def update(self, *, improved: bool, decided: bool, seconds: float) -> None:
        self._failures, self._seconds = (0, 0.0) if improved else (self._failures + 1, self._seconds + seconds)
        if not decided:
            self.value = max(2, self.value - 1 - self.value // 10)
        elif self._failures >= (2 if self._seconds <= QUICK_SECONDS * self._failures else 6):
            self.value += 1 + self.value // 10
            self._failures, self._seconds = 0, 0.0


class Destroyer:
    """Never removes the first `locked` rows."""

    def __init__(self, wanted: Matrix, locked: int, rng: np.random.Generator) -> None:
        self.cliques: deque[Pairs] = deque(maxlen=MAX_CLIQUES)
        self._wanted, self._locked, self._rng = wanted, locked, rng

    def choose(self, rows: Matrix, count: int, best_clique: Pairs) -> NDArray[np.bool_]:
        removed = np.zeros(len(rows), np.bool_)
        draw = self._rng.random()
        if draw >= 0.2:
            self._fill(removed, int(self._rng.integers(1, count)))
            if draw < 0.5:
                self._escape_cliques(rows, removed, count, best_clique)
            else:
                self._add_least_needed(rows, removed, count)
        self._fill(removed, count)
        return removed

    def _fill(self, removed: NDArray[np.bool_], count: int) -> None:
        others = self._locked + np.flatnonzero(~removed[self._locked :])
        removed[self._rng.permutation(others)[: count - removed.sum()]] = True

    def _escape_cliques(self, rows: Matrix, removed: NDArray[np.bool_], count: int, best_clique: Pairs) -> None:
        """A removal is doomed if each removed row holds a member of one exclusive set. Add a row that holds none."""
        columns = transpose(rows, len(self._wanted))
        for clique in (best_clique, *reversed(self.cliques)):
            holding = unpack(np.bitwise_or.reduce(columns[clique[:, 0]] & columns[clique[:, 1]]), len(rows))
            outside = self._locked + np.flatnonzero(~holding[self._locked :])
            if removed.sum() < count and len(outside) and holding[removed].all():
                removed[self._rng.choice(outside)] = True

    def _add_least_needed(self, rows: Matrix, removed: NDArray[np.bool_], count: int) -> None:
        sole = some_pairs(uncovered(self._wanted, rows, times=2), 200_000, self._rng)
        need = np.bincount(first_holders(sole, transpose(rows, len(self._wanted))), minlength=len(rows))
        others = self._locked + np.flatnonzero(~removed[self._locked :])
        removed[others[np.argsort(need[others], kind="stable")[: count - removed.sum()]]] = True
