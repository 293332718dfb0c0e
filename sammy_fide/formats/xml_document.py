"""XML as all our formats use it: no entities, no network, and errors with a line."""

import re
from collections.abc import Iterator

from lxml import etree

from sammy_fide.formats import limits
from sammy_fide.formats.source import Source

Element = etree._Element

CONFIGURATION_TAGS = ("configuration", "extendedConfiguration")

UNWRITABLE = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
"""Characters that XML cannot hold, not even escaped."""

_DECLARATION = re.compile(r"\s*<\?xml\s[^>]*\?>")
_PROLOG = r"(?>(?:\s+|<!--.*?-->|<\?.*?\?>|<!DOCTYPE\s+[\w:.-]+\s*>)*)"
_ROOT_TAG = re.compile(_PROLOG + r"<(?:[\w.-]+:)?(!DOCTYPE|[\w.-]+)", re.DOTALL)
_LAST_EXACT_LINE = 65_534  # libxml2 keeps an element's line in 16 bits, and guesses from its neighbours beyond that
_MOST_SEARCHES = 32  # of a long document, each for one tag
_NO_ELEMENT = r"!--.*?-->|!\[CDATA\[.*?\]\]>|\?.*?\?>"


def root_tag(text: str) -> str | None:
    """The name of the root element, found without parsing the rest."""
    found = _ROOT_TAG.match(text)
    return found[1] if found else None


class XmlDocument:
    """A parsed file, which knows the line of each element."""

    def __init__(self, source: Source, keep_comments: bool = False) -> None:
        self.root = _parse(source, keep_comments)
        self._text = source.text
        self._is_long = source.text.count("\n") >= _LAST_EXACT_LINE
        self._lines: dict[str, dict[Element, int]] = {}

    def line_of(self, element: Element) -> int | None:
        """In a long document, the nth element with a tag is matched to the nth such start tag in the text."""
        if not self._is_long:
            line: int | None = element.sourceline  # type: ignore[assignment]
            return line
        tag = element.tag
        if tag not in self._lines and len(self._lines) < _MOST_SEARCHES:
            elements, lines = list(self.root.iter(tag)), list(self._lines_with(tag))
            self._lines[tag] = dict(zip(elements, lines, strict=True)) if len(elements) == len(lines) else {}
        return self._lines.get(tag, {}).get(element)

    def _lines_with(self, tag: str) -> Iterator[int]:
        prefix = r"(?:[\w.-]++:)?" if self.root.nsmap else ""
        line, position = 1, 0
        for found in re.finditer(rf"<(?:({prefix}{re.escape(tag)})[\s/>]|{_NO_ELEMENT})", self._text, re.DOTALL):
            if found[1]:
                line, position = line + self._text.count("\n", position, found.start()), found.start()
                yield line


def _parse(source: Source, keep_comments: bool) -> Element:
    text = source.text
    if (found := _ROOT_TAG.match(text)) and found[1] == "!DOCTYPE":
        line = text.count("\n", 0, found.end()) + 1
        raise source.error("a DOCTYPE with entities or an external part is not read: remove it", line)
    if declaration := _DECLARATION.match(text):  # The text is decoded already.
        text = "\n" * declaration[0].count("\n") + text[declaration.end() :]
    parser = etree.XMLParser(
        encoding="utf-8",
        resolve_entities=False,
        no_network=True,
        huge_tree=True,
        remove_comments=not keep_comments,
        remove_pis=True,
        collect_ids=False,
    )
    try:
        root = etree.fromstring(text.encode(), parser)
    except etree.XMLSyntaxError as fault:
        cause = re.sub(r"\s*, line \d+, column \d+$", "", str(fault.msg)).strip()
        if "Excessive depth" in cause:
            raise source.error(limits.too_deep("the XML"), fault.lineno) from None
        hint = "" if text.rstrip().endswith(f"</{root_tag(text)}>") else "; is the file cut off?"
        raise source.error(f"malformed XML: {cause}{hint}", fault.lineno) from None
    if root.tag.startswith("{"):
        namespace = root.tag[: root.tag.rindex("}") + 1]
        for element in list(root.iter(namespace + "*")):
            element.tag = element.tag.removeprefix(namespace)
    return root
