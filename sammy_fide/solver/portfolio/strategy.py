"""What the portfolio expects of a strategy."""

from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:  # the first sample uses this module too, and should not wait for PySAT to load
    import numpy as np

    from sammy_fide.solver.cover.pairs.problem import Problem
    from sammy_fide.solver.portfolio.board import Board
    from sammy_fide.solver.sat.backends import Backends


class Context(NamedTuple):
    """A strategy is a generator from this to `Steps`. It posts to the board, and ends when it has no more to try."""

    problem: "Problem"
    board: "Board"
    backends: "Backends"
    rng: "np.random.Generator"
