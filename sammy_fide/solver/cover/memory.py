"""Whether a task fits in this machine's memory."""

from sammy_fide import _system
from sammy_fide.solver.simplify.cnf import Cnf

SAMPLE_COPIES = 8  # that a search holds at once, as rows or as columns


def sample_bytes(cnf: Cnf, num_rows: int) -> int:
    return SAMPLE_COPIES * num_rows * cnf.num_variables // 4


def exceeded_memory(needed: int) -> int | None:
    """The machine's bytes, if they are known to be fewer. For a need that any machine meets, it does not ask."""
    present = _system.memory_bytes() if needed > 1 << 24 else None
    return present if present and needed > present else None
