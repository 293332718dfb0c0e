"""What a task will cost, estimated within seconds, so that one which is beyond the machine is refused at once."""

from math import comb

import numpy as np

from sammy_fide._system import exceeded_memory
from sammy_fide.model import sample
from sammy_fide.model.errors import InputError
from sammy_fide.solver.bitsets import unpack
from sammy_fide.solver.cnf import Cnf
from sammy_fide.solver.cover.pairs.products import all_groups
from sammy_fide.solver.kernels.cover.implications import unrefuted_pairs

# Measured with AVX-512.
SECONDS_PER_LINE = 6e-8
SECONDS_PER_BLOCK = 3e-8  # of 512 interactions
SECONDS_PER_WORD = 1e-9  # of the set of rows that hold a line's prefix

MAX_SWEEP_SECONDS = 60  # with all workers; a first sample takes some dozens of sweeps

ADVICE = "Cover fewer features with --cover, or lower --strength"


def sweep_seconds(num_literals: int, length: int, num_rows: int) -> float:
    """The nominal cost of one sweep on one thread."""
    lines, interactions = (comb(num_literals // 2, k) << k for k in (length - 1, length))
    per_line = SECONDS_PER_LINE + num_rows / 64 * SECONDS_PER_WORD
    return 1e-4 + lines * per_line + interactions / 512 * SECONDS_PER_BLOCK


def check_cost(cnf: Cnf, strength: int, threads: int) -> None:
    """Raise InputError if the task is beyond this machine: first by its features alone, then with its groups' rows."""
    width = min(strength, cnf.num_concrete)
    if width < 3:
        return
    _check(cnf, strength, width, 1 << width, threads)
    _check(cnf, strength, width, _likely_rows(cnf, width), threads)


def _check(cnf: Cnf, strength: int, width: int, rows: int, threads: int) -> None:
    seconds = sweep_seconds(2 * cnf.num_concrete, width, rows) / threads
    needed = cnf.sample_bytes(rows)
    if rows > sample.MOST_ROWS:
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
    """Estimate a sample's size as the product of `width` at-most-one groups, each thinned by its infeasible pairs."""
    pairs = unrefuted_pairs(cnf.new_solver(), 2 * cnf.num_concrete)
    groups = all_groups(pairs)[: cnf.params.max_groups]
    factors, rows = np.array([float(len(group)) for group in groups]), 1.0
    for _ in range(width):
        best = int(factors.argmax())
        rows *= max(1.0, factors[best])
        partners = unpack(pairs[groups[best]], len(pairs)).mean(axis=0)
        factors *= [partners[group].mean() for group in groups]
    return round(rows)
