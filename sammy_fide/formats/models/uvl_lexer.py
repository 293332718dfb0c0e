"""UVL text as logical lines of tokens. A token is its own text, so its first character tells its kind."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from sammy_fide.formats.place import quoted
from sammy_fide.formats.source import Source
from sammy_fide.model.errors import InputError
from sammy_fide.model.terms import RELATIONS

# Wider than the grammar's names, by a leading underscore and the letters of every script.
_TOKEN = re.compile(
    r"""[^\S\n]*+(
      [^\W0-9](?>(?:[\w\#§%?\\';]++|[^\0-\xbf\s\u2000-\u2bff])*)
    | \n[^\S\n]*+
    | "[^"\n]*+"
    | '[^'\n]*+'
    | -?(?>[0-9]++(?:\.[0-9]++)?|\.[0-9]++)(?>(?:[eE][-+]?[0-9]{1,3}\b)?)\w*+
    | //[^\n]*+
    | /\*(?:.*?\*/|.*+)
    | <=> | => | [=!<>]= | \.\. | .
    )""",
    re.VERBOSE | re.DOTALL,
)
_CLOSING = {"(": ")", "[": "]", "{": "}"}
_RELATIONS = frozenset(RELATIONS)
_SPECIAL = frozenset("\n/()[]{}\"'")


@dataclass(slots=True)
class Line:
    """Tokens that are read from front to back. Within brackets a line goes on past line breaks."""

    source: Source
    number: int
    indent: int
    tokens: list[str]
    compares: bool  # whether a token is a relation such as <=
    position: int = 0
    _closings: dict[int, int] | None = None

    def peek(self, ahead: int = 0) -> str:
        """A coming token, or the empty string past the end."""
        index = self.position + ahead
        return self.tokens[index] if index < len(self.tokens) else ""

    def take(self) -> str:
        token = self.peek()
        self.position += 1
        return token

    def skip(self, token: str) -> bool:
        found = self.peek() == token
        self.position += found
        return found

    def closing(self, position: int) -> int:
        """Where the round bracket that opens at this position closes."""
        if self._closings is None:
            self._closings, opened = {}, []
            for index, token in enumerate(self.tokens):
                if token == "(":
                    opened.append(index)
                elif token == ")":
                    self._closings[opened.pop()] = index
        return self._closings[position]

    def expect(self, token: str, what: str = "") -> None:
        if not self.skip(token):
            raise self.unexpected(what or (quoted(token) if token else "the end of the line"))

    def unexpected(self, what: str) -> InputError:
        found = quoted(self.peek().strip('"') or '""') if self.peek() else "the end of the line"
        return self.error(f"expected {what}, but found {found}")

    def error(self, cause: str) -> InputError:
        return self.source.error(cause, self.number)


def logical_lines(source: Source) -> Iterator[Line]:
    """The lines that hold more than comments. A tab indents to the next multiple of eight, as in the grammar."""
    tokens: list[str] = []
    brackets: list[tuple[str, int]] = []
    number = start = indent = 0
    for found in _TOKEN.finditer(f"\n{source.text.rstrip()}\n"):
        token = found[1]
        if token[0] in _SPECIAL:
            if token[0] == "\n":
                number += 1
                if not brackets:
                    if tokens:
                        yield Line(source, start, indent, tokens, not _RELATIONS.isdisjoint(tokens))
                        tokens = []
                    indent = len(token[1:].expandtabs(8))
                continue
            if token.startswith(("//", "/*")):
                if token[1] == "*" and not token[2:].endswith("*/"):
                    raise source.error('a comment that opens with "/*" is never closed', number)
                number += token.count("\n")
                continue
            if token in _CLOSING:
                brackets.append((token, number))
            elif token in ")]}" and (not brackets or _CLOSING[brackets.pop()[0]] != token):
                raise source.error(f'"{token}" closes no matching bracket', number)
            elif token in ('"', "'"):
                raise source.error(f"the quotation mark {token} is not closed on its line", number)
        if not tokens:
            start = number
        tokens.append(token)
    if brackets:
        raise source.error(f'the bracket "{brackets[-1][0]}" is never closed', brackets[-1][1])


def is_word(token: str) -> bool:
    return token[:1] == "_" or (token[:1].isalnum() and token[0] not in "0123456789")
