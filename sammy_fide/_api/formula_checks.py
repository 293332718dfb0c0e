"""The check of a `Formula` that a caller built or changed. The compiled loops trust every number in it."""

import operator
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain
from typing import Any

from sammy_fide.formats import limits
from sammy_fide.model.errors import InputError
from sammy_fide.model.formula import Formula, Rule
from sammy_fide.model.rules import LazyRules
from sammy_fide.model.text import described
from sammy_fide.model.values import checked_names, is_iterable, is_text


def checked_formula(formula: Formula) -> Formula:
    """The same formula in plain numbers and lists, as it may hold NumPy's."""
    size = _integer(formula.num_variables)
    if size is None or size < 0:
        raise _fault(f"num_variables must be a whole number from 0, not {described(formula.num_variables)}")
    if size > limits.ENCODED_VARIABLES:
        raise _fault(f"num_variables is over the limit of {limits.ENCODED_VARIABLES:,}")
    if not isinstance(formula.features, Mapping):
        raise _fault(f"features must map names to literals, not be {described(formula.features)}")
    checked_names("the formula's features", formula.features)
    features = {name: _literal(literal, size, f"feature {name!r}") for name, literal in formula.features.items()}
    for name in _collection("concrete", formula.concrete):
        if not isinstance(name, str) or name not in features:
            raise _fault(f"concrete names {described(name)}, which is none of its features")
    clauses, concrete = _clauses(formula.clauses, size), list(dict.fromkeys(formula.concrete))
    rules = _rules(formula.rules, len(clauses))
    return replace(formula, num_variables=size, clauses=clauses, features=features, concrete=concrete, rules=rules)


def _clauses(clauses: Any, size: int) -> Any:
    """A formula can have millions of literals, so the usual case is told without a loop in Python."""
    plain = {list, tuple}
    if (
        type(clauses) in plain
        and plain >= set(map(type, clauses))
        and {int} >= set(map(type, chain.from_iterable(clauses)))
        and all(0 < abs(literal) <= size for literal in set(chain.from_iterable(clauses)))
    ):
        return clauses
    return [
        [_literal(literal, size, f"clause {number}") for literal in _collection(f"clause {number}", clause)]
        for number, clause in enumerate(_collection("clauses", clauses))
    ]


def _rules(rules: Any, num_clauses: int) -> Sequence[Rule]:
    if isinstance(rules, LazyRules):  # a reader's, which nobody can change and which would take long to word
        return rules
    previous = 0
    for rule in _collection("rules", rules):
        first = _integer(rule[0]) if isinstance(rule, tuple) and len(rule) in (2, 4) and is_text(rule[1]) else None
        if first is None or first < previous:
            raise _fault(f"rules must be pairs of a clause number and a text, in rising order, not {described(rule)}")
        previous = first
    return [Rule(min(int(first), num_clauses), *rest) for first, *rest in rules]


def _collection(member: str, value: Any) -> Collection[Any]:
    if is_iterable(value) and isinstance(value, Collection) and not isinstance(value, bytes):
        return value
    raise _fault(f"{member} must be a list, not {described(value)}")


def _literal(value: object, size: int, owner: str) -> int:
    literal = _integer(value)
    if literal is None or not 0 < abs(literal) <= size:
        allowed = f"a whole number from 1 to {size:,}, or its negative"
        raise _fault(f"{owner} has the literal {described(value)}, but a literal is {allowed}")
    return literal


def _integer(value: Any) -> int | None:
    with suppress(TypeError):
        return int(operator.index(value))
    return None


def _fault(cause: str) -> InputError:
    return InputError(f"the formula's {cause}")
