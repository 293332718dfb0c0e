"""What every local search needs to start a walk, whatever its tally."""

import numpy as np

from sammy_fide.solver.arrays import Interactions, Matrix, draw_seed
from sammy_fide.solver.cover.universe import Problem
from sammy_fide.solver.kernels.improve.mender import Mender
from sammy_fide.solver.kernels.improve.tally import Tally
from sammy_fide.solver.kernels.improve.walk import Walk

MAX_HARD = 12_000  # as many as any strategy takes as hints


class Walker:
    """Its walks share a solver and a mender, so only the newest may be in use."""

    def __init__(self, problem: Problem, rng: np.random.Generator) -> None:
        self._rng, self._solver = rng, problem.cnf.new_solver()
        self._mender = Mender(problem.cnf.new_propagator(), problem.closure, 2 * problem.cnf.num_concrete)

    def start(self, tally: Tally, locks: Matrix, *, daring: bool = True) -> Walk:
        return Walk(tally, self._solver, self._mender, locks, draw_seed(self._rng), daring)


def heaviest(walk: Walk) -> Interactions:
    raised = walk.tally.raised()
    return np.ascontiguousarray(raised[np.argsort(-raised[:, -1], kind="stable")[:MAX_HARD], :-1])
