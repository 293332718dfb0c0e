"""The parts of a UVL line: names, formulas and attributes. Whatever is not Boolean is refused here."""

import re
from collections.abc import Iterator
from decimal import Decimal

from sammy_fide.formats import limits
from sammy_fide.formats.models.escapes import unescaped
from sammy_fide.formats.models.uvl_lexer import Line, is_word
from sammy_fide.formats.source import quoted
from sammy_fide.model.errors import InputError
from sammy_fide.model.expression import Expression, Operation, Operator, depth
from sammy_fide.model.feature_model import Constraint, Value

DESCRIPTION = "featureDescription__"
"""The attribute in which FeatureIDE keeps a description, with `\\n` for a line break."""

# All are left-associative, and a higher number binds tighter.
_BINARY: dict[str, tuple[int, Operator]] = {"&": (4, "and"), "|": (3, "or"), "=>": (2, "implies"), "<=>": (1, "iff")}
_ARITHMETIC = frozenset(("==", "!=", "<", "<=", ">", ">=", "+", "-", "*", "/"))
_FUNCTIONS = frozenset(("sum", "avg", "len", "floor", "ceil"))
_NUMBER = re.compile(r"-?[0-9]+(\.[0-9]+)?([eE][-+]?[0-9]{1,3})?")


def not_boolean(line: Line, construct: str) -> InputError:
    return line.error(f"{construct} is non-Boolean UVL, and only Boolean models can be sampled")


class Syntax:
    """Parses the lines of one file, and collects the constraints that it meets, also within attributes."""

    def __init__(self, escaped: bool) -> None:
        self._escaped = escaped
        self.constraints: list[Constraint] = []

    def name(self, line: Line, what: str) -> str:
        token = line.peek()
        if token.startswith('"'):
            if token == '""':
                raise line.error("a name must not be empty")
            if "." in token:
                raise line.error(f"a quoted name must not hold a dot, as {quoted(token[1:-1])} does")
            token = token[1:-1]
        elif not is_word(token):
            if token[:1].isdigit():
                raise line.error(f"illegal name {quoted(token)}: a name that starts with a digit needs double quotes")
            raise line.unexpected(what)
        line.position += 1
        return unescaped(token) if self._escaped else token

    def path(self, line: Line, what: str) -> list[str]:
        """A name with the dotted aliases before it."""
        parts = [self.name(line, what)]
        while line.skip("."):
            parts.append(self.name(line, "a name after the dot"))
        return parts

    def constraint(self, line: Line) -> None:
        """Parse a formula by operator precedence, with stacks of our own so that it can be deep."""
        operands: list[Expression] = []
        pending: list[str] = []
        opened, start = 0, line.position

        def reduce(tightness: int) -> None:
            while pending and pending[-1] != "(" and (pending[-1] == "!" or _BINARY[pending[-1]][0] >= tightness):
                symbol, right = pending.pop(), operands.pop()
                if symbol == "!":
                    operands.append(Operation("not", (right,)))
                    continue
                operator, left = _BINARY[symbol][1], operands[-1]
                if isinstance(left, Operation) and left.operator == operator and isinstance(left.operands, list):
                    left.operands.append(right)
                else:
                    operands[-1] = Operation(operator, [left, right] if symbol in ("&", "|") else (left, right))

        while True:
            while (token := line.peek()) in ("!", "("):
                pending.append(line.take())
                opened += token == "("
            if token in _FUNCTIONS and line.peek(1) == "(":
                raise not_boolean(line, f'the arithmetic function "{token}"')
            if token[:1] not in ('"', "") and not is_word(token):
                self._refuse_arithmetic(line, line.tokens[line.position :])
            operands.append(".".join(self.path(line, "a feature name")))
            while opened and line.skip(")"):
                reduce(0)
                pending.pop()
                opened -= 1
            if (token := line.peek()) not in _BINARY:
                break
            reduce(_BINARY[token][0])
            pending.append(line.take())
        self._refuse_arithmetic(line, [token])
        if opened or token not in ("", ",", "]", "}"):
            raise line.unexpected('an operator ("&", "|", "=>" or "<=>")')
        reduce(0)
        if line.position - start > limits.DEPTH and depth(operands[0]) > limits.DEPTH:
            raise line.error(limits.too_deep("the constraint"))
        self.constraints.append(Constraint(operands[0], line.number))

    @staticmethod
    def _refuse_arithmetic(line: Line, tokens: list[str]) -> None:
        for token in tokens:
            if token in _ARITHMETIC:
                hint = " (a name with a hyphen needs double quotes)" if token == "-" else ""
                raise not_boolean(line, f'an arithmetic or string constraint with "{token}"{hint}')

    def attributes(self, line: Line, level: int = 0) -> dict[str, Value]:
        """Parse what follows an opening brace."""
        values: dict[str, Value] = {}
        for _ in self._items(line, "}", level):
            if line.skip("constraint"):
                self.constraint(line)
            elif line.skip("constraints"):
                line.expect("[")
                for _ in self._items(line, "]", level):
                    self.constraint(line)
            else:
                key = self.name(line, "an attribute name")
                value = None if line.peek() in (",", "}") else self._value(line, level + 1, key == DESCRIPTION)
                if values.setdefault(key, value) is not value and key == "abstract":
                    raise line.error('"abstract" is given twice, with different values')
                values[key] = value
        return values

    def _value(self, line: Line, level: int, is_description: bool = False) -> Value:
        if line.skip("{"):
            return self.attributes(line, level)
        if line.skip("["):
            return [self._value(line, level + 1) for _ in self._items(line, "]", level)]
        token = line.peek()
        if token.startswith(("'", '"')):  # Double quotes are an older dialect.
            text = line.take()[1:-1]
            text = text.replace("\\n", "\n") if is_description else text
            return unescaped(text) if self._escaped else text
        if token in ("true", "false"):
            return line.take() == "true"
        if len(token) < 1000 and _NUMBER.fullmatch(token):
            return Decimal(line.take())
        raise line.unexpected("an attribute value (true, false, a number, 'text', {...} or [...])")

    @staticmethod
    def _items(line: Line, closing: str, level: int) -> Iterator[None]:
        """Stop before each item of a list with commas, and take its closing bracket."""
        if level > limits.ATTRIBUTE_DEPTH:
            raise line.error(f"attributes are nested deeper than the limit of {limits.ATTRIBUTE_DEPTH} levels")
        while not line.skip(closing):
            yield
            if line.peek() != closing:
                line.expect(",", f'"," or "{closing}"')
