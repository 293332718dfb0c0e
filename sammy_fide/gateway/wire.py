"""Formulas and samples as strings: py4j moves a string at once, but an array with a round trip per element."""

import base64
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sammy_fide import Formula, Result, Sample
from sammy_fide.wording import listed, reuse_notes, summarise


def decode_formula(names: str, clauses: str, concrete: str) -> Formula:
    """Each name ends in NUL, each clause in a comma, and `concrete` lists variables. Name i is variable i."""
    features = names.split("\0")[:-1]
    return Formula(
        num_variables=len(features),
        clauses=[list(map(int, clause.split())) for clause in clauses.split(",")[:-1]],
        features={name: variable for variable, name in enumerate(features, 1)},
        concrete=[features[int(variable) - 1] for variable in concrete.split()],
    )


def decode_rows(rows: str, features: Sequence[str]) -> Sample:
    """Each row is its decided literals, and ends in a comma."""
    configurations = (
        {features[abs(literal) - 1]: literal > 0 for literal in map(int, row.split())} for row in rows.split(",")[:-1]
    )
    return Sample.from_configurations(features, configurations)


def encode_rows(sample: Sample, start: int, stop: int) -> str:
    """Base64 of whole bytes per row, the first feature in the lowest bit."""
    return base64.b64encode(np.packbits(sample.selected(start, stop), axis=1, bitorder="little").tobytes()).decode()


def encode_summary(result: Result) -> str:
    """`done SIZE BOUND FEASIBLE COVERED` and the index of each repaired row, then lines for the user."""
    repairs = result.reuse.repairs if result.reuse else ()
    counts = [len(result.sample), result.lower_bound, result.feasible_interactions, result.covered_interactions]
    lines = [" ".join(map(str, ["done", *counts, *(repair.row for repair in repairs)]))]
    if result.reuse:  # There is no report to look in, so every repair gets its line.
        lines += (f"Repaired configuration {repair.row}: changed {listed(repair.changed)}." for repair in repairs)
        lines += reuse_notes(replace(result.reuse, repairs=()), result.lower_bound)
    return "\n".join([*lines, summarise(result)])
