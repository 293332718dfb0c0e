"""Regular expressions that every supported Python runs alike."""

import ast
import re
from pathlib import Path

import sammy_fide
from tests.external import ROOT

# Python 3.11.0 to 3.11.4, which includes Debian 12's, match a possessive repeat of a group wrongly (CPython's
# gh-106052). An atomic group around a plain repeat means the same, and a possessive repeat of one character is sound.
POSSESSIVE_GROUP = re.compile(r"(?<!\\)(?:\\\\)*\)(?:[*+?]|\{[0-9,]+\})\+")


def possessive_groups(code):
    texts = (node for node in ast.walk(ast.parse(code)) if isinstance(node, ast.Constant))
    for node in texts:
        text = node.value.decode("latin-1") if isinstance(node.value, bytes) else node.value
        if isinstance(text, str) and POSSESSIVE_GROUP.search(text):
            yield node.lineno


def test_the_search_tells_groups_from_characters():
    unsound = ['"(?:ab)*+"', 'rb"(a)?+"', 'f"{x}(a|b)++"', '"(?:ab){2,}+"', r'r"(a\\)*+"']
    sound = ['"(?>(?:ab)*)"', '"[ab]*+"', r'r"\)*+"', '"(a)+?"']
    assert sorted(possessive_groups("\n".join(unsound + sound))) == [1, 2, 3, 4, 5]


def test_no_source_repeats_a_group_possessively():
    files = [file for folder in (Path(sammy_fide.__file__).parent, ROOT / "release") for file in folder.rglob("*.py")]
    files += [*ROOT.glob("*.py"), *ROOT.glob("java-bridge/*.py")]
    assert len(files) > 100
    assert [f"{file}:{line}" for file in files for line in possessive_groups(file.read_bytes())] == []
