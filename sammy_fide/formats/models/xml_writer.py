"""Writing FeatureIDE's XML, in which a feature has one group: an or, an alternative, or plain children."""

import re
from collections.abc import Iterator

from lxml import etree

from sammy_fide.formats import limits
from sammy_fide.formats.models.lowering import as_constraints, lowered, lowered_for_xml
from sammy_fide.formats.models.uvl_syntax import EXTENDED
from sammy_fide.formats.models.xml_attributes import (
    Attributes,
    attribute_fields,
    declarations,
    inferred_type,
)
from sammy_fide.formats.models.xml_reader import OPERATORS
from sammy_fide.formats.place import Place, listed
from sammy_fide.formats.xml_document import UNWRITABLE, Element
from sammy_fide.model.expression import Expression, Operation, comparisons_in, depth
from sammy_fide.model.feature_model import Constraint, Feature, FeatureModel, Group

_TAGS = {operator: tag for tag, operator in OPERATORS.items()}
_DEEPEST_TO_HALVE = limits.DEPTH // 25  # No file holds 2^25 operands, so one level becomes at most 25.


def write_xml(model: FeatureModel, target: Place) -> Iterator[str]:
    if refused := [feature.name for feature in model.features() if UNWRITABLE.search(feature.name)]:
        raise target.error(f"XML cannot hold the control characters in these names: {listed(refused)}")
    writer = _Writer(target)
    document = etree.Element("featureModel")
    writer.add_tree(etree.SubElement(document, "struct"), model.root)
    section = etree.SubElement(document, "constraints")  # flamapy needs it even if it is empty
    for constraint, formula in lowered_for_xml(model, writer.constraints, target):
        rule = etree.SubElement(section, "rule")
        _add_formula(rule, formula)  # flamapy looks for it only in the first place
        writer.add_text(rule, "description", constraint.description, "a constraint")
        writer.add_text(rule, "tags", constraint.tags, "a constraint")
    if model.order:
        order = etree.SubElement(document, "featureOrder", userDefined="true")
        for name in model.order:
            etree.SubElement(order, "feature", name=name)
    if document.find("struct//attribute") is not None:
        document.tag = "extendedFeatureModel"
    writer.warn()
    if any(any(comparisons_in(constraint.expression)) for constraint in model.constraints):
        target.warn("XML cannot hold comparisons of attributes, so they are spelt out as Boolean constraints")
    if typed := [feature.name for feature in model.features() if feature.type]:
        target.warn(f"XML cannot hold the types of features, so these become plain ones: {listed(typed)}")
    if model.namespace:
        target.warn("XML cannot hold the namespace")
    etree.indent(document, "\t")
    yield '<?xml version="1.0" encoding="UTF-8" standalone="no"?>\n'
    yield etree.tostring(document, encoding="unicode") + "\n"


def write_plain_xml(model: FeatureModel, target: Place) -> Iterator[str]:
    """For readers such as flamapy's, which lack `atmost1` and take every element within a parent for a feature."""
    stripped = [
        feature for feature in model.features() if feature.groups and (feature.description or feature.attributes)
    ]
    for feature in stripped:
        feature.description, feature.attributes = "", {}
    if stripped:
        cause = "plain XML cannot hold the descriptions and attributes of features with children"
        target.warn(f"{cause}: {listed([feature.name for feature in stripped])}")
    for constraint in model.constraints:
        constraint.expression = lowered(constraint, model.root, target, "uvl")  # UVL lacks `atmost1` too.
    return write_xml(model, target)


class _Writer:
    def __init__(self, target: Place) -> None:
        self._target = target
        self.constraints: list[Constraint] = []
        self._regrouped: dict[str, None] = {}
        self._lost_attributes: dict[str, None] = {}
        self._altered_texts: list[str] = []

    def add_tree(self, struct: Element, root: Feature) -> None:
        stack: list[tuple[Element, Feature, bool, dict[str, Attributes]]] = [(struct, root, True, {})]
        while stack:
            above, feature, mandatory, inherited = stack.pop()
            tag = _tag(feature.groups)
            flags = {"abstract": feature.abstract, "hidden": feature.hidden, "mandatory": mandatory}
            element = etree.SubElement(above, tag, {flag: "true" for flag in flags if flags[flag]}, name=feature.name)
            self.add_text(element, "description", feature.description, feature.name)
            self._add_attributes(element, feature, inherited)
            inherited = inherited | declared if (declared := declarations(feature.attributes)) else inherited
            children = []
            for group in feature.groups:
                count = len(group.features)
                all_needed = tag == "and" and group.bounds == (count, count)
                if tag == "and" and not all_needed and group.bounds != (0, count):
                    self.constraints += as_constraints(feature, group, self._target)
                    self._regrouped[feature.name] = None
                children += [(element, child, all_needed, inherited) for child in group.features]
            stack += reversed(children)

    def add_text(self, parent: Element, tag: str, text: str, owner: str) -> None:
        if UNWRITABLE.search(text):
            self._altered_texts.append(owner)
        if text:
            etree.SubElement(parent, tag).text = re.sub(UNWRITABLE, " ", text)

    def _add_attributes(self, element: Element, feature: Feature, inherited: dict[str, Attributes]) -> None:
        for name, value in feature.attributes.items():
            if name == EXTENDED:  # of an imported root; the root element says the same
                continue
            if name in inherited and declarations({name: value}).get(name) == inherited[name]:
                assert isinstance(value, dict)
                if "value" not in value:
                    continue
                value = {"value": value["value"]}
            fields = attribute_fields(value)
            if fields is None or UNWRITABLE.search("".join([name, *fields.values()])):
                self._lost_attributes[name] = None
                continue
            # FeatureIDE needs a type, except on a bare value for an attribute that an ancestor hands down.
            if name not in inherited or fields.keys() - {"value"}:
                fields.setdefault("type", inferred_type(value))
            etree.SubElement(element, "attribute", {"name": name, **fields})

    def warn(self) -> None:
        for names, cause in (
            (self._regrouped, "XML cannot hold cardinalities or several groups, so constraints replace those under"),
            (self._lost_attributes, "XML cannot hold lists, nested values or control characters in the attributes"),
            (self._altered_texts, "XML cannot hold control characters, so spaces replace them in the description of"),
        ):
            if names:
                self._target.warn(f"{cause} {listed(list(names))}")


def _tag(groups: list[Group]) -> str:
    if len(groups) != 1 or groups[0].kind in ("mandatory", "optional"):
        return "and" if groups else "feature"
    if groups[0].kind != "or" and groups[0].bounds == (1, 1):
        return "alt"
    return "or" if groups[0].bounds == (1, len(groups[0].features)) else "and"


def _add_formula(rule: Element, expression: Expression) -> None:
    """flamapy drops all but two operands of `conj` and `disj`, so longer ones are halved, where the depth allows."""
    in_halves = depth(expression) <= _DEEPEST_TO_HALVE
    stack = [(rule, expression)]
    while stack:
        parent, top = stack.pop()
        if isinstance(top, str):
            etree.SubElement(parent, "var").text = top
            continue
        element, operands = etree.SubElement(parent, _TAGS[top.operator]), top.operands
        if in_halves and top.operator in ("and", "or") and len(operands) > 2:
            halves = operands[: len(operands) // 2], operands[len(operands) // 2 :]
            operands = [half[0] if len(half) == 1 else Operation(top.operator, half) for half in halves]
        stack += [(element, operand) for operand in reversed(operands)]
