"""Keeping text from running as a formula, whichever separator a spreadsheet splits a table at.

An apostrophe goes wherever a cell could start with `=`, `+`, `-` or `@`. Text that looks as if it had got an apostrophe
already gets one too, so that taking one away again restores every text.
"""

import re

_START = re.compile(r"'*+(?:\s*+[-+=@]|[\t\r])")
_WITHIN = r"""(?=(?>(?:['"]|[^\S\t\r\n])*)[-+=@])"""


def guarded(cell: str, separator: str) -> str:
    """The cell for a table with this separator. Quotes protect it only from that one, not from the others."""
    cell = re.sub(_after_others(separator) + _WITHIN, "'", cell)
    return "'" + cell if _START.match(cell) else cell


def unguarded(cell: str, separator: str) -> str:
    if "'" not in cell:
        return cell
    cell = cell[1:] if cell.startswith("'") and _START.match(cell) else cell
    return re.sub(_after_others(separator) + "'" + _WITHIN, "", cell)


def _after_others(separator: str) -> str:
    return rf"(?<=[{',;'.replace(separator, '')}\t\r\n])"
