"""Rewriting constraints into the operators that a target format has, within the limits that we can read back."""

from typing import Literal

from sammy_fide.formats import limits
from sammy_fide.formats.place import Place, quoted
from sammy_fide.model.encoding.spelt_out import TooLargeError, at_most, group_constraints, joined, tabulated, weighing
from sammy_fide.model.expression import Expression, Operation, Operator, comparisons_in, depth, fold, negation, size
from sammy_fide.model.feature_model import Constraint, Feature, FeatureModel, Group
from sammy_fide.model.terms import AtLeast, Comparison


def lowered(constraint: Constraint, root: Feature, target: Place, format: Literal["xml", "uvl"]) -> Expression:
    """The same constraint with no constant: the root stands in for true. XML lacks comparisons, and UVL `atmost1`."""
    expanded = False

    def combine(operator: Operator, operands: list[Expression]) -> Expression:
        nonlocal expanded
        if operator == "at-most-one" and len(operands) < 2:
            return root.name
        if operator == "at-most-one" and format == "uvl":
            expanded = True
            return at_most(1, operands, limits.EXPANSION)
        if isinstance(operator, Comparison | AtLeast) and format == "xml":
            expanded = True
            return weighing(operator, operands) if isinstance(operator, AtLeast) else operands[0]
        if not operands:
            return root.name if operator == "and" else negation(root.name)
        return joined(operator, operands) if operator in ("and", "or") else Operation(operator, operands)

    def simplify(operator: Operator, operands: list[Expression]) -> Expression:
        return Operation(operator, [tabulated(operands[0])] if isinstance(operator, Comparison) else operands)

    expression = constraint.expression
    if format == "xml" and any(comparisons_in(expression)):
        expression = fold(expression, str, simplify)
    try:
        expression = fold(expression, str, combine)
        if expanded and (size(expression) > 2 * limits.EXPANSION or depth(expression) > limits.DEPTH):
            raise TooLargeError
    except TooLargeError:
        kind, other = ("comparison", "UVL") if format == "xml" else ("at-most-one constraint", "XML")
        cause = f"the {kind} on line {constraint.line} is too large to spell out in this format"
        raise target.error(f"{cause}; {other}, DIMACS and .scm.json can hold it") from None
    return expression


def lowered_for_xml(
    model: FeatureModel, groups: list[Constraint], target: Place
) -> list[tuple[Constraint, Expression]]:
    """A model's own constraints, then those that stand for its groups, each with its formula.

    Their parts are shared until they are written, when each becomes an element in memory. So one limit holds for all.
    """
    rules, spelt_out = [], 0
    for number, constraint in enumerate([*model.constraints, *groups]):
        formula = lowered(constraint, model.root, target, "xml")
        rules.append((constraint, formula))
        if number >= len(model.constraints) or any(comparisons_in(constraint.expression)):
            spelt_out += size(formula)
        if spelt_out > 2 * limits.EXPANSION:
            cause = "the comparisons and group cardinalities are together too large to spell out in this format"
            raise target.error(f"{cause}; UVL, DIMACS and .scm.json can hold them")
    return rules


def as_constraints(parent: Feature, group: Group, target: Place) -> list[Constraint]:
    try:
        return [Constraint(expression) for expression in group_constraints(parent, group, limits.EXPANSION)]
    except TooLargeError:
        lower, upper = group.bounds
        cause = f"the group [{lower}..{upper}] of {len(group.features):,} features under {quoted(parent.name)}"
        raise target.error(f"{cause} is too large to spell out; UVL, DIMACS and .scm.json can hold it") from None
