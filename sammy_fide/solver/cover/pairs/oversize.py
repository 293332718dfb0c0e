"""Models whose complete sample would be too large to hold or to store. The product of two groups shows it at once."""

import numpy as np

from sammy_fide._system import exceeded_memory
from sammy_fide.model import sample
from sammy_fide.model.errors import InputError
from sammy_fide.solver.bitsets import Matrix, pack
from sammy_fide.solver.cnf import Cnf
from sammy_fide.solver.cover.pairs.products import Product
from sammy_fide.solver.kernels.cdcl import Cdcl
from sammy_fide.solver.kernels.cover.implications import components
from sammy_fide.solver.steps import NO_LIMIT

MATRICES = 8  # pair matrices that a search holds at once


def check_memory(num_concrete: int) -> None:
    needed = _matrix_bytes(num_concrete)
    if present := exceeded_memory(needed):
        raise InputError(
            f"the pairs of {num_concrete:,} freely varying concrete features need about {needed / 2**30:.0f} GiB of "
            f"memory, and this machine has {present / 2**30:.0f} GiB"
        )


def _matrix_bytes(num_concrete: int) -> int:
    return MATRICES * (2 * num_concrete) ** 2 // 8


def _obstacle(cnf: Cnf, num_rows: int) -> str | None:
    """Why a sample of this size cannot be held or stored, or None if it can."""
    if num_rows > sample.MOST_ROWS:
        return f"a sample may have {sample.MOST_ROWS:,}"
    if num_rows * cnf.num_concrete > sample.MOST_CELLS:
        return f"a sample file may have {2 * sample.MOST_CELLS >> 30} GiB"
    needed = _matrix_bytes(cnf.num_concrete) + cnf.sample_bytes(num_rows)
    if present := exceeded_memory(needed):
        return (
            f"they would take about {needed / 2**30:.0f} GiB of memory, of which this machine has {present / 2**30:.0f}"
        )
    return None


def is_too_large(cnf: Cnf, product: Product, solver: Cdcl, rng: np.random.Generator, max_size: int | None) -> bool:
    """Whether a complete sample is too large, and `max_size` rows must do instead.

    Each feasible pair of the product needs a row of its own. If those are too many and `max_size` is no way out, it
    raises InputError.
    """
    if not _obstacle(cnf, product.size):
        return False
    cells = product.some_cells(cnf.params.tried_cells, rng)  # propagation has passed them all, which a search need not
    needed = product.size * sum(1 for cell in cells if solver.allows(cell, NO_LIMIT)) // len(cells)
    if not (obstacle := _obstacle(cnf, needed)):
        return False
    if max_size is not None and not _obstacle(cnf, max_size):
        return True
    other = int(np.bitwise_count(np.bitwise_or.reduce(product.partners)).sum())
    raise InputError(
        f"a complete sample needs about {needed:,} configurations, one for each allowed combination of two groups "
        f"with {len(product.group):,} and {other:,} alternatives, but {obstacle}. "
        f"Cover the most with {'a lower ' if max_size else ''}--max-size N, or fewer features with --cover"
    )


def related_pairs(cnf: Cnf) -> Matrix:
    """The pairs whose variables a chain of clauses joins. Any other pair is feasible, since each of its literals is."""
    labels = np.repeat(components(cnf.num_variables, cnf.clauses)[: cnf.num_concrete], 2)
    kinds, kind = np.unique(labels, return_inverse=True)
    return np.ascontiguousarray(pack(kinds[:, None] == labels)[kind])
