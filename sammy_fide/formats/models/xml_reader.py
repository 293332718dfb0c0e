"""Reading FeatureIDE's XML. Where FeatureIDE would drop a part of the logic, the file is refused."""

from sammy_fide.formats import limits
from sammy_fide.formats.models.xml_attributes import read_attribute
from sammy_fide.formats.place import quoted
from sammy_fide.formats.source import Source
from sammy_fide.formats.xml_document import Element, XmlDocument
from sammy_fide.model.expression import Expression, Operation, Operator, depth
from sammy_fide.model.feature_model import Constraint, Feature, FeatureModel, GroupKind

OPERATORS: dict[str, Operator] = {
    "not": "not",
    "conj": "and",
    "disj": "or",
    "imp": "implies",
    "eq": "iff",
    "atmost1": "at-most-one",
}
_ARITY = {"not": 1, "imp": 2, "eq": 2}
_FEATURE_TAGS = ("and", "or", "alt", "feature")
_GROUP_KINDS: dict[str, GroupKind] = {"or": "or", "alt": "alternative"}
_FLAGS = ("abstract", "hidden", "mandatory")
_EDITOR_SETTINGS = "FeatureIDE's editor settings"
_WITHOUT_LOGIC = {
    **dict.fromkeys(("graphics", "properties", "calculations", "colorSchemes"), _EDITOR_SETTINGS),
    "property": "custom properties",
    "comments": "comments",
}


def read_xml(source: Source) -> FeatureModel:
    document = XmlDocument(source)
    return _Reader(source, document).model(document.root)


class _Reader:
    def __init__(self, source: Source, document: XmlDocument) -> None:
        self.source, self._line = source, document.line_of
        self.features: dict[str, Feature] = {}
        self.skipped: set[str] = set()
        self._warned: set[str] = set()
        self._negations: dict[str, Operation] = {}

    def model(self, document: Element) -> FeatureModel:
        roots = [element for struct in document.iterchildren("struct") for element in self._roots(struct)]
        if not roots:
            raise self.source.error("the model has no features: <struct> is missing or empty", self._line(document))
        if len(roots) > 1:
            raise self.source.error("a second root feature: a model has exactly one", self._line(roots[1]))
        model = FeatureModel(self._tree(roots[0]), skipped=self.skipped, inherits_attributes=True)
        for section in document:
            if section.tag == "constraints":
                model.constraints += map(self._constraint, section)
            elif section.tag == "featureOrder":
                if section.get("userDefined") == "true":
                    names = (element.get("name", "") for element in section)
                    model.order = [name for name in names if name in self.features]
            elif section.tag != "struct":
                self._skip(section)
        model.is_extended = any(feature.attributes for feature in self.features.values())
        return model

    def _roots(self, struct: Element) -> list[Element]:
        for element in struct:
            if element.tag not in _FEATURE_TAGS:
                self._skip(element)
        return list(struct.iterchildren(*_FEATURE_TAGS))

    def _tree(self, top: Element) -> Feature:
        root = self._feature(top)
        stack = [(element, root, top.tag, 1) for element in reversed(top)]
        while stack:
            element, parent, parent_tag, level = stack.pop()
            tag = element.tag
            if tag in _FEATURE_TAGS:
                if level > limits.DEPTH:
                    raise self.source.error(limits.too_deep("the feature tree"), self._line(element))
                feature = self._feature(element)
                own_kind: GroupKind = "mandatory" if element.get("mandatory") == "true" else "optional"
                parent.add(feature, _GROUP_KINDS.get(parent_tag, own_kind))
                if len(element):
                    stack += [(child, feature, tag, level + 1) for child in reversed(element)]
            elif tag == "description":
                parent.description = self._text(element)
            elif tag == "attribute" and (name := element.get("name")):
                self._refuse_logic_within(element)
                parent.attributes[name] = read_attribute(element)
            else:
                self._skip(element)
        return root

    def _feature(self, element: Element) -> Feature:
        name, line = element.get("name"), self._line(element)
        if not name:
            raise self.source.error(f"<{element.tag}> has no name", line)
        if name in self.features:
            first = self.features[name].line
            where = f", first used on line {first}" if first else ""
            raise self.source.error(f"duplicate feature name {quoted(name)}{where}", line)
        if len(self.features) == limits.VARIABLES:
            raise self.source.error(limits.too_many(limits.VARIABLES + 1, "features"), line)
        for key, value in element.items():
            if key in _FLAGS:
                if value not in ("true", "false"):
                    self._warn(f'{key!s}={quoted(str(value))} counts as false, as in FeatureIDE: write "true"', line)
            elif key == "coordinates":
                self.skipped.add(_EDITOR_SETTINGS)
            elif key != "name":
                self._warn(f"the unknown XML attribute {quoted(str(key))} is ignored", line)
        abstract, hidden = element.get("abstract") == "true", element.get("hidden") == "true"
        feature = self.features[name] = Feature(name, abstract=abstract, hidden=hidden, line=line)
        return feature

    def _constraint(self, rule: Element) -> Constraint:
        line = self._line(rule)
        if rule.tag != "rule":
            raise self.source.error(f"<constraints> may only hold <rule>, not <{rule.tag}>", line)
        formulas, description, tags = [], "", ""
        for element in rule:
            tag = element.tag
            if tag == "description":
                description = self._text(element)
            elif tag == "tags":
                tags = self._text(element)
            elif tag in _WITHOUT_LOGIC:
                self._skip(element)
            else:
                formulas.append(self._formula(element))
        if len(formulas) != 1:
            raise self.source.error(f"a <rule> needs exactly one formula, but this has {len(formulas)}", line)
        return Constraint(formulas[0], line, None, description, tags)

    def _formula(self, top: Element) -> Expression:
        # Backwards through the document, an operator finds its operands on the stack, the first on top.
        elements = list(top.iter())
        stack: list[Expression] = []
        features, negations = self.features, self._negations
        for element in reversed(elements):
            tag, count = element.tag, len(element)
            if tag == "var" and not count:
                stack.append((features.get(element.text or "") or self._trimmed(element)).name)
            elif tag == "not" and count == 1 and isinstance(name := stack[-1], str):
                stack[-1] = negations.get(name) or negations.setdefault(name, Operation("not", (name,)))
            elif tag in OPERATORS and _ARITY.get(tag, count) == count:
                if not count and (element.text or "").strip():
                    raise self.source.error(f"<{tag}> holds text, where names belong in <var>", self._line(element))
                operands = stack[: -count - 1 : -1]
                stack[len(stack) - count :] = (Operation(OPERATORS[tag], operands),)
            elif tag == "var":
                raise self.source.error("<var> may only hold a feature name", self._line(element))
            elif tag in OPERATORS:
                needed = "one operand" if _ARITY[tag] == 1 else "two operands"
                raise self.source.error(f"<{tag}> needs {needed}, but has {count}", self._line(element))
            else:
                raise self.source.error(f"unknown operator <{tag}> in a constraint", self._line(element))
        if len(elements) > limits.DEPTH and depth(stack[0]) > limits.DEPTH:
            raise self.source.error(limits.too_deep("the constraint"), self._line(top))
        return stack[0]

    def _trimmed(self, var: Element) -> Feature:
        name = (var.text or "").strip()
        if name not in self.features:
            raise self.source.error(f"the constraint names an unknown feature, {quoted(name)}", self._line(var))
        return self.features[name]

    def _text(self, element: Element) -> str:
        """A description without the indentation that FeatureIDE puts before each of its lines."""
        self._refuse_logic_within(element)
        return "\n".join(line.strip() for line in "".join(map(str, element.itertext())).strip().split("\n"))

    def _skip(self, element: Element) -> None:
        self._refuse_logic_within(element)
        if element.tag not in _WITHOUT_LOGIC:
            self._warn(f"the unknown element <{element.tag}> is ignored", self._line(element))
        elif element.tag != "comments" or len(element):
            self.skipped.add(_WITHOUT_LOGIC[element.tag])

    def _refuse_logic_within(self, element: Element) -> None:
        if element.tag == "colorSchemes":  # It lists the coloured features.
            return
        for inner in element.iter(*_FEATURE_TAGS, "rule", "var"):
            cause = f"<{inner.tag}> is out of place" + ("" if inner is element else f" within <{element.tag}>")
            raise self.source.error(f"{cause}, and skipping it would change the model", self._line(inner))

    def _warn(self, cause: str, line: int | None) -> None:
        if cause not in self._warned and len(self._warned) < 20:
            self._warned.add(cause)
            self.source.warn(cause, line)
