"""Checking the comparisons of a UVL model against its tree, and giving each its Boolean meaning."""

from sammy_fide.formats import limits
from sammy_fide.formats.place import Place, quoted
from sammy_fide.model.encoding.arithmetic import Arithmetic, Limits, UnreadableError
from sammy_fide.model.expression import Expression, Operation, Operator, comparisons_in, fold, references_in
from sammy_fide.model.feature_model import Feature, FeatureModel
from sammy_fide.model.terms import Attribute, Comparison, named_by


def check_references(model: FeatureModel, top: Place) -> None:
    known = {feature.name: feature for feature in model.features()}
    for constraint in model.constraints:
        place = Place(constraint.file or top.file)
        for token in references_in(constraint.expression):
            name = named_by(token)
            if isinstance(token, Attribute) and (not token.key or name not in known):
                name = f"{name}.{token.key}" if token.key else name  # An imported feature has a dot too.
                if name in known:
                    raise place.error(_why_no_value(known[name]), constraint.line)
            if name and name not in known:
                raise place.error(f"the constraint names an unknown feature, {quoted(name)}", constraint.line)


def _why_no_value(feature: Feature) -> str:
    if not feature.type:
        return f"{quoted(feature.name)} is a feature and has no value to compare: write Feature.attribute"
    typed = f"the typed feature {feature.type} {quoted(feature.name)}"
    return f"a constraint on the value of {typed} is non-Boolean UVL: only constant attributes can be compared"


def add_meanings(model: FeatureModel, top: Place) -> None:
    warned: set[tuple[str | None, int | None]] = set()

    def warn_of_zero() -> None:
        if (place.file, constraint.line) not in warned:
            warned.add((place.file, constraint.line))
            place.warn("where the selection makes a divisor 0, the quotient counts as 0", constraint.line)

    def combine(operator: Operator, operands: list[Expression]) -> Expression:
        return Operation(operator, [arithmetic.meaning(operator)] if isinstance(operator, Comparison) else operands)

    arithmetic = Arithmetic(model, Limits(limits.TERMS, limits.VARIABLES, limits.DIGITS), warn_of_zero)
    for constraint in model.constraints:
        if any(comparisons_in(constraint.expression)):
            place = Place(constraint.file or top.file)
            try:
                constraint.expression = fold(constraint.expression, str, combine)
            except UnreadableError as fault:
                raise place.error(f"the comparison cannot be read: {fault}", constraint.line) from None
