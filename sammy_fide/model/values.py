"""Checks of the plain values from which a caller builds a formula or a sample."""

from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from typing import Any, TypeGuard

from sammy_fide.model.errors import InputError
from sammy_fide.model.text import described

_TRUTHS: dict[object, int] = {True: 1, False: 0, "1": 1, "0": 0, None: -1}  # 1 and 1.0 are equal to True


def checked_names(argument: str, given: object) -> list[str]:
    """Feature names, each once."""
    if isinstance(given, bytes) or not is_iterable(given):
        raise InputError(f"{argument} must be a list of names, not {described(given)}")
    names = list(given)
    for name in names:
        if not is_text(name) or not name:
            raise InputError(f"{argument} must be names, not {described(name)}")
    if len(set(names)) < len(names):
        raise InputError(f"{argument} hold {Counter(names).most_common(1)[0][0]!r} twice")
    return list(map(str, names))


def is_iterable(value: Any) -> TypeGuard[Iterable[Any]]:
    """An array without dimensions passes for an `Iterable`, and is none."""
    return isinstance(value, Iterable) and getattr(value, "ndim", 1) != 0


def is_text(value: object) -> bool:
    """Whether it is a string that a file can hold."""
    if not isinstance(value, str):
        return False
    with suppress(UnicodeEncodeError):
        return value.isascii() or bool(value.encode())
    return False


def truth_of(cell: object, feature: str, owner: str) -> int:
    """1 for selected, 0 for deselected, and -1 for undecided, which is None or NaN."""
    with suppress(KeyError, TypeError):
        return _TRUTHS[cell]
    if isinstance(cell, float) and cell != cell:
        return -1
    raise InputError(f"in {owner}, {feature!r} must be True, False or None, not {described(cell)}")
