"""The first sample, which also settles which pairs are feasible."""


import numpy as np

from sammy_fide import _system
from sammy_fide.model.errors import InputError
from sammy_fide.solver.arrays import Matrix, holds, singles_of
from sammy_fide.solver.cover.pairs.construct import Builder
from sammy_fide.solver.cover.pairs.independent import independent_variables
from sammy_fide.solver.cover.pairs.products import largest_product
from sammy_fide.solver.cover.proofs import Independent
from sammy_fide.solver.kernels.bits import zeros
from sammy_fide.solver.kernels.cover.implications import unrefuted_pairs
from sammy_fide.solver.portfolio.board import Board
from sammy_fide.solver.portfolio.inspection import Inspector
from sammy_fide.solver.simplify.cnf import Cnf
from sammy_fide.solver.steps import finish

MATRICES = 8  # pair matrices that a search holds at once


def first_sample(cnf: Cnf, rng: np.random.Generator, threads: int, started: float) -> tuple[Board, Matrix]:
    """A board with a sample and the quick bounds, and the matrix of feasible pairs."""
    if cnf.num_concrete < 2:
        nothing = zeros(2 * cnf.num_concrete, 2 * cnf.num_concrete)
        return _without_pairs(cnf, Inspector(cnf, nothing), started), nothing
    _check_memory(cnf.num_concrete)
    builder = Builder(cnf, rng, threads)
    feasible: Matrix = unrefuted_pairs(builder.solver, 2 * cnf.num_concrete)
    product = largest_product(feasible)
    built = finish(builder.build(feasible, seeds=product, trusted=False), cnf.halt)
    board = Board(Inspector(cnf, feasible), built.rows, started)
    board.post_spawners(built.spawners, built.placed)
    board.post_exclusive(product[holds(feasible, product)])
    if len(variables := independent_variables(feasible)) >= 2:
        board.post_proof(Independent(variables))
    del board.history[:-1]
    return board, feasible


def _without_pairs(cnf: Cnf, inspector: Inspector, started: float) -> Board:
    """One row, or one for each value of the only concrete variable."""
    singles = singles_of(2 * cnf.num_concrete)
    solver, rows = cnf.new_solver(), cnf.empty_rows(1 + cnf.num_concrete)
    for r, row in enumerate(rows):
        solver.solve(singles[r : r + 1].ravel(), 0, row)
    board = Board(inspector, rows, started)
    board.post_exclusive(singles)
    del board.history[:-1]
    return board


def _check_memory(num_concrete: int) -> None:
    needed = MATRICES * (2 * num_concrete) ** 2 // 8
    if needed > 1 << 24 and (present := _system.memory_bytes()) and needed > present:
        raise InputError(
            f"the pairs of {num_concrete:,} freely varying concrete features need about {needed / 2**30:.0f} GiB of "
            f"memory, and this machine has {present / 2**30:.0f} GiB"
        )
