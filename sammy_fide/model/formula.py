"""A feature model as clauses: all that sampling and verification need."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from sammy_fide.model.scope import DEFAULT_SCOPE, Scope
from sammy_fide.model.text import printable


class Rule(NamedTuple):
    """A rule as the user wrote it. It owns the clauses from `first_clause` up to the next rule's first.

    `file` is None for the model's own file, and names an imported one. `line` is None if the rule stands on none.
    """

    first_clause: int
    wording: str
    file: str | None = None
    line: int | None = None

    @property
    def text(self) -> str:
        """The wording after its place, for a message."""
        place = "" if self.line is None else f"{self.file}, line {self.line}: " if self.file else f"line {self.line}: "
        return printable(place + self.wording)


@dataclass(frozen=True, eq=False)
class Formula:
    """A CNF over the variables 1..num_variables, with literals signed as in DIMACS.

    `features` maps each name to its literal, in the order of a sample's columns. Names that share a variable are
    aliases, and a variable with no name is a helper. `concrete` names the features whose choices must be covered.
    `rules` says where clauses came from; if it is empty, each clause stands for itself.
    """

    num_variables: int
    clauses: Sequence[Sequence[int]] = field(repr=False)
    features: Mapping[str, int] = field(repr=False)
    concrete: Sequence[str] = field(repr=False)
    rules: Sequence[Rule] = field(default=(), repr=False)
    # What it was read and narrowed with, and the formula before the narrowing, if there was any.
    _scope: Scope = field(default=DEFAULT_SCOPE, repr=False, kw_only=True)
    _whole: "Formula | None" = field(default=None, repr=False, kw_only=True)

    @property
    def concrete_variables(self) -> list[int]:
        """The variables whose interactions are counted, ascending."""
        return sorted({abs(self.features[name]) for name in self.concrete})

    @property
    def _structural(self) -> frozenset[str]:
        """The features that are no part of a product: the abstract ones, unless they are sampled."""
        whole = self._whole or self  # an ignored feature is still part of the product
        return frozenset(getattr(whole, "abstract", whole.features)).difference(whole.concrete)
