"""Looks into the files of a runtime."""

import re
from fnmatch import fnmatchcase

MAGIC_NUMBERS = (b"\x7fELF", b"MZ\x90", b"MZx", b"\xcf\xfa\xed\xfe", b"\xca\xfe\xba\xbe")  # Linux, Windows, macOS

# Its name, which python-sat's bindings and its own messages hold, and the prefix of its functions.
LINGELING = re.compile(rb"[Ll]ingeling|LINGELING|lgl(?:init|add|sat|deref|release)")


def is_binary(content):
    return content.startswith(MAGIC_NUMBERS)


def short_name(name):
    """A file's path in a runtime, as the patterns of parts.toml have it."""
    return re.sub(r"^lib/site-packages/", "site/", re.sub(r"^lib/python[\d.]+/", "lib/", name))


def holds(part, name):
    return any(fnmatchcase(name, pattern) for pattern in part.files)
