"""Sweeps over pair matrices, on several threads where they are large."""

import numpy as np

from sammy_fide.solver.bitsets import Matrix, row_sizes, transpose, zeros
from sammy_fide.solver.interactions import Pairs
from sammy_fide.solver.kernels.bits import copy_upper_half, draw_pairs
from sammy_fide.solver.kernels.cover import counts
from sammy_fide.solver.steps import draw_seed, in_parallel

WORDS_PER_THREAD = 100_000  # about a millisecond of work, which a thread takes to start


def remove_covered(
    pairs: Matrix, rows: Matrix, columns: Matrix | None = None, *, times: int = 1, threads: int = 1
) -> None:
    """Clear the pairs that at least `times` of the rows cover."""
    columns = transpose(rows, len(pairs)) if columns is None else columns
    parts = _parts(pairs, threads)
    in_parallel(lambda part: counts.remove_covered(pairs, rows, columns, times, part, parts), parts)


def _parts(pairs: Matrix, threads: int) -> int:
    return max(1, min(threads, pairs.size // WORDS_PER_THREAD))


def upper_half(pairs: Matrix, threads: int) -> Matrix:
    """A copy of the pair matrix that has each pair a <= b in line a only."""
    half = zeros(len(pairs), len(pairs))
    parts = _parts(pairs, threads)
    ends = [len(pairs) * part // parts for part in range(parts + 1)]
    in_parallel(lambda part: copy_upper_half(pairs, half, ends[part], ends[part + 1]), parts)
    return half


def drawn_from_half(half: Matrix, sizes: np.ndarray, limit: int, rng: np.random.Generator, threads: int) -> Pairs:
    """The pairs of such an upper half in random order: all, or about `limit`.

    `sizes` are its lines' numbers of pairs.
    """
    parts, ends = _parts(half, threads), np.cumsum(sizes)
    cuts = [0, *np.searchsorted(ends, ends[-1] * np.arange(1, parts) / parts).tolist(), len(half)]
    seeds = [draw_seed(rng) for _ in range(parts)]

    def draw(part: int) -> Pairs:
        start, end = cuts[part : part + 2]
        share = -(-limit * int(sizes[start:end].sum()) // (2 * int(ends[-1])))
        pairs: Pairs = draw_pairs(half[start:end], max(1, share), seeds[part], start)
        return pairs

    pool = np.concatenate(in_parallel(draw, parts))
    return np.take(pool, rng.permutation(len(pool)), axis=0)


def uncovered(pairs: Matrix, rows: Matrix, *, times: int = 1, threads: int = 1) -> Matrix:
    """The pairs that fewer than `times` of the rows cover."""
    rest = pairs.copy()
    remove_covered(rest, rows, times=times, threads=threads)
    return rest


def count_pairs(pairs: Matrix) -> int:
    return int(row_sizes(pairs).sum() + 1) // 2


def some_pairs(matrix: Matrix, limit: int, rng: np.random.Generator) -> Pairs:
    """The pairs of the matrix in random order: all of them, or about `limit` and at least one."""
    pairs: Pairs = draw_pairs(matrix, limit, draw_seed(rng))
    while not len(pairs) and matrix.any():
        pairs = draw_pairs(matrix, limit, draw_seed(rng))
    return pairs[rng.permutation(len(pairs))]


def sweep_seconds(pairs: Matrix, num_rows: int) -> float:
    """The nominal cost of one sweep."""
    return 1e-4 + pairs.size * (4 + min(num_rows, 500) / 20) * 1e-9
