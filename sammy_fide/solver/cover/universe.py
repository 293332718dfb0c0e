"""What the rest of the solver knows of the interactions to cover. `pairs` and `tuples` each implement these classes.

A `Universe` has all feasible interactions. It hands the strategies a `Problem`, whose `Goal` may be a smaller set that
implies the rest.
"""

from abc import ABC, abstractmethod
from collections.abc import Generator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sammy_fide.solver.bitsets import Matrix
from sammy_fide.solver.cnf import Cnf
from sammy_fide.solver.interactions import Interactions, singles_of
from sammy_fide.solver.kernels.cdcl import Cdcl
from sammy_fide.solver.proofs import Proof
from sammy_fide.solver.simplify.translation import Translation


class CandidateSource(ABC):
    """Proposes interactions that could enlarge an exclusive set. None of them fits in a locked row."""

    @abstractmethod
    def has_any(self) -> bool:
        """Whether there is any interaction that fits in no locked row."""

    @abstractmethod
    def propose(
        self, sample: Matrix, members: Matrix, share: int, rng: np.random.Generator
    ) -> Generator[float, None, list[Interactions]]:
        """Return lists of about `share` interactions that `sample` covers least, or that exclude most members.

        `members` has a partial row for each member of the current set.
        """

    @abstractmethod
    def excluding(self, members: Matrix, limit: int, rng: np.random.Generator) -> Interactions:
        """About `limit` interactions that contradict every one of the partial rows `members`."""


class Goal(ABC):
    """A set of feasible interactions that some rows are to cover."""

    @abstractmethod
    def uncovered(self, rows: Matrix, limit: int, rng: np.random.Generator, times: int = 1) -> Interactions:
        """The interactions in fewer than `times` rows, in random order: all, or about `limit` and at least one."""

    @abstractmethod
    def sweep_seconds(self, num_rows: int) -> float:
        """The nominal seconds of one call of `uncovered` with so many rows."""

    @abstractmethod
    def estimated_size(self) -> int: ...

    @abstractmethod
    def candidate_source(self, locks: Matrix) -> CandidateSource: ...


@dataclass(frozen=True)
class Problem:
    """What a strategy works on: cover the goal with few valid rows, of which row r must hold `locks[r]`.

    `closure[l]` holds what literal l propagates. It is None where that would take too much memory.
    """

    cnf: Cnf
    goal: Goal
    closure: Matrix | None
    locks: Matrix


def closure_of(cnf: Cnf, solver: Cdcl) -> Matrix | None:
    if cnf.num_variables > cnf.params.max_closure_variables:
        return None
    return cnf.rows_for(singles_of(2 * cnf.num_variables), solver)


class Draw(NamedTuple):
    """Interactions, with the number of the user's that each stands for.

    `is_whole` is False for a random part of more.
    """

    interactions: Interactions
    multiplicity: NDArray[np.int64]
    is_whole: bool


class Remainder(ABC):
    """The interactions that a sample covers and the rows chosen from it so far do not. It serves the ordering."""

    @abstractmethod
    def choose(self, rows: Matrix) -> None:
        """Remove the interactions that these rows hold."""

    @abstractmethod
    def draw(self, limit: int, rng: np.random.Generator) -> Draw:
        """The remaining interactions, or about `limit` of them at random."""


class Universe(ABC):
    """The feasible interactions of a simplified formula. Building the first sample, `first_rows`, has found them.

    Interactions here have `width` literals: the `strength`, or the number of concrete variables if that is less.
    `exclusive` and `proof` are the bounds that came with the first sample, and `spawners` and `placed` its hints for
    the board.

    Where a complete sample would be too large to hold, `is_excerpt` is set. `first_rows` then has just a row for each
    member of `exclusive`.
    """

    cnf: Cnf
    strength: int
    width: int
    first_rows: Matrix
    exclusive: Interactions
    proof: Proof | None
    spawners: Interactions
    placed: Interactions
    is_excerpt = False

    @abstractmethod
    def completed(self, start: Matrix, rng: np.random.Generator) -> Matrix:
        """A complete sample whose first rows hold the partial rows `start`."""

    @abstractmethod
    def is_covered_by(self, rows: Matrix, columns: Matrix) -> bool:
        """Whether these valid rows hold every feasible interaction, with no reliance on what implies what."""

    @abstractmethod
    def count(self, translation: Translation, rows: Matrix | None = None) -> int:
        """How many of the user's interactions these valid rows cover, or with no rows, how many are feasible."""

    @abstractmethod
    def remainder(self, translation: Translation, rows: Matrix, *, complete: bool) -> Remainder:
        """All that these rows cover, to order them by. `complete` says that they are known to cover everything."""

    @abstractmethod
    def result_seconds(self, num_rows: int) -> float:
        """About how long it takes to order, translate and audit a sample."""

    @abstractmethod
    def problem(self) -> Problem:
        """What the strategies work on, with no locks."""
