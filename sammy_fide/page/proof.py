"""A certificate in words."""

import math
from collections.abc import Sequence
from html import escape
from itertools import count
from typing import assert_never

from sammy_fide.model.certificates import (
    Capacity,
    Certificate,
    ExclusiveInteractions,
    IndependentFeatures,
    Part,
    Refutation,
    Sum,
)
from sammy_fide.wording import counted, describe

_MOST_LISTED = 300
_MOST_PARTS = 40  # of one sum


def explain_proof(certificate: Certificate | None, bound: int) -> str:
    """HTML that tells why `bound` configurations are needed."""
    match certificate:
        case None:
            return "<p>Every sample has at least one configuration. No higher bound is claimed.</p>"
        case ExclusiveInteractions(interactions):
            return (
                f"<p>The model allows each of the {counted(len(interactions), 'combination')} below, so a complete "
                "sample must contain them all. But no valid configuration contains two of them. Each needs a "
                f"configuration of its own, which makes {bound:,}.</p>"
            ) + _listing("combination", [describe(interaction) for interaction in interactions])
        case IndependentFeatures(features):
            return (
                f"<p>Any two of the {len(features):,} features below can be on or off in all four ways, and a "
                "complete sample must show all four. By a theorem of Katona, and of Kleitman and Spencer (1973), "
                "N configurations can do that for at most C(N&minus;1, &lceil;N/2&rceil;) features. "
                f"So {bound - 1:,} are too few, and {bound:,} are needed.</p>"
            ) + _listing("feature", features)
        case Refutation(rows, interactions, exclusive):
            members = dict.fromkeys((*exclusive, *interactions))
            return (
                f"<p>The model allows each of the {counted(len(members), 'combination')} below, so a complete sample "
                "must contain them all. A SAT solver has shown, by exhaustive search, that they do not fit in "
                f"{counted(rows, 'valid configuration')}. So {bound:,} are needed.</p>"
            ) + _listing("combination", [describe(interaction) for interaction in members])
        case Capacity(rows, most, length, choices):
            wanted = "each of them" if length == 1 else f"each allowed combination of {length} of them"
            return (
                f"<p>A SAT solver has shown, by exhaustive search, that no valid configuration has more than {most:,} "
                f"of the {len(choices):,} choices below. A complete sample must contain {wanted}. Counting how often "
                f"each choice must then occur (Sch&ouml;nheim, 1964) shows that {rows:,} configurations are needed.</p>"
            ) + _listing("choice", [describe((choice,)) for choice in choices])
        case Sum(parts):
            return (
                f"<p>No valid configuration belongs to two of the {counted(len(parts), 'case')} below. A complete "
                "sample must contain each case, and within it every allowed combination of the choices that the "
                "strength leaves. So the configurations that the cases need add up, which makes "
                f"{bound:,}. Each case speaks only of its own configurations (+ selected, - not selected).</p>"
            ) + _cases(parts)
    assert_never(certificate)


def _cases(parts: Sequence[Part]) -> str:
    lines = []
    for part in parts[:_MOST_PARTS]:
        bound = _claimed(part.certificate)
        title = f"With {escape(describe(part.context))}: {counted(bound, 'configuration')}"
        if part.certificate:
            title = f"<details><summary>{title}</summary>{explain_proof(part.certificate, bound)}</details>"
        lines.append(f"<li>{title}</li>")
    if rest := parts[_MOST_PARTS:]:
        lines.append(f"<li>{counted(len(rest), 'more case')}: {_claimed(Sum(tuple(rest))):,} in all</li>")
    return f"<ul>{''.join(lines)}</ul>"


def _claimed(certificate: Certificate | None) -> int:
    """The bound that the certificate proves, if it is right."""
    match certificate:
        case None:
            return 1
        case ExclusiveInteractions(interactions):
            return len(interactions)
        case IndependentFeatures(features):
            return next(rows for rows in count(4) if math.comb(rows - 1, (rows + 1) // 2) >= len(features))
        case Refutation(rows):
            return rows + 1
        case Capacity(rows):
            return rows
        case Sum(parts):
            return sum(max(1, _claimed(part.certificate)) for part in parts)
    assert_never(certificate)


def _listing(noun: str, items: Sequence[str]) -> str:
    title = f"The {counted(len(items), noun)}"
    if len(items) > _MOST_LISTED:
        title = f"The first {_MOST_LISTED} of the {counted(len(items), noun)}"
    if noun != "feature":
        title += " (+ selected, - not selected)"
    lines = "".join(f"<li>{escape(item)}</li>" for item in items[:_MOST_LISTED])
    return f"<details><summary>{title}</summary><ol>{lines}</ol></details>"
