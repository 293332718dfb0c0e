"""The comparisons within a UVL constraint, such as `sum(price) + 2 * Grill.price <= 40`."""

import re
from collections.abc import Callable
from decimal import Decimal

from sammy_fide.formats.models.uvl_lexer import Line
from sammy_fide.formats.place import quoted
from sammy_fide.model.terms import NEGATIVE, RELATIONS, Aggregate, Attribute, Comparison, Text, Token

OPERATORS = ("+", "-", "*", "/")
_NUMBER = re.compile(r"-?([0-9]+(\.[0-9]+)?|\.[0-9]+)([eE][-+]?[0-9]{1,3})?")
_ENDS_OF_A_COMPARISON = frozenset(("", "&", "|", "=>", "<=>", ",", ")", "]", "}"))
_WORD_OPERATORS = ("requires", "excludes")


def as_number(token: str) -> Decimal | None:
    return Decimal(token) if len(token) < 1000 and _NUMBER.fullmatch(token) else None


def starts_comparison(line: Line) -> bool:
    """Whether a relation comes before the operand ends. So `(A.x + 1) > 2` is one, and `(A.x > 2)` only holds one."""
    position, before = line.position, ""
    while (token := line.peek(position - line.position)) not in _ENDS_OF_A_COMPARISON:
        if token in RELATIONS:
            return True
        if token in _WORD_OPERATORS and before not in ("", ".", *OPERATORS):
            break
        position, before = (line.closing(position) if token == "(" else position) + 1, token
    return False


class TermParser:
    """`path` takes a dotted name off a line, and `decode` gives the text that stands between quotes."""

    def __init__(self, path: Callable[[Line, str], list[str]], decode: Callable[[str], str]) -> None:
        self._path, self._decode = path, decode

    def comparison(self, line: Line) -> Comparison:
        tokens: list[Token] = []
        self._term(line, tokens)
        if line.peek() not in RELATIONS:
            raise line.unexpected(f"an arithmetic operator or one of {' '.join(RELATIONS)}")
        tokens.append(line.take())
        self._term(line, tokens)
        if line.peek() in RELATIONS:
            raise line.error('comparisons cannot be chained: join two with "&"')
        return Comparison(tokens)

    def _term(self, line: Line, tokens: list[Token]) -> None:
        opened = 0
        while True:
            while line.peek() in ("(", "-"):
                opened += line.peek() == "("
                tokens.append("(" if line.take() == "(" else NEGATIVE)
            tokens.append(self._operand(line))
            while opened and line.skip(")"):
                tokens.append(")")
                opened -= 1
            if line.peek() in OPERATORS:
                tokens.append(line.take())
            elif line.peek().startswith("-"):  # In `x-1`, the lexer has taken the minus for the number's sign.
                tokens.append("-")
                line.tokens[line.position] = line.peek()[1:]
            elif opened:
                raise line.unexpected('an arithmetic operator or ")"')
            else:
                return

    def _operand(self, line: Line) -> Token:
        token = line.peek()
        if (number := as_number(token)) is not None:
            line.take()
            return number
        if token.startswith("'"):
            return Text(self._decode(line.take()[1:-1]))
        if line.peek(1) != "(":
            return self._attribute(line, "")
        if token not in ("sum", "avg", "len", "floor", "ceil"):
            raise line.error(f"unknown function {quoted(token)}: UVL has sum, avg, len, floor and ceil")
        line.position += 2
        operand = self._aggregate(line, token) if token in ("sum", "avg") else self._attribute(line, token)
        line.expect(")", '")", since a function takes only names')
        return operand

    def _attribute(self, line: Line, function: str) -> Attribute:
        *feature, key = self._path(line, "a number, a text, a function or Feature.attribute")
        return Attribute(".".join(feature), key, function) if feature else Attribute(key, "", function)

    def _aggregate(self, line: Line, function: str) -> Aggregate:
        key = ".".join(self._path(line, "an attribute name"))
        return Aggregate(function, key, ".".join(self._path(line, "a feature name")) if line.skip(",") else "")
