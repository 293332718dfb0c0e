"""Counting spelt out with and, or and not, for formats that have neither cardinalities nor helper variables."""

from collections.abc import Sequence
from functools import cache
from itertools import compress, product

from sammy_fide.model.encoding import weighted
from sammy_fide.model.expression import Expression, Operation, Operator, fold, negation, size
from sammy_fide.model.feature_model import Feature, Group
from sammy_fide.model.terms import AtLeast

_MOST_TABULATED = 8  # names
_LARGEST_SPELT_OUT = 1_000  # members of a group that allows one; flamapy cannot read `atmost1`


class TooLargeError(Exception):
    """The formula would have more names than was allowed."""


def joined(operator: Operator, operands: Sequence[Expression]) -> Expression:
    return operands[0] if len(operands) == 1 else Operation(operator, operands)


def at_least(count: int, operands: Sequence[Expression], budget: int) -> Expression:
    """For `count` from 1 to all: however it is split into i + j = count + 1, one half has i or the other has j.

    Multiplied out, as FeatureIDE will, this gives just the usual clauses. As it stands it is far smaller than they are.
    """

    @cache
    def part(count: int, start: int, stop: int) -> tuple[Expression, int]:
        if count in (1, stop - start):
            return joined("or" if count == 1 else "and", operands[start:stop]), stop - start
        middle = (start + stop) // 2
        halves = ((start, middle), (middle, stop))
        clauses, total = [], 0
        for left in range(max(1, count - (stop - middle)), min(count, middle - start + 1) + 1):
            wanted = zip((left, count + 1 - left), halves, strict=True)
            sides = [part(number, low, high) for number, (low, high) in wanted if number <= high - low]
            clauses.append(joined("or", [side for side, _ in sides]))
            total += sum(length for _, length in sides)
            if total > budget:
                raise TooLargeError
        return joined("and", clauses), total

    return part(count, 0, len(operands))[0]


def at_most(count: int, operands: Sequence[Expression], budget: int) -> Expression:
    """For `count` from 0 to all but one."""
    return at_least(len(operands) - count, [negation(operand) for operand in operands], budget)


def weighing(threshold: AtLeast, operands: Sequence[Expression]) -> Expression:
    """Its decision diagram. The parts are shared, so written out it may be far larger."""
    nodes = weighted.diagram(threshold.weights, threshold.bound, weighted.MOST_DIAGRAM_STATES)
    if nodes is None:
        raise TooLargeError
    parts: dict[int, Expression] = {}
    for number, (position, without, taken) in enumerate(nodes, 2):
        either = operands[position]
        if without != weighted.FALSE:
            either = Operation("or", (either, parts[without]))
        parts[number] = either if taken == weighted.TRUE else Operation("and", (either, parts[taken]))
    return parts[len(nodes) + 1]


def tabulated(meaning: Expression) -> Expression:
    """The meaning of a comparison as a decision tree, if it has many terms over few names. Otherwise it stays as it is.

    Products and quotients give far more terms than names, and decision diagrams over those terms are far too large.
    """
    found: dict[str, None] = {}
    fold(meaning, found.setdefault, lambda *_: None)
    names = list(found)
    if len(names) > _MOST_TABULATED or size(meaning) <= 4 * (len(names) + 1):  # a plain sum, even in an equation
        return meaning
    rows = list(product((False, True), repeat=len(names)))

    def evaluate(operator: Operator, columns: list[list[bool]]) -> list[bool]:
        cells = ([column[row] for column in columns] for row in range(len(rows)))
        if isinstance(operator, AtLeast):
            return [sum(compress(operator.weights, row)) >= operator.bound for row in cells]
        assert operator in ("and", "or", "not")
        return [not row[0] if operator == "not" else all(row) if operator == "and" else any(row) for row in cells]

    def tree(truth: list[bool], level: int) -> Expression:
        """`truth` has a value for each selection of the names from `level` on."""
        if len(set(truth)) == 1:
            return Operation("and" if truth[0] else "or", ())
        without, taken = truth[: len(truth) // 2], truth[len(truth) // 2 :]
        if without == taken:
            return tree(taken, level + 1)
        cases = [(case, rest) for case, rest in ((names[level], taken), (negation(names[level]), without)) if any(rest)]
        return joined(
            "or", [case if all(rest) else Operation("and", (case, tree(rest, level + 1))) for case, rest in cases]
        )

    return tree(fold(meaning, lambda name: [row[names.index(name)] for row in rows], evaluate), 0)


def group_constraints(parent: Feature, group: Group, budget: int) -> list[Expression]:
    """What turns optional children into this group."""
    names = [child.name for child in group.features]
    lower, upper = group.bounds
    if lower > len(names):
        return [negation(parent.name)]
    constraints: list[Expression] = []
    if lower:
        constraints.append(Operation("implies", (parent.name, at_least(lower, names, budget))))
    if upper < len(names):
        is_large = upper == 1 and len(names) > _LARGEST_SPELT_OUT
        constraints.append(Operation("at-most-one", names) if is_large else at_most(upper, names, budget))
    return constraints
