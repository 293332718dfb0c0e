"""Reversible stand-ins for characters that UVL or DIMACS forbid: `a.b` is written `a%2Eb`.

Only a file that carries the marker in a comment is decoded, so a `%` in anyone else's file stays what it is.
"""

import re
from urllib.parse import unquote

from sammy_fide.formats.source import Source

MARKER = "sammy-fide format 1: percent-encoded"
CONTROLS = "\0-\x1f\x7f-\x9f\u2028\u2029\ufeff"

_ANY_MARKER = re.compile(r"^[ \t]*(?:c|//)[ \t]+sammy-fide format ([0-9]+): percent-encoded[ \t]*$", re.MULTILINE)


class Escaper:
    """Encodes the texts of one file. A writer tries without `active` first, and starts again if it was `needed`."""

    def __init__(self, active: bool) -> None:
        self.active, self.needed = active, False

    def __call__(self, text: str, forbidden: str) -> str:
        """`forbidden` is a regular expression for what must not stand as it is."""
        if not self.active:
            self.needed = self.needed or re.search(forbidden, text) is not None
            return text
        return re.sub(f"%(?=[0-9A-Fa-f]{{2}})|{forbidden}", _encoded, text)


def _encoded(found: re.Match[str]) -> str:
    return "".join(f"%{byte:02X}" for byte in found[0].encode())


def is_escaped(source: Source) -> bool:
    found = _ANY_MARKER.search(source.text) if "sammy-fide format" in source.text else None
    if found and found[1] != "1":
        raise source.error(f"the names are encoded in format {found[1][:9]}, which needs a newer sammy-fide")
    return found is not None


def unescaped(text: str) -> str:
    return unquote(text).replace("\0", "%00")
