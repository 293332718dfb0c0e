"""A feature tree with its constraints, as the model's author wrote it."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Literal

from sammy_fide.model.expression import Expression

Value = bool | Decimal | str | list["Value"] | dict[str, "Value"] | None
"""The value of an attribute. Attributes hold no logic, but a comparison may refer to them."""

GroupKind = Literal["mandatory", "optional", "or", "alternative", "cardinality"]


@dataclass(eq=False, slots=True)
class Group:
    """Children of one feature. Only a `cardinality` has `lower` and `upper`, where None is no upper bound."""

    kind: GroupKind
    features: list["Feature"] = field(default_factory=list, repr=False)
    lower: int = 0
    upper: int | None = None
    line: int | None = None
    file: str | None = None

    @property
    def bounds(self) -> tuple[int, int]:
        """How many members a selected parent has, at least and at most."""
        count = len(self.features)
        if self.kind == "cardinality":
            return self.lower, count if self.upper is None else min(self.upper, count)
        return {"mandatory": (count, count), "optional": (0, count), "or": (1, count), "alternative": (1, 1)}[self.kind]


@dataclass(eq=False, slots=True)
class Feature:
    """A node of the tree. `file` is set where it comes from an imported file.

    `type` is Integer, Real or String if it has a value, which is never sampled.
    """

    name: str
    groups: list[Group] = field(default_factory=list, repr=False)
    abstract: bool = False
    hidden: bool = False
    description: str = ""
    attributes: dict[str, Value] = field(default_factory=dict)
    line: int | None = None
    file: str | None = None
    type: str = ""

    @property
    def children(self) -> list["Feature"]:
        return [child for group in self.groups for child in group.features]

    def add(self, child: "Feature", kind: GroupKind) -> None:
        """Append a child, to the last group if that is of this kind. Thus the children keep their order."""
        if not self.groups or self.groups[-1].kind != kind:
            self.groups.append(Group(kind, line=self.line, file=self.file))
        self.groups[-1].features.append(child)

    def walk(self) -> Iterator[tuple["Feature", int]]:
        """This feature and all below it in pre-order, each with its distance from this one."""
        stack = [(self, 0)]
        while stack:
            feature, level = stack.pop()
            yield feature, level
            if feature.groups:
                stack += [(child, level + 1) for child in reversed(feature.children)]


@dataclass(eq=False, slots=True)
class Constraint:
    expression: Expression
    line: int | None = None
    file: str | None = None
    description: str = ""
    tags: str = ""


@dataclass(eq=False)
class FeatureModel:
    """Names are unique, groups are not empty, and constraints name only features of the tree.

    `order` is FeatureIDE's user-defined build order. `skipped` says what else the file held, none of it logic.
    `is_extended` says that FeatureIDE reads the file's attributes.
    With `inherits_attributes`, as in FeatureIDE's XML, a recursive attribute also belongs to all features below.
    """

    root: Feature
    constraints: list[Constraint] = field(default_factory=list, repr=False)
    order: list[str] = field(default_factory=list, repr=False)
    namespace: str = ""
    skipped: set[str] = field(default_factory=set)
    is_extended: bool = False
    inherits_attributes: bool = False

    def features(self) -> list[Feature]:
        """All features in pre-order."""
        return [feature for feature, _ in self.root.walk()]
