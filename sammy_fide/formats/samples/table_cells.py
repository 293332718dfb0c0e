"""What the cells of a table can say."""

from collections.abc import Mapping, Sequence
from functools import lru_cache

from sammy_fide.formats.samples.rows import Spelling

# Each cell becomes one byte. What ZERO, MARK and EMPTY mean depends on the other cells of the table.
PLUS, MINUS, ZERO, ONE, MARK, EMPTY, UNDECIDED = b"+-01x ?"
CHOSEN, NOT_CHOSEN = b"CN"  # in a choice column; they say nothing of how the other cells are written
UNREADABLE = 0

_YES = ("+", "'+", "+1", "true", "yes", "y", "on", "enabled", "selected", "wahr", "ja")
_NO = ("-", "'-", "-1", "false", "no", "n", "off", "disabled", "unselected", "deselected", "falsch", "nein")
_CODES = {
    **dict.fromkeys(_YES, PLUS),
    **dict.fromkeys((*_NO, "\u2212", "\u2013"), MINUS),
    **dict.fromkeys(("0", "0.0"), ZERO),
    **dict.fromkeys(("1", "1.0"), ONE),
    **dict.fromkeys(("x", "\u00d7", "\u2713", "\u2714"), MARK),
    **dict.fromkeys(("?", "*", "undefined", "undecided"), UNDECIDED),
    "": EMPTY,
}
CHANGE, FATES = "Change", ("unchanged", "changed", "new", "retired")
"""The column that an update adds to a plan, and its words."""
_NO_MEMBER = ("none", "n/a", "na")


@lru_cache(1024)  # a table has millions of cells, and few texts
def code_of(cell: str) -> int:
    return _CODES.get(cell.strip().lower(), UNREADABLE)


class ChoiceColumn:
    """A column for a feature above an alternative whose members have no columns. A cell may name the chosen member."""

    def __init__(self, groups: Sequence[Sequence[str]]) -> None:
        self._group_of: Mapping[str, Sequence[str]] = {name: group for group in groups for name in group}
        self._spelling = Spelling(self._group_of)
        self.members = list(self._group_of)
        self.is_used = False
        """Whether a cell has named a member. If none does, this is a column like any other."""

    def read(self, cell: str) -> tuple[int, bytes]:
        """The code of the feature itself, and those of its members."""
        chosen = self._spelling.in_any_case(cell)
        if chosen in self._group_of:
            self.is_used = True
            codes = dict.fromkeys(self._group_of[chosen], NOT_CHOSEN) | {chosen: CHOSEN}
            return CHOSEN, bytes(codes.get(name, UNDECIDED) for name in self.members)
        code = NOT_CHOSEN if cell.strip().lower() in _NO_MEMBER else code_of(cell)
        # Whatever deselects the feature deselects its members, and whatever selects it leaves them open.
        return code, bytes([UNDECIDED if code in (PLUS, ONE, MARK) else code]) * len(self.members)
