"""Starts the walks of every local search. `kernels.improve.walk` has their moves."""

import numpy as np

from sammy_fide.solver.bitsets import Matrix
from sammy_fide.solver.cover.universe import Problem
from sammy_fide.solver.interactions import Interactions
from sammy_fide.solver.kernels.improve.mender import Mender
from sammy_fide.solver.kernels.improve.tally import Tally
from sammy_fide.solver.kernels.improve.walk import Walk
from sammy_fide.solver.steps import draw_seed


class Walker:
    """Starts walks on one problem. They share a solver and a mender, so only the newest walk may be in use."""

    def __init__(self, problem: Problem, rng: np.random.Generator) -> None:
        self._rng, self._solver, self._max_hard = rng, problem.cnf.new_solver(), problem.cnf.params.max_hard
        self._mender = Mender(problem.cnf.new_propagator(), problem.closure, 2 * problem.cnf.num_concrete)

    def start(self, tally: Tally, locks: Matrix, *, accepts_losses: bool = True) -> Walk:
        return Walk(tally, self._solver, self._mender, locks, draw_seed(self._rng), accepts_losses)

    def heaviest(self, walk: Walk) -> Interactions:
        """The interactions whose weight the walk has raised most, which are the hardest to keep covered."""
        raised = walk.tally.raised()
        return np.ascontiguousarray(raised[np.argsort(-raised[:, -1], kind="stable")[: self._max_hard], :-1])
