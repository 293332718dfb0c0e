"""Kclause turns Kconfig trees into DIMACS, with each option's type after its name: `c 7 CONFIG_HZ nonbool 250`."""

import re
from collections.abc import Collection

_TYPED_NAME = re.compile(r"(\w++)[ \t]++(?:(bool)|choice_bool|hidden_bool|(?:ghost_bool|nonbool)(?:[ \t].*)?)")


def have_types(names: Collection[str]) -> bool:
    """Whether these are the names of a file by Kclause. Among other names, one that ends in " bool" proves nothing."""
    typed = [found for name in names if "bool" in name and (found := _TYPED_NAME.fullmatch(name))]
    return len(typed) == len(names) > 1 or any(not found[2] or found[1].startswith("CONFIG_") for found in typed)


def without_type(name: str) -> str:
    found = _TYPED_NAME.fullmatch(name)
    return found[1] if found else name
