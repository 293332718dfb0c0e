"""Rules in words, for messages. A model has up to a million and a message shows a few, so they are worded on demand."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, overload

from sammy_fide.model.formula import Rule

LONGEST_TEXT = 200

Description = tuple[str, str | None, int | None]
"""A rule's wording, file and line."""


class LazyRules(Sequence[Rule]):
    """Rule `i` starts at clause `starts[i]` and `describe(i)` gives its other fields."""

    def __init__(self, starts: Sequence[int], describe: Callable[[int], Description]) -> None:
        self._starts, self._describe = starts, describe

    def __len__(self) -> int:
        return len(self._starts)

    @overload
    def __getitem__(self, index: int) -> Rule: ...
    @overload
    def __getitem__(self, index: slice) -> list[Rule]: ...
    def __getitem__(self, index: int | slice) -> Rule | list[Rule]:
        if isinstance(index, slice):
            return [self[i] for i in range(len(self))[index]]
        return Rule(self._starts[index], *self._describe(range(len(self))[index]))

    def __reduce__(self) -> tuple[Any, ...]:
        return tuple, (list(self),)


def first_clauses(rules: Sequence[Rule]) -> Sequence[int]:
    """Where each rule starts, without wording any."""
    return rules._starts if isinstance(rules, LazyRules) else [rule.first_clause for rule in rules]


def with_more(rules: Sequence[Rule], more: Sequence[Rule]) -> LazyRules:
    """The rules and then some more, without wording any."""
    count, starts = len(rules), [*first_clauses(rules), *first_clauses(more)]
    return LazyRules(starts, lambda index: (rules[index] if index < count else more[index - count])[1:])


def worded(pieces: Iterable[str]) -> str:
    """The pieces joined. A long rule is cut short, and its later pieces are never asked for."""
    text = ""
    for piece in pieces:
        if len(text := text + piece) > LONGEST_TEXT:
            return text[:LONGEST_TEXT] + " ..."
    return text
