"""Refuse to start a sweep of three or more choices that this machine would not finish."""

import math
import random
from collections.abc import Sequence
from functools import reduce
from operator import and_

from sammy_fide._system import memory_bytes
from sammy_fide.model.errors import InputError
from sammy_fide.verifier.cells import as_set, pack_columns
from sammy_fide.verifier.evidence import Evidence
from sammy_fide.verifier.merging import Merged
from sammy_fide.wording import counted, interaction_noun

_MOST_SECONDS = 12 * 3600
_SECONDS_PER_PREFIX = 2e-4  # measured on one core of an x86-64 server, as is the next
_SECONDS_PER_INTERACTION = 2.5e-9
_PROBING_ROUNDS = 2_000  # random prefixes, to tell which share of all is feasible
_SOLVING_ROUNDS = 16  # random solutions between two estimates
_LEAST_GROWTH = 1.02  # of the features told apart, for another estimate to be worth its solutions
_UNITS = (("year", 365 * 86400), ("day", 86400), ("hour", 3600))


def refuse_if_hopeless(variables: list[int], length: int, evidence: Evidence) -> None:
    """Raise InputError if a quick, low estimate, made before even the pairs are checked, is beyond the machine.

    Only features that some solution tells apart cost time. So random solutions are drawn for as long as they tell more
    apart.
    """
    if _seconds(2 * len(variables), length) <= _MOST_SECONDS:
        return
    columns = {literal: evidence.rows_with([literal]) for v in variables for literal in (v, -v)}
    oracle, rng, known = evidence.oracle, random.Random(0), 0
    while True:
        for _ in range(_SOLVING_ROUNDS):
            oracle.prefer([rng.choice((v, -v)) for v in variables])
            oracle.allows([])
            solution = oracle.solution()
            columns = {x: rows << 1 | (solution[abs(x) - 1] == x) for x, rows in columns.items()}
        varying = sorted({rows for literal, rows in columns.items() if rows and columns[-literal]})
        _refuse_if_beyond(varying, len(variables), length)
        if len(varying) <= known * _LEAST_GROWTH:
            return
        known = len(varying)


def refuse_if_too_large(merged: Merged, features: int, length: int) -> None:
    """Raise InputError if sweeping exactly these merged columns is beyond the machine."""
    _refuse_if_beyond([as_set(column) for column in pack_columns(merged.cells)], features, length)


def _refuse_if_beyond(columns: Sequence[int], features: int, length: int) -> None:
    """Estimate time and memory for columns that are given as sets of rows. Only prefixes that a row holds cost time."""
    if (seconds := _seconds(len(columns), length)) > _MOST_SECONDS:
        rng = random.Random(0)
        held = sum(reduce(and_, rng.sample(columns, length - 2)) != 0 for _ in range(_PROBING_ROUNDS))
        seconds *= held / _PROBING_ROUNDS
    if seconds > _MOST_SECONDS:
        unit, span = next((unit, span) for unit, span in _UNITS if seconds >= 2 * span)
        raise _refusal(features, length, counted(int(float(f"{seconds / span:.2g}")), unit))
    needed = 2 * len(columns) ** 2  # some sixteen bit matrices of all pairs are alive at a time
    if (memory := memory_bytes()) is not None and needed > memory:
        raise _refusal(features, length, f"{needed / 1e9:,.1f} GB of memory")


def _seconds(columns: int, length: int) -> float:
    return math.comb(columns, length - 2) * _SECONDS_PER_PREFIX + math.comb(columns, length) * _SECONDS_PER_INTERACTION


def _refusal(features: int, length: int, cost: str) -> InputError:
    size = f"{math.comb(features, length) << length:.1e} {interaction_noun(length)}s"
    return InputError(
        f"this is beyond the machine: {features:,} concrete features have up to {size}, and checking them would take "
        f"{cost} or more. Choose fewer features with --cover or --ignore, or a lower strength"
    )
