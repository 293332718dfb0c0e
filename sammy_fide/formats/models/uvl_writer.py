"""Writing UVL, keeping clear of the constructs that FeatureIDE reads wrongly."""

import re
from collections.abc import Iterator
from decimal import Decimal

from sammy_fide.formats.models.escapes import CONTROLS, MARKER, Escaper
from sammy_fide.formats.models.lowering import lowered
from sammy_fide.formats.models.uvl_parser import GROUP_KINDS, SECTIONS, TYPES
from sammy_fide.formats.models.uvl_syntax import DESCRIPTION, EXTENDED
from sammy_fide.formats.models.xml_attributes import Attributes, attributes_for_uvl
from sammy_fide.formats.place import Place, listed
from sammy_fide.model.expression import Expression, negation, references_in, spell
from sammy_fide.model.feature_model import Feature, FeatureModel, Group, Value

_KEYWORDS = {*SECTIONS, *GROUP_KINDS, *TYPES, "Arithmetic", "Type", "as", "cardinality", "constraint", "true", "false"}
_KEYWORDS |= {"sum", "avg", "len", "floor", "ceil"}
_BARE = re.compile("[A-Za-z][A-Za-z0-9_]*")
_NOT_IN_NAMES = f"[{CONTROLS}.\"']"
_NOT_IN_STRINGS = f"[{CONTROLS}.']"
_NOT_IN_DESCRIPTIONS = rf"(?!\n){_NOT_IN_STRINGS}|\\(?=n)"
_OURS = ("abstract", "hidden", DESCRIPTION)


def write_uvl(model: FeatureModel, target: Place) -> Iterator[str]:
    constraints = [lowered(constraint, model.root, target, "uvl") for constraint in model.constraints]
    attributes = attributes_for_uvl(model.root, target) if model.inherits_attributes else {}
    if model.is_extended:
        attributes[model.root] = {EXTENDED: True} | attributes.get(model.root, model.root.attributes)
    writer = _Writer(Escaper(active=False), attributes)
    lines = list(writer.lines(model, constraints))
    if writer.escape.needed:
        writer = _Writer(Escaper(active=True), attributes)
        lines = list(writer.lines(model, constraints))
        renamed = [f.name for f in model.features() if writer.escape(f.name, _NOT_IN_NAMES) != f.name]
        where = f"the names {listed(renamed)}" if renamed else "descriptions or attributes"
        target.warn(f"UVL forbids some characters in {where}; they are percent-encoded, and read back as before")
    if writer.lost_attributes:
        compared = {token.key for constraint in constraints for token in references_in(constraint)}
        if needed := [key for key in writer.lost_attributes if key in compared]:
            raise target.error(f"UVL cannot hold empty texts or reserved names, which are compared: {listed(needed)}")
        target.warn(
            f"UVL cannot hold empty texts or reserved names in the attributes {listed([*writer.lost_attributes])}"
        )
    if any(constraint.description or constraint.tags for constraint in model.constraints):
        target.warn("UVL cannot hold the descriptions and tags of constraints")
    if model.order:
        target.warn("UVL cannot hold the user-defined feature order")
    return iter(lines)


class _Writer:
    def __init__(self, escape: Escaper, attributes: dict[Feature, Attributes]) -> None:
        """`attributes` take the place of the features' own."""
        self.escape, self._given_attributes = escape, attributes
        self.lost_attributes: dict[str, None] = {}
        self._names: dict[str, str] = {}

    def lines(self, model: FeatureModel, constraints: list[Expression]) -> Iterator[str]:
        if model.namespace:
            parts = model.namespace.split(".")
            yield f"namespace {'.'.join(map(self._name, parts if all(parts) else [model.namespace]))}\n\n"
        if self.escape.active:  # FeatureIDE fails on a comment before the namespace.
            yield f"// {MARKER}\n"
        yield "features\n"
        stack: list[tuple[Feature | Group, int]] = [(model.root, 1)]
        while stack:
            node, level = stack.pop()
            if isinstance(node, Group):
                yield "\t" * level + _group_keyword(node) + "\n"
                stack += [(child, level + 1) for child in reversed(node.features)]
                continue
            yield "\t" * level + f"{node.type} ".lstrip() + self._name(node.name) + self._attributes(node) + "\n"
            stack += [(group, level + 1) for group in reversed(node.groups)]
            if any(group.lower > len(group.features) for group in node.groups):
                constraints = [*constraints, negation(node.name)]
        if constraints:
            yield "\nconstraints\n"
            yield from ("\t" + "".join(spell(constraint, self._name, self._text)) + "\n" for constraint in constraints)

    def _name(self, name: str) -> str:
        if name not in self._names:
            is_bare = _BARE.fullmatch(name) and name not in _KEYWORDS
            self._names[name] = name if is_bare else f'"{self.escape(name, _NOT_IN_NAMES)}"'
        return self._names[name]

    def _text(self, text: str) -> str:
        return self.escape(text, _NOT_IN_STRINGS)

    def _attributes(self, feature: Feature) -> str:
        entries = [flag for flag, is_set in (("abstract", feature.abstract), ("hidden", feature.hidden)) if is_set]
        if feature.description:
            text = self.escape(feature.description, _NOT_IN_DESCRIPTIONS).replace("\n", "\\n")
            entries.append(f"{DESCRIPTION} '{text}'")
        for key, value in self._given_attributes.get(feature, feature.attributes).items():
            if key in _OURS or _has_empty_text(value):
                self.lost_attributes[key] = None
            else:
                entries.append(self._entry(key, value))
        return " {" + ", ".join(entries) + "}" if entries else ""

    def _entry(self, key: str, value: Value) -> str:
        return self._name(key) if value is None else f"{self._name(key)} {self._value(value)}"

    def _value(self, value: Value) -> str:
        if isinstance(value, dict):
            return "{" + ", ".join(self._entry(key, inner) for key, inner in value.items()) + "}"
        if isinstance(value, list):
            items = ", ".join(map(self._value, value))
            return f"[ {items} ]" if items.lstrip("-").isdigit() else f"[{items}]"  # `[5]` is a cardinality
        if isinstance(value, str):
            return f"'{self._text(value)}'"
        return f"{value:f}" if isinstance(value, Decimal) else "false" if value is False else "true"


def _has_empty_text(value: Value) -> bool:
    if isinstance(value, dict | list):
        return any(map(_has_empty_text, value.values() if isinstance(value, dict) else value))
    return value == ""


def _group_keyword(group: Group) -> str:
    """FeatureIDE drops `[n]`, and bounds above the number of members, so neither is written."""
    lower, upper = group.bounds
    if group.kind != "cardinality":
        return group.kind
    if lower > upper:
        return "optional"  # A constraint rules out the parent.
    return f"[{lower}..{'*' if group.upper is None else upper}]"
