"""Comparisons of attributes as their author wrote them, and the weighted sums that they come down to."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

RELATIONS = ("==", "!=", "<", "<=", ">", ">=")
NEGATIVE = "~"
"""The token for a minus in front of a single operand."""

_TIGHTNESS = {NEGATIVE: 3, "*": 2, "/": 2, "+": 1, "-": 1, **dict.fromkeys(RELATIONS, 0), "(": -1}


@dataclass(frozen=True, slots=True)
class Attribute:
    """`feature.key`, perhaps within the function `len`, `floor` or `ceil`. With no key, the feature's own value."""

    feature: str
    key: str
    function: str = ""


@dataclass(frozen=True, slots=True)
class Aggregate:
    """The `sum` or `avg` of an attribute over the selected features from `scope` down, or else over all."""

    function: str
    key: str
    scope: str = ""


@dataclass(frozen=True, slots=True)
class Text:
    text: str


Token = str | Decimal | Text | Attribute | Aggregate
"""A plain string is a bracket or an operator."""


@dataclass(frozen=True, eq=False, slots=True)
class Comparison:
    """An operator that holds two well-formed terms with one relation between them, in the order of writing.

    Its only operand is its Boolean meaning. While a model is being read, it has none yet.
    """

    tokens: list[Token]

    def renamed(self, rename: Callable[[Attribute | Aggregate], str]) -> "Comparison":
        """The same about other features: `rename` gives the new feature or scope of a token."""

        def moved(token: Token) -> Token:
            if isinstance(token, Attribute):
                return replace(token, feature=rename(token))
            return replace(token, scope=rename(token)) if isinstance(token, Aggregate) else token

        return Comparison([moved(token) for token in self.tokens])

    def spell(self, name: Callable[[str], str], text: Callable[[str], str]) -> Iterator[str]:
        for token in self.tokens:
            match token:
                case Attribute(feature, key, function):
                    yield f"{function}({name(feature)}.{name(key)})" if function else f"{name(feature)}.{name(key)}"
                case Aggregate(function, key, scope):
                    yield f"{function}({name(key)}, {name(scope)})" if scope else f"{function}({name(key)})"
                case Text(content):
                    yield f"'{text(content)}'"
                case Decimal():
                    yield f"{token:f}"
                case _:
                    yield "-" if token == NEGATIVE else token if token in "()" else f" {token} "


@dataclass(frozen=True, eq=False, slots=True)
class AtLeast:
    """An operator: the weights of the operands that hold add up to `bound` or more.

    The weights are positive and descending, none is above the bound, and together they reach it.
    """

    weights: tuple[int, ...]
    bound: int


def named_by(token: Attribute | Aggregate) -> str:
    """The feature that it speaks of; empty for an aggregate over the whole model."""
    return token.feature if isinstance(token, Attribute) else token.scope


def postfix(tokens: Sequence[Token]) -> Iterator[Token]:
    """The tokens without brackets, each operator after its operands. Binary operators group from the left."""
    pending: list[str] = []
    for token in tokens:
        if not isinstance(token, str):
            yield token
        elif token in ("(", NEGATIVE):
            pending.append(token)
        else:
            while pending and _TIGHTNESS[pending[-1]] >= _TIGHTNESS.get(token, 0):
                yield pending.pop()
            if token == ")":
                pending.pop()
            else:
                pending.append(token)
    yield from reversed(pending)
