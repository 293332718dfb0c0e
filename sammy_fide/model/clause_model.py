"""Models that come as clauses and have no tree."""

from collections.abc import Container, Mapping, Sequence
from functools import cache

from sammy_fide.model.expression import Expression, Operation, negation
from sammy_fide.model.feature_model import Constraint, Feature, FeatureModel
from sammy_fide.model.formula import Formula
from sammy_fide.model.rules import Description, LazyRules, worded
from sammy_fide.model.text import shown

DUMMY_ROOT = "__Root__"
"""The abstract root that FeatureIDE puts above the variables of a CNF."""


def unused_name(name: str, taken: Container[str]) -> str:
    while name in taken:
        name += "_"
    return name


def clause_formula(
    num_variables: int,
    clauses: list[list[int]],
    features: Mapping[str, int],
    concrete: Sequence[str],
    lines: Sequence[int | None] = (),
    root: int = 0,
) -> Formula:
    """A formula with a rule for each clause, and with `root` selected. It is left with no empty clause."""
    given = len(clauses)
    if root and [root] not in clauses:
        clauses.append([root])
    starts = range(len(clauses))
    impossible = clauses.index([]) if [] in clauses else None
    if impossible is not None:
        num_variables += 1
        clauses = [clause or [num_variables] for clause in clauses]
        clauses.insert(impossible, [-num_variables])
        first_clauses: Sequence[int] = [start + (start > impossible) for start in starts]
    else:
        first_clauses = starts

    @cache
    def spelling() -> dict[int, str]:
        pairs = list(features.items())[::-1]
        return {-x: "!" + shown(name) for name, x in pairs} | {x: shown(name) for name, x in pairs}

    def describe(index: int) -> Description:
        if index == given:
            return f"{DUMMY_ROOT} is the root, which is always selected", None, None
        clause = clauses[first_clauses[index]]
        if impossible is not None and abs(clause[0]) == num_variables:
            words = ["the empty clause, which nothing satisfies"]
        else:
            words = [spelling().get(x) or f"{'!' * (x < 0)}(variable {abs(x)})" for x in clause[:100]]
        wording = worded([" | ".join(words)])
        return (wording, None, lines[index]) if lines else (f"clause {index + 1}: {wording}", None, None)

    return Formula(num_variables, clauses, features, concrete, LazyRules(first_clauses, describe))


def without_aliases(formula: Formula) -> Formula:
    """The same configurations, with a positive variable of its own for each name."""
    num_variables, clauses = formula.num_variables, list(formula.clauses)
    features: dict[str, int] = {}
    taken: set[int] = set()
    for name, literal in formula.features.items():
        if literal < 0 or literal in taken:
            num_variables += 1
            clauses += [[-num_variables, literal], [num_variables, -literal]]
            literal = num_variables
        features[name] = literal
        taken.add(literal)
    return Formula(num_variables, clauses, features, formula.concrete)


def flat_model(formula: Formula) -> FeatureModel:
    """A root above one optional feature for each variable, and a constraint for each clause.

    Helper variables become hidden abstract features, since no short formula may exist without them.
    """
    formula = without_aliases(formula)
    concrete = set(formula.concrete)
    nodes = {x: Feature(name, abstract=name not in concrete) for name, x in formula.features.items()}
    for variable in range(1, formula.num_variables + 1):
        if variable not in nodes:
            nodes[variable] = Feature(unused_name(f"_helper{variable}", formula.features), abstract=True, hidden=True)
    literals: dict[int, Expression] = {variable: node.name for variable, node in nodes.items()}
    literals |= {-variable: negation(node.name) for variable, node in nodes.items()}

    # A first feature that is always selected was the root before, in a CNF that was made from a tree.
    units = {clause[0] for clause in formula.clauses if len(clause) == 1}
    top = next(
        (x for x in (formula.features.get(DUMMY_ROOT), next(iter(formula.features.values()), None)) if x in units), 0
    )
    root = nodes.pop(top) if top else Feature(unused_name(DUMMY_ROOT, formula.features), abstract=True)
    for node in nodes.values():
        root.add(node, "optional")
    clauses = ([literals[x] for x in clause] for clause in formula.clauses if list(clause) != [top])
    return FeatureModel(root, [Constraint(xs[0] if len(xs) == 1 else Operation("or", xs)) for xs in clauses])
