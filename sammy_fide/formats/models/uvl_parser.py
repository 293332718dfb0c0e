"""One UVL file as a tree, with its imports noted but not yet followed."""

import re
from dataclasses import dataclass, field
from typing import get_args

from sammy_fide.formats import limits
from sammy_fide.formats.models.escapes import is_escaped
from sammy_fide.formats.models.uvl_lexer import Line, logical_lines
from sammy_fide.formats.models.uvl_syntax import DESCRIPTION, Syntax
from sammy_fide.formats.place import quoted
from sammy_fide.formats.source import Source
from sammy_fide.model.expression import comparisons_in
from sammy_fide.model.feature_model import Constraint, Feature, Group, GroupKind
from sammy_fide.model.terms import Aggregate

SECTIONS = ("namespace", "include", "imports", "features", "constraints")
GROUP_KINDS: dict[str, GroupKind] = {kind: kind for kind in get_args(GroupKind) if kind != "cardinality"}
TYPES = ("Boolean", "Integer", "Real", "String")
_LEVEL = re.compile(r"(Boolean|Arithmetic|Type)(\.(\*|[a-z]+-[a-z]+))?")
_BOUNDS = re.compile(r"\[ ([0-9]{1,9})(?: \.\. ([0-9]{1,9}|\*))? \]")


@dataclass(frozen=True)
class Import:
    path: list[str]
    line: int


@dataclass
class UvlFile:
    """`mounts` gives the alias for each feature of the tree that stands for the root of an imported file.

    `compares` says whether a constraint holds a comparison.
    """

    root: Feature
    constraints: list[Constraint]
    namespace: str = ""
    imports: dict[str, Import] = field(default_factory=dict)
    mounts: dict[Feature, str] = field(default_factory=dict)
    cardinalities: dict[str, tuple[int, int]] = field(default_factory=dict)
    compares: bool = False


def parse_uvl(source: Source) -> UvlFile:
    return _Parser(source).file()


class _Parser:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.syntax = Syntax(is_escaped(source))
        self.namespace = ""
        self.imports: dict[str, Import] = {}
        self._dotted: dict[Feature, list[str]] = {}
        self._cardinalities: dict[str, tuple[int, int]] = {}
        self.root: Feature | None = None
        self._ancestors: list[tuple[int, Feature | Group]] = []
        self._count = 0

    def file(self) -> UvlFile:
        sections: dict[str, int] = {}
        section, margin, last = "", None, 1
        for line in logical_lines(self.source):
            margin, last = line.indent if margin is None else margin, line.number
            if line.indent <= margin and line.peek() in SECTIONS:
                section = line.take()
                if sections.setdefault(section, line.number) != line.number:
                    raise line.error(f'a second "{section}" section; the first is on line {sections[section]}')
                if section == "namespace":
                    self.namespace = ".".join(self.syntax.path(line, "a name for the namespace"))
            elif section == "features":
                self._tree_line(line)
            elif section == "constraints":
                self.syntax.constraint(line)
            elif section == "imports":
                self._import(line)
            elif section == "include":
                if not _LEVEL.fullmatch("".join(line.tokens)):
                    raise line.unexpected("a language level such as Boolean.group-cardinality")
                continue
            else:
                raise line.unexpected('a section such as "features"')
            line.expect("")
        self._leave(0)
        if self.root is None:
            raise self.source.error('the model has no features: the "features" section is missing or empty', last)
        mounts = {feature: self._alias(feature, parts) for feature, parts in self._dotted.items()}
        constraints, compares = self.syntax.constraints, self.syntax.compares
        if compares:
            _put_attributes_first(self.root, constraints)
        return UvlFile(self.root, constraints, self.namespace, self.imports, mounts, self._cardinalities, compares)

    def _alias(self, feature: Feature, parts: list[str]) -> str:
        """The longest alias that a dotted name begins with. The rest of it may have dots from further imports."""
        for length in range(min(len(parts), 2 * limits.IMPORT_DEPTH), 0, -1):
            if (alias := ".".join(parts[:length])) in self.imports:
                return alias
        cause = f"{quoted(feature.name)} has a dot, but nothing is imported as {quoted('.'.join(parts))}"
        raise self.source.error(cause, feature.line)

    def _import(self, line: Line) -> None:
        path = self.syntax.path(line, "the name of a model to import")
        alias = ".".join(self.syntax.path(line, "an alias") if line.skip("as") else path)
        if alias in self.imports:
            raise line.error(f"the alias {quoted(alias)} is already used on line {self.imports[alias].line}")
        self.imports[alias] = Import(path, line.number)

    def _leave(self, indent: int) -> int | None:
        """Close what is indented this far or further, and return the indentation of the last one closed."""
        closed = None
        while self._ancestors and self._ancestors[-1][0] >= indent:
            closed, node = self._ancestors.pop()
            if isinstance(node, Group):
                if not node.features:
                    raise self.source.error("the group has no features indented below it", node.line)
                if node.lower > len(node.features):
                    cause = f"the group needs {node.lower} of only {len(node.features)} features"
                    self.source.warn(f"{cause}, so its parent can never be selected", node.line)
        return closed

    def _tree_line(self, line: Line) -> None:
        if self._leave(line.indent) not in (None, line.indent):
            raise line.error("the indentation matches no line above; a tab counts up to the next multiple of 8 columns")
        parent = self._ancestors[-1][1] if self._ancestors else None
        node: Feature | Group
        if isinstance(parent, Feature):
            node = self._group(line)
            parent.groups.append(node)
        elif parent is None and self.root is not None:
            raise line.error(f"wrong indentation, or a second root beside {quoted(self.root.name)}: a model has one")
        else:
            node = self._feature(line)
            if parent is None:
                self.root = node
            else:
                parent.features.append(node)
        if len(self._ancestors) > 2 * limits.DEPTH:
            raise line.error(limits.too_deep("the feature tree"))
        self._ancestors.append((line.indent, node))

    def _group(self, line: Line) -> Group:
        if line.peek() in GROUP_KINDS:
            return Group(GROUP_KINDS[line.take()], line=line.number)
        lower, upper = _bounds(line, "a group (mandatory, optional, or, alternative, [n], [n..m] or [n..*])")
        return Group("cardinality", [], lower, upper, line.number)

    def _feature(self, line: Line) -> Feature:
        first = line.peek()
        if first in GROUP_KINDS or first == "[" or first in ("features", "constraints"):
            raise line.error(f'expected a feature, but found "{first}": check the indentation, or quote the name')
        is_typed = first in TYPES and line.peek(1) not in ("", "{", ".", "cardinality")
        type = line.take().removeprefix("Boolean") if is_typed else ""
        *alias, name = self.syntax.path(line, "a feature name")
        feature = Feature(".".join([*alias, name]), line=line.number, type=type)
        if alias:
            self._dotted[feature] = alias
        if line.skip("cardinality"):
            lower, upper = _bounds(line, "a cardinality ([n] or [n..m])")
            if upper is None:
                raise line.error(f"the cardinality of {quoted(name)} has no upper bound, so its clones have no end")
            self._cardinalities[feature.name] = lower, upper
        if line.skip("{"):
            self._take_attributes(feature, line)
        if line.peek():
            raise line.unexpected("the end of the line (a name with spaces or punctuation needs double quotes)")
        self._count += 1
        if self._count > limits.VARIABLES:
            raise line.error(limits.too_many(self._count, "features"))
        return feature

    def _take_attributes(self, feature: Feature, line: Line) -> None:
        attributes = feature.attributes = self.syntax.attributes(line)
        abstract = attributes.pop("abstract", False)
        if not isinstance(abstract, bool | None):
            raise line.error('"abstract" must be true or false, without quotes')
        feature.abstract = abstract is not False
        if isinstance(attributes.get("hidden", 0), bool | None):
            feature.hidden = attributes.pop("hidden") is not False
        if isinstance(attributes.get(DESCRIPTION), str):
            feature.description = str(attributes.pop(DESCRIPTION))


def _bounds(line: Line, expected: str) -> tuple[int, int | None]:
    bounds = _BOUNDS.match(" ".join(line.tokens[line.position : line.position + 5]))
    if not bounds:
        raise line.unexpected(expected)
    lower, upper = int(bounds[1]), None if bounds[2] == "*" else int(bounds[2] or bounds[1])
    if upper is not None and upper < lower:
        raise line.error(f"the bounds [{lower}..{upper}] are reversed")
    line.position += 5 if bounds[2] else 3
    return lower, upper


def _put_attributes_first(root: Feature, constraints: list[Constraint]) -> None:
    """FeatureIDE reads `sum(attribute, Feature)`. Other tools write the feature first, which the names give away."""
    names = {feature.name for feature, _ in root.walk()}
    for comparison in (each for constraint in constraints for each in comparisons_in(constraint.expression)):
        for position, token in enumerate(comparison.tokens):
            if not isinstance(token, Aggregate) or not token.scope or token.scope in names:
                continue
            if token.key in names or "." in token.key:
                comparison.tokens[position] = Aggregate(token.function, token.scope, token.key)
