"""XML as all our formats use it: no entities, no network, and errors with a line."""

import re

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


def root_tag(text: str) -> str | None:
    """The name of the root element, found without parsing the rest."""
    found = _ROOT_TAG.match(text)
    return found[1] if found else None


def parse_xml(source: Source, keep_comments: bool = False) -> Element:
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


def line_of(element: Element) -> int | None:
    line: int | None = element.sourceline  # type: ignore[assignment]
    return line
