"""The memory that a search needs for its samples."""

from sammy_fide.solver.simplify.cnf import Cnf

SAMPLE_COPIES = 8  # that a search holds at once, as rows or as columns


def sample_bytes(cnf: Cnf, num_rows: int) -> int:
    return SAMPLE_COPIES * num_rows * cnf.num_variables // 4
