"""A certificate in words."""

from collections.abc import Sequence
from html import escape
from typing import assert_never

from sammy_fide.model.certificates import Certificate, ExclusiveInteractions, IndependentFeatures, Refutation
from sammy_fide.wording import counted, describe

_MOST_LISTED = 300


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
    assert_never(certificate)


def _listing(noun: str, items: Sequence[str]) -> str:
    title = f"The {counted(len(items), noun)}"
    if len(items) > _MOST_LISTED:
        title = f"The first {_MOST_LISTED} of the {counted(len(items), noun)}"
    if noun == "combination":
        title += " (+ selected, - not selected)"
    lines = "".join(f"<li>{escape(item)}</li>" for item in items[:_MOST_LISTED])
    return f"<details><summary>{title}</summary><ol>{lines}</ol></details>"
