"""SXFM, the format of the SPLOT repository: an indented tree and clauses over ids, as text within XML."""

import re
from collections.abc import Iterator
from contextlib import suppress

from sammy_fide.formats import limits
from sammy_fide.formats.place import listed, quoted
from sammy_fide.formats.source import Source
from sammy_fide.formats.xml_document import XmlDocument
from sammy_fide.model.errors import InputError
from sammy_fide.model.expression import Expression, Operation, negation
from sammy_fide.model.feature_model import Constraint, Feature, FeatureModel, Group

_NODE = re.compile(r":(?:([rmog])(?=[\s(\[]|\Z)|(?=\s))(.*)", re.DOTALL)
_BOUNDS = re.compile(r"\[\s*([0-9]{1,9})\s*,\s*([0-9]{1,9}|\*|-1)\s*\]\Z")
_ID = re.compile(r'\((\s*+"[^"]*+"\s*+|[^()]*+)\)\Z')
_AMPERSAND = re.compile(r"(<!\[CDATA\[.*?(?:\]\]>|\Z))|&(?!#?\w{1,20};)", re.DOTALL)
_MOST_PARTS = 8  # of an id that holds the word "or"
_OR = re.compile(r'(?<![^\s~])"[^"]*+"(?!\S)|\s(or|OR)\s')  # The first half steps over a quoted id.


def read_sxfm(source: Source) -> FeatureModel:
    document = _document(source)
    reader = _Reader(source)
    for section in document.root.iterchildren("*"):
        if section.tag not in ("meta", "feature_tree", "constraints"):
            raise source.error(f"unknown element <{section.tag}> in an SXFM model", document.line_of(section))
    for text, number in _lines(source, document, "feature_tree"):
        reader.add_node(text, number)
    if reader.root is None:
        raise source.error(
            "the model has no features: <feature_tree> is missing or empty", document.line_of(document.root)
        )
    reader.leave(0)
    model = FeatureModel(reader.root)
    _make_names_unique(source, model.features())
    model.constraints = [reader.clause(text, number) for text, number in _lines(source, document, "constraints")]
    if document.root.find("meta/data") is not None:
        model.skipped.add("SXFM's meta data")
    return model


def _document(source: Source) -> XmlDocument:
    """SPLOT writes what its users type without escaping it, so its files need not be well-formed XML.

    Such a file is read without the content of `<meta>`, which holds no logic, and with each bare `&` as itself.
    """
    with suppress(InputError):
        return XmlDocument(source, keep_comments=True)
    before, start, rest = source.text.partition("<meta>")
    meta, end, after = rest.rpartition("</meta>")
    if end and "<feature_tree" not in meta and "<constraints" not in meta:
        meta = "<data/>" + "\n" * meta.count("\n")
    text = _AMPERSAND.sub(lambda found: found[1] or "&amp;", before + start + meta + end + after)
    return XmlDocument(Source(source.file, text), keep_comments=True)


def _lines(source: Source, document: XmlDocument, tag: str) -> Iterator[tuple[str, int]]:
    for section in document.root.iterchildren(tag):
        for inner in section.iterchildren("*"):
            raise source.error(f"<{tag}> may only hold text, not <{inner.tag}>", document.line_of(inner))
        parts = ("\n" * (comment.text or "").count("\n") + (comment.tail or "") for comment in section)
        for number, text in enumerate(
            ((section.text or "") + "".join(parts)).split("\n"), document.line_of(section) or 1
        ):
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
        name, key = _name_and_id(text)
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
        for word in self._literals(body):
            key = _unquoted(word.removeprefix("~"))
            features = self._by_id.get(key)
            if not features:
                raise self.source.error(f"the constraint names an unknown id, {quoted(key)}", number)
            if len(features) > 1:
                both = f"lines {features[0].line} and {features[1].line}"
                raise self.source.error(f"the id {quoted(key)} is ambiguous: it is used on {both}", number)
            literals.append(negation(features[0].name) if word.startswith("~") else features[0].name)
        return Constraint(literals[0] if len(literals) == 1 else Operation("or", literals), number)

    def _literals(self, clause: str) -> Iterator[str]:
        """The clause split at each "or", except where only the text on both sides of it makes an id."""
        cuts = [found.span() for found in _OR.finditer(clause) if found[1]]
        starts, ends = [0, *(end for _, end in cuts)], [*(start for start, _ in cuts), len(clause)]
        part = 0
        while part < len(starts):
            words = (clause[starts[part] : end].strip() for end in ends[part : part + _MOST_PARTS])
            more = next((n for n, word in enumerate(words) if _unquoted(word.removeprefix("~")) in self._by_id), 0)
            yield clause[starts[part] : ends[part + more]].strip()
            part += more + 1


def _name_and_id(text: str) -> tuple[str, str]:
    """Older flamapy repeats the name as the id, with no quotes, whatever parentheses the name holds."""
    name = text[: (len(text) - 2) // 2].rstrip()
    if text.removeprefix(name).lstrip() == f"({name})":
        return _unquoted(name), _unquoted(name)
    given = _ID.search(text)
    name = _unquoted(text[: given.start()] if given else text)
    return name, (_unquoted(given[1]) if given else "") or name


def _unquoted(text: str) -> str:
    """flamapy puts double quotes around a name or id that is not a single word."""
    text = text.strip()
    return text[1:-1] if text.count('"') == 2 and text[0] == text[-1] == '"' else text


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
