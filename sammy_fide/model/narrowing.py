"""Applying `--cover`, `--ignore`, `--assume` and `--rule` to a formula."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from fnmatch import fnmatchcase

from sammy_fide.model.encoding.encode import clauses_for
from sammy_fide.model.errors import InputError
from sammy_fide.model.expression import Expression
from sammy_fide.model.formula import Formula, Rule
from sammy_fide.model.rules import with_more, worded
from sammy_fide.model.scope import Scope
from sammy_fide.model.text import printable, shown


def narrowed(whole: Formula, scope: Scope, expressions: Sequence[Expression] = ()) -> Formula:
    """The formula with fewer concrete features, and with clauses for the assumptions and the rules.

    It keeps all features, and remembers `whole`. `expressions` are the scope's rules, parsed.
    """
    assert whole._whole is None, "choices are applied all at once, so that a report can record them"
    if not scope.narrows:
        return whole
    concrete = set(whole.concrete)
    kept = _matches("cover", scope.cover, whole, concrete) if scope.cover else concrete
    kept = kept - _matches("ignore", scope.ignore, whole, whole.features)
    if concrete and not kept:
        raise InputError("no concrete feature is left to cover: all are ignored")

    assumed = list(dict.fromkeys(_assumption(text, whole) for text in scope.assume))
    units = [[whole.features[name] * (1 if selected else -1)] for name, selected in assumed]
    rules = [
        Rule(len(whole.clauses) + number, f"{shown(name)} is assumed to be {'' if on else 'de'}selected")
        for number, (name, on) in enumerate(assumed)
    ]
    clauses, num_variables = [*whole.clauses, *units], whole.num_variables
    for text, expression in zip(scope.rule, expressions, strict=True):
        rules.append(Rule(len(clauses), worded(["the added rule ", text])))
        num_variables, added = clauses_for(expression, whole.features, num_variables)
        clauses += added
    return replace(
        whole,
        num_variables=num_variables,
        clauses=clauses,
        concrete=[name for name in whole.concrete if name in kept],
        rules=with_more(whole.rules, rules) if whole.rules or not whole.clauses else (),
        _scope=replace(scope, concrete=whole._scope.concrete),
        _whole=whole,
    )


def _matches(option: str, patterns: Iterable[str], formula: Formula, among: Collection[str]) -> set[str]:
    found: set[str] = set()
    for pattern in patterns:
        is_name = pattern in formula.features
        names = [pattern] if is_name else [name for name in formula.features if fnmatchcase(name, pattern)]
        if not names:
            raise unknown_name(f'{option} "{pattern}" matches no feature of the model', pattern, formula.features)
        if not (wanted := [name for name in names if name in among]):
            cause = f'{option} "{pattern}" matches no concrete feature; "{names[0]}" is not concrete'
            raise InputError(printable(cause))
        found.update(wanted)
    return found


def _assumption(text: str, formula: Formula) -> tuple[str, bool]:
    if text in formula.features:
        return text, True
    name = text.removeprefix("!")
    if name not in formula.features:
        raise unknown_name(f'assume "{text}" names no feature of the model', name, formula.features)
    return name, False


def unknown_name(cause: str, name: str, known: Iterable[str]) -> InputError:
    """An error that suggests the known name which was probably meant."""
    from difflib import get_close_matches

    folded = {feature.casefold(): feature for feature in known}
    close = get_close_matches(name.casefold(), folded, n=1, cutoff=0.8)
    return InputError(printable(cause + (f'; did you mean "{folded[close[0]]}"?' if close else "")))
