"""The constraints that `--rule` adds for one run, in UVL's syntax."""

from sammy_fide.formats.models.uvl_comparisons import add_meanings, check_references
from sammy_fide.formats.models.uvl_lexer import logical_lines
from sammy_fide.formats.models.uvl_syntax import Syntax
from sammy_fide.formats.place import quoted
from sammy_fide.formats.source import Source
from sammy_fide.model.errors import InputError
from sammy_fide.model.expression import Expression, names_in
from sammy_fide.model.feature_model import FeatureModel
from sammy_fide.model.formula import Formula
from sammy_fide.model.narrowing import unknown_name
from sammy_fide.model.text import printable


def parse_rule(text: str, formula: Formula, tree: FeatureModel | None) -> Expression:
    """The rule's expression over the formula's features. Only with their `tree` can it compare attributes."""
    try:
        return _parsed(Source(None, text), formula, tree)
    except InputError as error:
        raise InputError(printable(f"in the rule {quoted(text)}: {error.cause}")) from None


def _parsed(source: Source, formula: Formula, tree: FeatureModel | None) -> Expression:
    syntax, lines = Syntax(escaped=False, dots_in_quotes=True), list(logical_lines(source))
    if len(lines) != 1:
        raise source.error("expected one constraint, on one line")
    syntax.constraint(lines[0])
    lines[0].expect("")
    for name in names_in(syntax.constraints[0].expression):
        if name not in formula.features:
            raise unknown_name(f"the model has no feature {quoted(name)}", name, formula.features)
    if syntax.compares:
        if tree is None:
            raise source.error("a comparison needs attributes, which only a model's file with a tree has")
        model = FeatureModel(tree.root, syntax.constraints)
        check_references(model, source)
        add_meanings(model, source)
    return syntax.constraints[0].expression
