"""Writing FeatureIDE's XML, in which a feature has one group: an or, an alternative, or plain children."""

import re
from collections.abc import Iterator

from lxml import etree

from sammy_fide.formats.models.lowering import as_constraints, lowered_for_xml
from sammy_fide.formats.models.xml_attributes import attribute_fields, inferred_type, is_recursive
from sammy_fide.formats.models.xml_reader import OPERATORS
from sammy_fide.formats.source import Place, listed
from sammy_fide.formats.xml_document import UNWRITABLE, Element
from sammy_fide.model.expression import Expression, comparisons_in
from sammy_fide.model.feature_model import Constraint, Feature, FeatureModel, Group

_TAGS = {operator: tag for tag, operator in OPERATORS.items()}
_UVL_MARKER = "extended__"  # It says in UVL what the root element says here.


def write_xml(model: FeatureModel, target: Place) -> Iterator[str]:
    if refused := [feature.name for feature in model.features() if UNWRITABLE.search(feature.name)]:
        raise target.error(f"XML cannot hold the control characters in these names: {listed(refused)}")
    writer = _Writer(target)
    document = etree.Element("featureModel")
    writer.add_tree(etree.SubElement(document, "struct"), model.root)
    if rules := lowered_for_xml(model, writer.constraints, target):
        section = etree.SubElement(document, "constraints")
        for constraint, formula in rules:
            rule = etree.SubElement(section, "rule")
            writer.add_text(rule, "description", constraint.description, "a constraint")
            writer.add_text(rule, "tags", constraint.tags, "a constraint")
            _add_formula(rule, formula)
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


class _Writer:
    def __init__(self, target: Place) -> None:
        self._target = target
        self.constraints: list[Constraint] = []
        self._regrouped: dict[str, None] = {}
        self._lost_attributes: dict[str, None] = {}
        self._altered_texts: list[str] = []

    def add_tree(self, struct: Element, root: Feature) -> None:
        stack: list[tuple[Element, Feature, bool, frozenset[str]]] = [(struct, root, True, frozenset())]
        while stack:
            above, feature, mandatory, inherited = stack.pop()
            tag = _tag(feature.groups)
            flags = {"abstract": feature.abstract, "hidden": feature.hidden, "mandatory": mandatory}
            element = etree.SubElement(above, tag, {flag: "true" for flag in flags if flags[flag]}, name=feature.name)
            self.add_text(element, "description", feature.description, feature.name)
            self._add_attributes(element, feature, inherited)
            inherited = inherited.union(key for key, value in feature.attributes.items() if is_recursive(value))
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

    def _add_attributes(self, element: Element, feature: Feature, inherited: frozenset[str]) -> None:
        for name, value in feature.attributes.items():
            if name == _UVL_MARKER:
                continue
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
    stack = [(rule, expression)]
    while stack:
        parent, top = stack.pop()
        if isinstance(top, str):
            etree.SubElement(parent, "var").text = top
        else:
            element = etree.SubElement(parent, _TAGS[top.operator])
            stack += [(element, operand) for operand in reversed(top.operands)]
