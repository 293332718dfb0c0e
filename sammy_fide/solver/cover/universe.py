"""What the rest of the solver knows of the interactions to cover. `pairs` and `tuples` each implement it."""

from abc import ABC, abstractmethod
from collections.abc import Generator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sammy_fide.solver.arrays import Interactions, Matrix, singles_of
from sammy_fide.solver.cover.proofs import Proof
from sammy_fide.solver.kernels.cdcl import Cdcl
from sammy_fide.solver.simplify.cnf import Cnf
from sammy_fide.solver.simplify.translation import Translation
from sammy_fide.solver.steps import Report

MAX_CLOSURE_VARIABLES = 45_000  # a gigabyte


class Scout(ABC):
    """Proposes members for an exclusive set. None of them fits in a locked row."""

    @abstractmethod
    def has_any(self) -> bool: ...

    @abstractmethod
    def propose(
        self, sample: Matrix, members: Matrix, share: int, rng: np.random.Generator
    ) -> Generator[float, None, list[Interactions]]:
        """A few times `share` of them: those that the sample covers least, and those that fit in few of `members`."""

    @abstractmethod
    def excluding(self, members: Matrix, limit: int, rng: np.random.Generator) -> Interactions:
        """About `limit` that contradict each of these partial rows."""


class Goal(ABC):
    """A set of feasible interactions that some rows are to cover."""

    @abstractmethod
    def uncovered(self, rows: Matrix, limit: int, rng: np.random.Generator) -> Interactions:
        """In random order: all, or about `limit` and at least one."""

    @abstractmethod
    def sweep_seconds(self, num_rows: int) -> float:
        """The nominal cost of that."""

    @abstractmethod
    def estimated_size(self) -> int: ...

    @abstractmethod
    def scout(self, locks: Matrix) -> Scout: ...


@dataclass(frozen=True)
class Problem:
    """Reach the goal with few rows, of which row r must hold the literals of `locks[r]`.

    `closure[l]` holds what literal l propagates; it is None where that would take too much memory.
    """

    cnf: Cnf
    goal: Goal
    closure: Matrix | None
    locks: Matrix


def closure_of(cnf: Cnf, solver: Cdcl) -> Matrix | None:
    if cnf.num_variables > MAX_CLOSURE_VARIABLES:
        return None
    return cnf.rows_for(singles_of(2 * cnf.num_variables), solver)


class Draw(NamedTuple):
    """Interactions, and how many of the user's each stands for. `is_whole` unless it is a random part of more."""

    interactions: Interactions
    worth: NDArray[np.int64]
    is_whole: bool


class Remainder(ABC):
    """What a sample covers and the rows chosen from it so far do not."""

    @abstractmethod
    def choose(self, rows: Matrix) -> None: ...

    @abstractmethod
    def draw(self, limit: int, rng: np.random.Generator) -> Draw: ...


class Wishes(NamedTuple):
    """What the caller asks of the first sample. With `max_size`, it need not be complete if it cannot be."""

    report: Report = lambda _: None
    max_size: int | None = None


NO_WISHES = Wishes()


class Universe(ABC):
    """The feasible interactions of a simplified formula, known since its first sample was built.

    `strength` is the one that was asked for. Interactions here have `width` literals, which is less if the formula
    has fewer concrete variables. `exclusive` and `proof` are the bounds that came with the first sample, and
    `spawners` and `placed` its hints for the board.

    Where a complete sample would be too large to hold, `first_rows` are an excerpt: a row for each of `exclusive`.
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
        """A sample that covers everything, and whose first rows hold these partial ones."""

    @abstractmethod
    def is_covered_by(self, rows: Matrix, columns: Matrix) -> bool:
        """Whether these valid rows hold every feasible interaction, with no reliance on what implies what."""

    @abstractmethod
    def count(self, translation: Translation, rows: Matrix | None = None) -> int:
        """The user's interactions that these valid rows cover. By default, all feasible ones."""

    @abstractmethod
    def remainder(self, translation: Translation, rows: Matrix, *, complete: bool) -> Remainder:
        """For ordering these rows, which are `complete` if they are known to cover everything."""

    @abstractmethod
    def result_seconds(self, num_rows: int) -> float:
        """About how long it takes to order, translate and audit a sample."""

    @abstractmethod
    def problem(self) -> Problem:
        """What the strategies work on, with no locks."""
