"""The model that a file means, in the columns that FeatureIDE gave it.

FeatureIDE's readers drop or change some logic without an error. So for a format that Sammy reads too, the clauses that
are sampled are always Sammy's own. From FeatureIDE come only the features' names and order, which its files need.
"""

import re
import warnings
from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from urllib.parse import unquote

from sammy_fide import Formula, InputError, InputWarning, read_model
from sammy_fide.wording import counted, listed

_WHY_REFUSED = "FeatureIDE opens this file, but may lose logic in it, so its reading is not sampled either"


@dataclass(frozen=True)
class Origin:
    """The file behind a CNF, and FeatureIDE's tree of it. Its features are the columns, counted from 0 in pre-order.

    `format` is `xml`, `uvl`, `sxfm` or `dimacs`. The root's parent is -1. `declared` asks to cover the features that
    the file declares concrete, whichever ones FeatureIDE takes for that.
    """

    path: str
    format: str
    names: Sequence[str]
    parents: Sequence[int]
    abstract: frozenset[int]
    declared: bool

    def warn(self, cause: str) -> None:
        warnings.warn(f"{self.path}: {cause}", InputWarning, stacklevel=2)


def read_origin(origin: Origin) -> Formula:
    """The file as `read_model` gives it. If that refuses it, FeatureIDE's reading cannot be trusted either."""
    try:
        return read_model(origin.path)
    except InputError as error:
        raise InputError(f"{error.cause}. {_WHY_REFUSED}", error.file, error.line) from None


def in_columns(own: Formula, origin: Origin, wanted: Sequence[str]) -> Formula:
    """`own` with FeatureIDE's features. `wanted` are those to cover, unless the origin leaves that to the file.

    Variables and rules stay as they are. A feature that FeatureIDE has added, above a group or as a dummy root, gets a
    new variable that equals its parent's. So configurations of the two formulas correspond one to one.
    """
    if repeated := [name for name, count in Counter(origin.names).items() if count > 1]:
        raise InputError(f"FeatureIDE merges two features under the name {listed(repeated)}. Rename one", origin.path)
    match = {"dimacs": _match_by_number, "sxfm": _match_by_order}.get(origin.format, _match_by_name)
    matched = match(own, origin)
    _refuse_unmatched(own, origin, matched)

    num_variables, clauses = own.num_variables, list(own.clauses)
    literals: list[int] = []
    for column, parent in enumerate(origin.parents):
        if column in matched:
            literals.append(matched[column])
            continue
        literals.append(num_variables := num_variables + 1)
        if parent < 0:
            clauses.append([num_variables])
        else:
            clauses += [[-num_variables, literals[parent]], [num_variables, -literals[parent]]]
    features = dict(zip(origin.names, literals, strict=True))
    return Formula(num_variables, clauses, features, _concrete(own, origin, features, wanted), own.rules)


def rule_at(formula: Formula, clause: int) -> int:
    """The index of the rule that owns this clause, or -1."""
    return bisect_right(formula.rules, clause, key=lambda rule: rule.first_clause) - 1


def _match_by_name(own: Formula, origin: Origin) -> dict[int, int]:
    """Own literals by column. Names differ only where the file is not UTF-8, or has Sammy's percent-encoded names."""
    left = dict(own.features)
    matched = {column: left.pop(name) for column, name in enumerate(origin.names) if name in left}
    for column, name in enumerate(origin.names):
        if column not in matched and unquote(name) in left:
            matched[column] = left.pop(unquote(name))
    garbled = [column for column, name in enumerate(origin.names) if column not in matched and "\ufffd" in name]
    if [_ascii_part(origin.names[column]) for column in garbled] == list(map(_ascii_part, left)):
        matched.update(zip(garbled, left.values(), strict=True))
    return matched


def _ascii_part(name: str) -> str:
    return re.sub(r"[^\0-\x7f]+", "?", name)


def _match_by_order(own: Formula, origin: Origin) -> dict[int, int]:
    """FeatureIDE respells SXFM's names, but keeps their order. Only the features that it adds are abstract."""
    columns = [column for column in range(len(origin.names)) if column not in origin.abstract]
    return dict(zip(columns, own.features.values(), strict=False))


def _match_by_number(own: Formula, origin: Origin) -> dict[int, int]:
    """FeatureIDE lists all variables below its dummy root, helpers too. A variable of the root's name is the root."""
    variables = list(range(1, own.num_variables + 1))
    root = own.features.get(origin.names[0])
    if root is not None and len(origin.names) == len(variables):
        variables.remove(root)
        return dict(enumerate([root, *variables]))
    if len(origin.names) != len(variables) + 1:
        counts = f"{counted(len(origin.names) - 1, 'feature')} in {counted(len(variables), 'variable')}"
        raise InputError(f"FeatureIDE finds {counts}. Give each variable a name of its own", origin.path)
    return dict(enumerate(variables, 1))


def _refuse_unmatched(own: Formula, origin: Origin, matched: dict[int, int]) -> None:
    """A configuration that lacks a feature, or has one too many, would be a configuration of another model."""
    found = set(matched.values())
    if lost := [name for name, literal in own.features.items() if literal not in found]:
        variable = abs(own.features[lost[0]])
        first = next((index for index, clause in enumerate(own.clauses) if -variable in clause), -1)
        where = f" ({own.rules[rule].text})" if (rule := rule_at(own, first)) >= 0 else ""
        hint = ". It skips all between two /* */ comments: use // instead" if origin.format == "uvl" else ""
        raise InputError(f"FeatureIDE reads this model without {listed(lost)}{where}{hint}", origin.path)
    added = matched.keys() | origin.abstract
    if invented := [name for column, name in enumerate(origin.names) if column not in added]:
        raise InputError(f"FeatureIDE finds features that the file does not declare: {listed(invented)}", origin.path)


def _concrete(own: Formula, origin: Origin, features: dict[str, int], wanted: Sequence[str]) -> Sequence[str]:
    if not origin.declared:
        named = set(own.features.values())
        if helpers := [name for name in wanted if features[name] not in named and features[name] <= own.num_variables]:
            origin.warn(f"FeatureIDE takes helper variables for features, so they are covered too: {listed(helpers)}")
        return wanted
    declared = {own.features[name] for name in own.concrete}
    concrete = [name for name, literal in features.items() if literal in declared]
    theirs = set(wanted)
    if more := [name for name in concrete if name not in theirs]:
        origin.warn(f"FeatureIDE takes these for abstract, but they are concrete, and are covered: {listed(more)}")
    if fewer := [name for name in wanted if features[name] not in declared]:
        origin.warn(f"FeatureIDE takes these for concrete features, but they are not, nor covered: {listed(fewer)}")
    return concrete
