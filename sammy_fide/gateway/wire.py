"""Formulas and samples as strings: py4j moves a string at once, but an array with a round trip per element."""

import base64
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from sammy_fide import Formula, Result, Sample, Update
from sammy_fide.gateway.origin import Origin
from sammy_fide.wording import change_notes, listed, reuse_notes, summarise, tally

_LARGEST_LONG = 2**63 - 1  # Thousands of core features have more interactions at strength 6.


def decode_texts(texts: str) -> list[str]:
    """Each text ends in NUL."""
    return texts.split("\0")[:-1]


def encode_texts(texts: Iterable[str]) -> str:
    return "".join(text.replace("\0", " ").encode(errors="backslashreplace").decode() + "\0" for text in texts)


def decode_origin(origin: str, features: Sequence[str]) -> Origin:
    """Five texts: the path, the format, each variable's parent or 0, the abstract variables, and `declared`."""
    path, format, parents, abstract, declared = decode_texts(origin)
    columns = [[int(variable) - 1 for variable in text.split()] for text in (parents, abstract)]
    return Origin(path, format, features, columns[0], frozenset(columns[1]), declared == "true")


def decode_formula(features: Sequence[str], clauses: str, concrete: str) -> Formula:
    """Each clause ends in a comma, and `concrete` lists variables. Feature i is variable i."""
    return Formula(
        num_variables=len(features),
        clauses=[list(map(int, clause.split())) for clause in clauses.split(",")[:-1]],
        features={name: variable for variable, name in enumerate(features, 1)},
        concrete=[features[int(variable) - 1] for variable in concrete.split()],
    )


def decode_rows(rows: str, features: Sequence[str], labels: Sequence[str]) -> Sample:
    """Each row is its decided literals, and ends in a comma."""
    configurations = (
        {features[abs(literal) - 1]: literal > 0 for literal in map(int, row.split())} for row in rows.split(",")[:-1]
    )
    return Sample.from_configurations(features, configurations)._with(labels=labels)


def encode_rows(sample: Sample, start: int, stop: int) -> str:
    """Base64 of whole bytes per row, the first feature in the lowest bit."""
    return base64.b64encode(np.packbits(sample.selected(start, stop), axis=1, bitorder="little").tobytes()).decode()


def encode_summary(result: Result) -> str:
    """`done SIZE BOUND FEASIBLE COVERED` and the index of each repaired row, then lines for the user."""
    repairs = result.reuse.repairs if result.reuse else ()
    feasible = min(result.feasible_interactions, _LARGEST_LONG)
    covered = max(0, feasible - (result.feasible_interactions - result.covered_interactions))
    counts = [len(result.sample), result.lower_bound, feasible, covered]
    lines = [" ".join(map(str, ["done", *counts, *(repair.row for repair in repairs)]))]
    if isinstance(result, Update):
        lines += [*change_notes(result, len(result.changed)), tally(result)]
    elif result.reuse:  # There is no report to look in, so every repair gets its line.
        for repair in repairs:
            label = repair.label or f"configuration {repair.row}"
            lines.append(f"Repaired {label}: changed {listed(repair.changed)}.")
        lines += reuse_notes(replace(result.reuse, repairs=(), switched_on=()), result.lower_bound)
    return "\n".join([*lines, summarise(result)])
