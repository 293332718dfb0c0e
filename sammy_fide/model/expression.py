"""Propositional formulas over feature names. They can be thousands of levels deep, so nothing here recurses."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal, TypeVar

from sammy_fide.model.terms import Aggregate, AtLeast, Attribute, Comparison

T = TypeVar("T")

Operator = Literal["not", "and", "or", "implies", "iff", "at-most-one"] | Comparison | AtLeast


@dataclass(eq=False, slots=True)
class Operation:
    """`not` and a comparison have one operand, `implies` and `iff` two, the others any number.

    An empty `and` is true.
    """

    operator: Operator
    operands: Sequence["Expression"] = field(repr=False)


Expression = str | Operation

SYMBOLS: dict[Operator, str] = {"and": " & ", "or": " | ", "implies": " => ", "iff": " <=> "}


def negation(expression: Expression) -> Expression:
    if isinstance(expression, Operation) and expression.operator == "not":
        return expression.operands[0]
    return Operation("not", (expression,))


def fold(
    expression: Expression,
    leaf: Callable[[str], T],
    combine: Callable[[Operator, list[T]], T],
    known: dict[Operation, T] | None = None,
) -> T:
    """Evaluate from the leaves up. A shared operation is evaluated once, and its value kept in `known`."""
    if isinstance(expression, str):
        return leaf(expression)
    values = {} if known is None else known
    stack = [expression]
    while stack:
        top = stack[-1]
        if top in values:
            stack.pop()
        elif waiting := [x for x in top.operands if not isinstance(x, str) and x not in values]:
            stack += reversed(waiting)
        else:
            values[top] = combine(top.operator, [leaf(x) if isinstance(x, str) else values[x] for x in top.operands])
    return values[expression]


def depth(expression: Expression) -> int:
    return fold(expression, lambda _: 0, lambda _, below: 1 + max(below, default=0))


def size(expression: Expression) -> int:
    """How many names and operators it has when written out."""
    return fold(expression, lambda _: 1, lambda _, below: 1 + sum(below))


def names_in(expression: Expression) -> Iterator[str]:
    """The names outside its comparisons."""
    return (leaf for leaf in _leaves(expression) if isinstance(leaf, str))


def comparisons_in(expression: Expression) -> Iterator[Comparison]:
    return (leaf for leaf in _leaves(expression) if isinstance(leaf, Comparison))


def references_in(expression: Expression) -> Iterator[Attribute | Aggregate]:
    tokens = (token for comparison in comparisons_in(expression) for token in comparison.tokens)
    return (token for token in tokens if isinstance(token, Attribute | Aggregate))


def _leaves(expression: Expression) -> Iterator[str | Comparison]:
    stack = [expression]
    while stack:
        top = stack.pop()
        if isinstance(top, str):
            yield top
        elif isinstance(top.operator, Comparison):
            yield top.operator
        else:
            stack += reversed(top.operands)


def renamed(
    expression: Expression, name: Callable[[str], str], reference: Callable[[Attribute | Aggregate], str]
) -> Expression:
    """The same about other features. `reference` gives those within comparisons."""

    def combine(operator: Operator, operands: list[Expression]) -> Expression:
        return Operation(operator.renamed(reference) if isinstance(operator, Comparison) else operator, operands)

    return fold(expression, name, combine)


def spell(expression: Expression, name: Callable[[str], str], text: Callable[[str], str] = str) -> Iterator[str]:
    """The pieces of the formula in UVL's notation, with brackets wherever two kinds of operator meet."""
    stack: list[tuple[str, Expression | None, Operator | None]] = [("", expression, None)]
    while stack:
        before, top, outer = stack.pop()
        if top is None:
            yield before
        elif isinstance(top, str):
            yield before + name(top)
        elif isinstance(top.operator, Comparison):
            yield before + ("(" if outer else "")
            yield from top.operator.spell(name, text)
            yield ")" if outer else ""
        elif top.operator == "not":
            stack.append((before + "!", top.operands[0], "not"))
        elif not top.operands:
            yield before + ("false" if top.operator == "or" else "true")
        elif top.operator in SYMBOLS and len(top.operands) == 1:
            stack.append((before, top.operands[0], outer))
        else:
            inner = top.operator if top.operator in SYMBOLS else None
            is_chain = outer == inner and inner in ("and", "or")
            opening = "at most one of (" if inner is None else "(" if outer and not is_chain else ""
            stack.append((")" if opening else "", None, None))
            stack += [(SYMBOLS.get(top.operator, ", "), operand, inner) for operand in reversed(top.operands[1:])]
            stack.append((before + opening, top.operands[0], inner))
