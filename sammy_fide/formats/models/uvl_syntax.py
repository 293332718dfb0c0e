"""The parts of a UVL line: names, formulas and attributes."""

from collections.abc import Iterator

from sammy_fide.formats import limits
from sammy_fide.formats.models.escapes import unescaped
from sammy_fide.formats.models.uvl_lexer import Line, is_word
from sammy_fide.formats.models.uvl_terms import OPERATORS, TermParser, as_number, starts_comparison
from sammy_fide.formats.place import quoted
from sammy_fide.model.expression import Expression, Operation, Operator, depth, negation
from sammy_fide.model.feature_model import Constraint, Value
from sammy_fide.model.terms import RELATIONS

DESCRIPTION = "featureDescription__"
EXTENDED = "extended__"  # Without this attribute on the root, FeatureIDE reads no attribute of the file.
"""The attribute in which FeatureIDE keeps a description, with `\\n` for a line break."""

# All are left-associative, and a higher number binds tighter.
_BINARY: dict[str, tuple[int, Operator]] = {"&": (4, "and"), "|": (3, "or"), "=>": (2, "implies"), "<=>": (1, "iff")}
_BINARY |= dict.fromkeys(("requires", "excludes"), _BINARY["=>"])  # from an older UVL


class Syntax:
    """Parses the lines of one file, and collects the constraints that it meets, also within attributes."""

    def __init__(self, escaped: bool, dots_in_quotes: bool = False) -> None:
        """UVL forbids `dots_in_quotes`, but a rule about a model of another format needs them."""
        self._escaped, self._dots_in_quotes = escaped, dots_in_quotes
        self._terms = TermParser(self.path, self._decoded)
        self.constraints: list[Constraint] = []
        self.compares = False

    def _decoded(self, text: str) -> str:
        return unescaped(text) if self._escaped else text

    def name(self, line: Line, what: str) -> str:
        token = line.peek()
        if token.startswith('"'):
            if token == '""':
                raise line.error("a name must not be empty")
            if "." in token and not self._dots_in_quotes:
                raise line.error(f"a quoted name must not hold a dot, as {quoted(token[1:-1])} does")
            token = token[1:-1]
        elif not is_word(token):
            if token[:1].isdigit():
                raise line.error(f"illegal name {quoted(token)}: a name that starts with a digit needs double quotes")
            raise line.unexpected(what)
        line.position += 1
        return self._decoded(token)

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
                if symbol == "excludes":
                    right = negation(right)
                if isinstance(left, Operation) and left.operator == operator and isinstance(left.operands, list):
                    left.operands.append(right)
                else:
                    operands[-1] = Operation(operator, [left, right] if symbol in ("&", "|") else (left, right))

        while True:
            while (token := line.peek()) == "!" or (token == "(" and not (line.compares and starts_comparison(line))):
                pending.append(line.take())
                opened += token == "("
            if line.compares and starts_comparison(line):
                operands.append(Operation(self._terms.comparison(line), ()))
                self.compares = True
            else:
                operands.append(".".join(self.path(line, "a feature name")))
            while opened and line.skip(")"):
                reduce(0)
                pending.pop()
                opened -= 1
            if (token := line.peek()) not in _BINARY:
                break
            reduce(_BINARY[token][0])
            pending.append(line.take())
        if token in (*OPERATORS, "(", "="):
            hint = " (a name with a hyphen needs double quotes)" if token == "-" else ""
            raise line.error(f'"{token}" has no place here{hint}: a comparison needs one of {" ".join(RELATIONS)}')
        if opened or token not in ("", ",", "]", "}"):
            raise line.unexpected('an operator ("&", "|", "=>" or "<=>")')
        reduce(0)
        if line.position - start > limits.DEPTH and depth(operands[0]) > limits.DEPTH:
            raise line.error(limits.too_deep("the constraint"))
        self.constraints.append(Constraint(operands[0], line.number))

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
            return self._decoded(text)
        if token in ("true", "false"):
            return line.take() == "true"
        if (number := as_number(token)) is not None:
            line.take()
            return number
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
