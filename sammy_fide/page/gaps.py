"""The page's section on a size limit: for each feature, how many of its feasible interactions are left out."""

import math
from collections.abc import Sequence
from html import escape
from itertools import chain, combinations, product

import numpy as np
from numpy.typing import NDArray

from sammy_fide.model.sample import Sample
from sammy_fide.model.text import printable
from sammy_fide.page.curve import random_sets
from sammy_fide.wording import interaction_noun

_WORK_LIMIT = 400_000_000  # 64-bit words to combine, about a second; past it, the counts are estimated
_MOST_SETS = 1_000_000  # of features: all pairs of 1,400
_LEAST_SETS = 2_000
_WORDS_PER_STEP = 1 << 20
_BLOCK = 512  # rows unpacked at a time; a multiple of 64


def gaps_section(sample: Sample, complete: Sample, columns: Sequence[int], strength: int) -> str:
    """`complete` covers every feasible interaction. `columns` has one column for each concrete variable."""
    if len(columns) < strength:
        return ""
    missing, feasible, is_exact = count_gaps(sample, complete, columns, strength)
    noun, about = f"{interaction_noun(strength)}s", "" if is_exact else "about "
    lines = "".join(
        f"<tr><th>{escape(printable(sample.features[columns[at]]))}</th><td>{about}{missing[at]:,}</td>"
        f"<td>{missing[at] / feasible[at]:.1%}</td></tr>"
        for at in np.argsort(-missing, kind="stable")[: np.count_nonzero(missing)]
    )
    head = f"<tr><th>Feature</th><th>Its feasible {noun} that are left out</th><th>Share</th></tr>"
    caption = "" if is_exact else "These are estimates, from sets of features drawn at random. "
    return (
        f'<section id="gaps"><h2>What is left out, by feature</h2><div class="scrolling"><table><thead>{head}</thead>'
        f'<tbody>{lines}</tbody></table></div><p class="caption">{caption}'
        f"<code>sammy verify --missing FILE.csv</code> lists the {noun} themselves.</p></section>"
    )


def count_gaps(
    sample: Sample, complete: Sample, columns: Sequence[int], strength: int, most_sets: int = _MOST_SETS
) -> tuple[NDArray[np.int64], NDArray[np.int64], bool]:
    """For each of the columns, its missing and its feasible interactions; and whether these numbers are exact."""
    tables = [_holders(own, columns) for own in (sample, complete)]
    words, total = sum(table.shape[2] for table in tables), math.comb(len(columns), strength)
    affordable = min(most_sets, max(_LEAST_SETS, _WORK_LIMIT // (words * strength << strength)))
    if total <= affordable:
        sets = np.fromiter(chain.from_iterable(combinations(range(len(columns)), strength)), np.intp)
        sets = sets.reshape(-1, strength)
    else:
        sets = random_sets(len(columns), strength, affordable, np.random.default_rng(0))
    covered, feasible = (
        np.bincount(sets.ravel(), np.repeat(_combinations_held(table, sets), strength), len(columns))
        for table in tables
    )
    scale = total / len(sets)
    missing, feasible = (np.ceil(scale * own).astype(np.int64) for own in (feasible - covered, feasible))
    return missing, feasible, total <= affordable


def _holders(sample: Sample, columns: Sequence[int]) -> NDArray[np.uint64]:
    """By value, deselected first, and by column: the rows that have it, as bits."""
    table = np.zeros((2, len(columns), (len(sample) + 63) // 64 * 8), np.uint8)
    for start in range(0, len(sample), _BLOCK):
        selected = sample.selected(start, start + _BLOCK)[:, columns].T
        packed = np.packbits(np.stack([~selected, selected]), axis=2)
        table[:, :, start // 8 : start // 8 + packed.shape[2]] = packed
    return table.view(np.uint64)


def _combinations_held(table: NDArray[np.uint64], sets: NDArray[np.intp]) -> NDArray[np.int64]:
    """For each set of columns, how many combinations of their values some row has."""
    counts, step = np.zeros(len(sets), np.int64), max(1, _WORDS_PER_STEP // table.shape[2])
    for start in range(0, len(sets), step):
        for values in product((0, 1), repeat=sets.shape[1]):
            rows = np.bitwise_and.reduce(table[np.array(values)[:, None], sets[start : start + step].T])
            counts[start : start + step] += rows.any(axis=1)
    return counts
