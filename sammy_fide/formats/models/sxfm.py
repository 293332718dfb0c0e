"""SXFM, the format of the SPLOT repository: an indented tree and clauses over ids, as text within XML."""

import re
from collections.abc import Iterator

from sammy_fide.formats import limits
from sammy_fide.formats.source import Source, listed, quoted
from sammy_fide.formats.xml_document import Element, line_of, parse_xml
from sammy_fide.model.expression import Expression, Operation, negation
from sammy_fide.model.feature_model import Constraint, Feature, FeatureModel, Group

_NODE = re.compile(r":(?:([rmog])(?=[\s(\[]|\Z)|(?=\s))(.*)", re.DOTALL)
_BOUNDS = re.compile(r"\[\s*([0-9]{1,9})\s*,\s*([0-9]{1,9}|\*|-1)\s*\]\Z")
_ID = re.compile(r'\((\s*+"[^"]*+"\s*+|[^()]*+)\)\Z')
_OR = re.compile(r'(?<![^\s~])"[^"]*+"(?!\S)|\s(or|OR)\s')  # The first half steps over a quoted id.


def read_sxfm(source: Source) -> FeatureModel:
    document = parse_xml(source, keep_comments=True)
    reader = _Reader(source)
    for section in document.iterchildren("*"):
        if section.tag not in ("meta", "feature_tree", "constraints"):
            raise source.error(f"unknown element <{section.tag}> in an SXFM model", line_of(section))
    for text, number in _lines(source, document, "feature_tree"):
        reader.add_node(text, number)
    if reader.root is None:
        raise source.error("the model has no features: <feature_tree> is missing or empty", line_of(document))
    reader.leave(0)
    model = FeatureModel(reader.root)
    _make_names_unique(source, model.features())
    model.constraints = [reader.clause(text, number) for text, number in _lines(source, document, "constraints")]
    for feature in model.features():
        if len(feature.groups) > 1 and any(group.kind not in ("mandatory", "optional") for group in feature.groups):
            model.split.append(feature.name)
    if document.find("meta/data") is not None:
        model.skipped.add("SXFM's meta data")
    return model


def _lines(source: Source, document: Element, tag: str) -> Iterator[tuple[str, int]]:
    for section in document.iterchildren(tag):
        for inner in section.iterchildren("*"):
            raise source.error(f"<{tag}> may only hold text, not <{inner.tag}>", line_of(inner))
        parts = ("\n" * (comment.text or "").count("\n") + (comment.tail or "") for comment in section)
        for number, text in enumerate(((section.text or "") + "".join(parts)).split("\n"), line_of(section) or 1):
            if text.strip():
                yield text.rstrip(), number


class _Reader:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.root: Feature | None = None
        self._by_id: dict[str, list[Feature]] = {}
        self._ancestors: list[tuple[int, Feature | Group, int]] = []

    def leave(self, indent: int) -> int | None:
        """Close what is indented this far or further, and return the indentation of the last one closed."""
        closed = None
        while self._ancestors and self._ancestors[-1][0] >= indent:
            closed, node, _ = self._ancestors.pop()
            if isinstance(node, Group):
                if not node.features:
                    raise self.source.error("the group has no members indented below it", node.line)
                if node.bounds == (1, 1) and node.upper == 1:
                    node.kind = "alternative"
                elif node.bounds == (1, len(node.features)):
                    node.kind = "or"
        return closed

    def add_node(self, text: str, number: int) -> None:
        body = text.lstrip()
        indent = len(text[: -len(body)].expandtabs(8))
        if not (found := _NODE.fullmatch(body)):
            raise self.source.error(f'expected ":r", ":m", ":o", ":g" or ":" and a name, not {quoted(body)}', number)
        if self.leave(indent) not in (None, indent):
            raise self.source.error("the indentation matches no line above", number)
        kind, rest = found[1], found[2].strip()
        _, parent, level = self._ancestors[-1] if self._ancestors else (0, None, -1)
        node: Feature | Group
        if kind == "r" and self.root is None:
            node = self.root = self._feature(rest, number)
        elif parent is None or kind == "r":
            raise self.source.error('a model has exactly one root ":r", with all else indented below it', number)
        elif isinstance(parent, Group) != (kind is None):
            raise self.source.error('a group ":g" holds only members ":", and they stand nowhere else', number)
        elif isinstance(parent, Group):
            parent.features.append(node := self._feature(rest, number))
        elif kind == "g":
            parent.groups.append(node := self._group(rest, number))
        else:
            parent.add(node := self._feature(rest, number), "mandatory" if kind == "m" else "optional")
        level += isinstance(node, Feature)
        if level > limits.DEPTH:
            raise self.source.error(limits.too_deep("the feature tree"), number)
        self._ancestors.append((indent, node, level))

    def _feature(self, text: str, number: int) -> Feature:
        given = _ID.search(text)
        name = _unquoted(text[: given.start()] if given else text)
        key = (_unquoted(given[1]) if given else "") or name
        if not key:
            raise self.source.error("the feature has no name", number)
        if len(self._by_id) == limits.VARIABLES:
            raise self.source.error(limits.too_many(limits.VARIABLES + 1, "features"), number)
        feature = Feature(name or key, line=number)
        self._by_id.setdefault(key, []).append(feature)
        return feature

    def _group(self, text: str, number: int) -> Group:
        if not (bounds := _BOUNDS.search(text)):
            raise self.source.error("a group needs bounds such as [1,1] or [1,*]", number)
        lower, upper = int(bounds[1]), None if bounds[2] in ("*", "-1") else int(bounds[2])
        if upper is not None and upper < lower:
            raise self.source.error(f"the group's bounds [{lower},{upper}] are reversed", number)
        return Group("cardinality", [], lower, upper, number)

    def clause(self, text: str, number: int) -> Constraint:
        _, colon, body = text.partition(":")
        if not colon:
            raise self.source.error(f'expected a clause such as "c1: ~a or b", not {quoted(text.strip())}', number)
        literals: list[Expression] = []
        for word in map(str.strip, _split_at_or(body)):
            key = _unquoted(word.removeprefix("~"))
            features = self._by_id.get(key)
            if not features:
                raise self.source.error(f"the constraint names an unknown id, {quoted(key)}", number)
            if len(features) > 1:
                both = f"lines {features[0].line} and {features[1].line}"
                raise self.source.error(f"the id {quoted(key)} is ambiguous: it is used on {both}", number)
            literals.append(negation(features[0].name) if word.startswith("~") else features[0].name)
        return Constraint(literals[0] if len(literals) == 1 else Operation("or", literals), number)


def _unquoted(text: str) -> str:
    """flamapy puts double quotes around a name or id that is not a single word."""
    text = text.strip()
    return text[1:-1] if text.count('"') == 2 and text[0] == text[-1] == '"' else text


def _split_at_or(clause: str) -> Iterator[str]:
    start = 0
    for found in _OR.finditer(clause):
        if found[1]:
            yield clause[start : found.start()]
            start = found.end()
    yield clause[start:]


def _make_names_unique(source: Source, features: list[Feature]) -> None:
    """SXFM tells features apart by id. The second `Name` becomes `Name_1`, and so on, as in FeatureIDE."""
    taken = {feature.name for feature in features}
    suffixes: dict[str, int] = {}
    renamed = []
    for feature in features:
        name = feature.name
        if name not in suffixes:
            suffixes[name] = 0
            continue
        while feature.name in taken:
            suffixes[name] += 1
            feature.name = f"{name}_{suffixes[name]}"
        taken.add(feature.name)
        renamed.append(feature.name)
    if renamed:
        source.warn(f"features that repeat a name get a number: {listed(renamed)}")
