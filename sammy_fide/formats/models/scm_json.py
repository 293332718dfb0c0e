"""The `.scm.json` formulas of the paper's benchmark: clauses, with the concrete variables numbered first."""

import json
from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from typing import Any

from sammy_fide.formats import limits
from sammy_fide.formats.place import Place, quoted
from sammy_fide.formats.source import Source
from sammy_fide.model.clause_model import clause_formula, unused_name
from sammy_fide.model.formula import Formula

TYPE = "software configuration model"


def read_scm_json(source: Source) -> Formula:
    document = source.json()
    if not isinstance(document, dict) or ("configurations" in document and "cnf_clauses" not in document):
        raise source.error('this JSON is not a model, which would have the key "cnf_clauses"; is it a sample?')
    if document.get("type", TYPE) != TYPE:
        raise source.error(f'"type" must be "{TYPE}"', _line(source, "type"))
    clauses = _member(source, document, "cnf_clauses", list)
    variables = _member(source, document, "num_variables", int)
    num_concrete = _member(source, document, "num_concrete_features", int)
    labels = _member(source, document, "labels", dict) if "labels" in document else {}
    if variables > limits.VARIABLES:
        raise source.error(limits.too_many(variables, "declared variables"), _line(source, "num_variables"))
    if not 0 <= num_concrete <= variables:
        cause = '"num_concrete_features" must lie between 0 and "num_variables"'
        raise source.error(cause, _line(source, "num_concrete_features"))

    if not _are_clauses(clauses, variables):
        number = next(number for number, clause in enumerate(clauses, 1) if not _are_clauses([clause], variables))
        cause = f'clause {number:,} of "cnf_clauses" is not a list of literals of the {variables:,} variables'
        raise source.error(cause, _line(source, "cnf_clauses"))
    for name, literal in labels.items():
        source.check_name(name)
        if type(literal) is not int or not 0 < abs(literal) <= variables:
            cause = f"the label {quoted(name)} is not a literal of the {variables:,} variables"
            raise source.error(cause, _line(source, "labels"))
    for variable in sorted(set(range(1, num_concrete + 1)) - {abs(literal) for literal in labels.values()}):
        labels[unused_name(str(variable), labels)] = variable
    concrete = [name for name, literal in labels.items() if abs(literal) <= num_concrete]
    return clause_formula(variables, clauses, labels, concrete)


def _member(source: Source, document: dict[str, Any], key: str, kind: type) -> Any:
    if key not in document:
        raise source.error(f'this JSON is not a whole .scm.json model: "{key}" is missing')
    if type(document[key]) is not kind:
        expected = {int: "a whole number", list: "a list", dict: "an object"}[kind]
        raise source.error(f'"{key}" must be {expected}', _line(source, key))
    return document[key]


def _line(source: Source, key: str) -> int:
    return source.text.count("\n", 0, max(0, source.text.find(f'"{key}"'))) + 1


def _are_clauses(clauses: list[Any], variables: int) -> bool:
    if {*map(type, clauses)} - {list} or {*map(type, chain.from_iterable(clauses))} - {int}:
        return False
    return all(0 < abs(literal) <= variables for literal in set(chain.from_iterable(clauses)))


def write_scm_json(formula: Formula, target: Place) -> Iterator[str]:
    concrete = formula.concrete_variables
    order = concrete + sorted(set(range(1, formula.num_variables + 1)).difference(concrete))
    renumbered = {sign * old: sign * new for new, old in enumerate(order, 1) for sign in (1, -1)}
    members = {
        "type": TYPE,
        "name": Path(target.file or "").name.partition(".")[0].encode(errors="replace").decode(),
        "meta": {},
        "num_variables": formula.num_variables,
        "num_concrete_features": len(concrete),
        "labels": {name: renumbered[literal] for name, literal in formula.features.items()},
    }
    yield json.dumps(members, ensure_ascii=False, indent=2).removesuffix("\n}") + ',\n  "cnf_clauses": ['
    for position, clause in enumerate(formula.clauses):
        yield f"{',' if position else ''}\n    {[renumbered[literal] for literal in clause]}"
    yield "\n  ]\n}\n"
