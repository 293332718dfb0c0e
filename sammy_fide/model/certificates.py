"""Proofs of lower bounds, in the user's feature names. docs/certificates.md has the argument for each kind."""

from dataclasses import dataclass
from typing import ClassVar

STRENGTHS = range(1, 7)
"""How many choices the interactions to cover may have."""

Choice = tuple[str, bool]
"""A concrete feature, and whether it is selected."""

Interaction = tuple[Choice, ...]
"""As many choices as the strength, or fewer: a complete sample holds the shorter ones as well."""


@dataclass(frozen=True)
class ExclusiveInteractions:
    """Feasible interactions of which no valid configuration holds two: each needs a row of its own."""

    kind: ClassVar[str] = "exclusive-interactions"
    interactions: tuple[Interaction, ...]


@dataclass(frozen=True)
class IndependentFeatures:
    """k features of which each two have all four combinations: the least N with C(N-1, ceil(N/2)) >= k rows."""

    kind: ClassVar[str] = "independent-features"
    features: tuple[str, ...]


@dataclass(frozen=True)
class Refutation:
    """`interactions` fit in no `rows` configurations, with `exclusive` pinned one per row: `rows` + 1 are needed."""

    kind: ClassVar[str] = "refutation"
    rows: int
    interactions: tuple[Interaction, ...]
    exclusive: tuple[Interaction, ...]


@dataclass(frozen=True)
class Capacity:
    """No valid configuration holds more than `most` of the `choices`: their sets of `length` then need `rows` rows."""

    kind: ClassVar[str] = "capacity"
    rows: int
    most: int
    length: int
    choices: tuple[Choice, ...]


@dataclass(frozen=True)
class Part:
    """A bound on the rows that hold `context`. No certificate proves 1.

    The certificate speaks of the model with the context assumed, at the strength less the context's length.
    """

    context: Interaction
    certificate: "Certificate | None"


@dataclass(frozen=True)
class Sum:
    """Parts with feasible contexts of which no valid configuration holds two: their bounds add up."""

    kind: ClassVar[str] = "sum"
    parts: tuple[Part, ...]


Certificate = ExclusiveInteractions | IndependentFeatures | Refutation | Capacity | Sum
