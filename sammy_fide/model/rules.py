"""Rules in words, for messages. A model has up to a million and a message shows a few, so they are worded on demand."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, overload

from sammy_fide.model.formula import Rule

LONGEST_TEXT = 200


class LazyRules(Sequence[Rule]):
    """Rule `i` starts at clause `starts[i]` and reads `describe(i)`."""

    def __init__(self, starts: Sequence[int], describe: Callable[[int], str]) -> None:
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
        return Rule(self._starts[index], self._describe(range(len(self))[index]))

    def __reduce__(self) -> tuple[Any, ...]:
        return tuple, (list(self),)


def with_more(rules: Sequence[Rule], more: Sequence[Rule]) -> LazyRules:
    """The rules and then some more, without wording any."""
    starts = rules._starts if isinstance(rules, LazyRules) else [rule.first_clause for rule in rules]
    count = len(rules)
    starts = [*starts, *(rule.first_clause for rule in more)]
    return LazyRules(starts, lambda index: (rules[index] if index < count else more[index - count]).text)


def printable(text: str) -> str:
    """The text with line breaks, escape codes and other invisible characters spelt out."""
    return text if text.isprintable() else "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def shown(name: str) -> str:
    """A name within a rule: bare if it is one word, otherwise in quotes."""
    return name if name.isidentifier() else f'"{name}"'


def rule_text(pieces: Iterable[str], line: int | None, file: str | None = None) -> str:
    """The pieces joined, cut short and led by their place."""
    text = ""
    for piece in pieces:
        text += piece
        if len(text) > LONGEST_TEXT:
            text = text[:LONGEST_TEXT] + " ..."
            break
    place = "" if line is None else f"{file}, line {line}: " if file else f"line {line}: "
    return printable(place + text)
