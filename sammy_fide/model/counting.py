"""Counting spelt out with and, or and not, for formats that have neither cardinalities nor helper variables."""

from collections.abc import Sequence
from functools import cache

from sammy_fide.model import weighted
from sammy_fide.model.expression import Expression, Operation, Operator, negation
from sammy_fide.model.feature_model import Feature, Group
from sammy_fide.model.terms import AtLeast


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
            total += sum(size for _, size in sides)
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
        constraints.append(Operation("at-most-one", names) if upper == 1 else at_most(upper, names, budget))
    return constraints
