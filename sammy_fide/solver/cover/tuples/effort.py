"""What a task will cost, estimated within seconds, so that one which is beyond the machine is refused at once."""

from math import comb

import numpy as np

from sammy_fide._system import exceeded_memory
from sammy_fide.model import sample
from sammy_fide.model.errors import InputError
from sammy_fide.solver.arrays import unpack
from sammy_fide.solver.cover.memory import sample_bytes
from sammy_fide.solver.cover.pairs.products import largest_groups
from sammy_fide.solver.kernels.cover.implications import unrefuted_pairs
from sammy_fide.solver.simplify.cnf import Cnf

# Measured with AVX-512.
SECONDS_PER_LINE = 6e-8
SECONDS_PER_BLOCK = 3e-8  # of 512 interactions
SECONDS_PER_WORD = 1e-9  # of the set of rows that hold a line's prefix

MAX_SWEEP_SECONDS = 60  # with all workers; a first sample takes some dozens of sweeps
MAX_ROWS = sample.MOST_ROWS

ADVICE = "Cover fewer features with --cover, or lower --strength"


def sweep_seconds(num_literals: int, length: int, num_rows: int) -> float:
    """The nominal cost of one sweep on one thread."""
    lines, interactions = (comb(num_literals // 2, k) << k for k in (length - 1, length))
    per_line = SECONDS_PER_LINE + num_rows / 64 * SECONDS_PER_WORD
    return 1e-4 + lines * per_line + interactions / 512 * SECONDS_PER_BLOCK


def check_effort(cnf: Cnf, strength: int, threads: int) -> None:
    """First by the number of features alone, which costs nothing, and then with the rows that its groups need."""
    width = min(strength, cnf.num_concrete)
    if width < 3:
        return
    _check(cnf, strength, width, 1 << width, threads)
    _check(cnf, strength, width, _likely_rows(cnf, width), threads)


def _check(cnf: Cnf, strength: int, width: int, rows: int, threads: int) -> None:
    seconds = sweep_seconds(2 * cnf.num_concrete, width, rows) / threads
    needed = sample_bytes(cnf, rows)
    if rows > MAX_ROWS:
        cost = f"its groups alone need some {rows:.1e} configurations"
    elif seconds > MAX_SWEEP_SECONDS:
        cost = f"a first sample would take some {seconds / 60:,.0f} hours or more"
    elif exceeded_memory(needed):
        cost = f"some {rows:,} configurations would need {needed / 2**30:.0f} GiB of memory"
    else:
        return
    raise InputError(
        f"strength {strength} is beyond this machine: the model's {cnf.num_concrete:,} freely varying concrete "
        f"features have up to {comb(cnf.num_concrete, width) << width:.1e} interactions, and {cost}. {ADVICE}"
    )


def _likely_rows(cnf: Cnf, width: int) -> int:
    """The product of so many at-most-one groups, each thinned by how many of its pairs with the others are feasible."""
    pairs = unrefuted_pairs(cnf.new_solver(), 2 * cnf.num_concrete)
    groups = largest_groups(pairs)
    factors, rows = np.array([float(len(group)) for group in groups]), 1.0
    for _ in range(width):
        best = int(factors.argmax())
        rows *= max(1.0, factors[best])
        partners = unpack(pairs[groups[best]], len(pairs)).mean(axis=0)
        factors *= [partners[group].mean() for group in groups]
    return round(rows)
