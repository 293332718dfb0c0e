"""From a feature model to clauses, in linear size and with as few helper variables as that allows."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import product

from sammy_fide.model.encoding.circuit import Circuit
from sammy_fide.model.expression import Expression, Operation, Operator, fold, spell
from sammy_fide.model.feature_model import Constraint, Feature, FeatureModel, Group
from sammy_fide.model.formula import Formula
from sammy_fide.model.rules import Description, LazyRules, worded
from sammy_fide.model.scope import Scope
from sammy_fide.model.terms import AtLeast, Comparison
from sammy_fide.model.text import shown

# Multiplying out may make a clause this many times longer. Past that, helpers stand in for its parts.
GROWTH = 8

Signed = tuple[Expression, bool]
"""An expression, and whether it is to hold or to fail."""

Origin = Constraint | tuple[str, Feature, Feature] | tuple[Feature, Group]


@dataclass(frozen=True, eq=False)
class TreeFormula(Formula):
    """The formula of a feature tree. It remembers which features are abstract, whichever ones are sampled.

    `order` is the feature model's. `alternatives` has the members of each such group below a feature. `parents` has
    the parent of each feature but the root.
    """

    abstract: frozenset[str] = field(default=frozenset(), repr=False)
    order: tuple[str, ...] = field(default=(), repr=False)
    alternatives: Mapping[str, list[list[str]]] = field(default_factory=dict, repr=False)
    parents: Mapping[str, str] = field(default_factory=dict, repr=False)


@dataclass(eq=False, slots=True)
class _Disjunction:
    """An or-gate that gets its helper only when one is needed, so that a chain `a | (b | (c | d))` takes just one."""

    members: list["int | _Disjunction"]
    literal: int = 0


_Gate = int | tuple[_Disjunction, bool]


def encode(model: FeatureModel, concrete: str = "declared") -> TreeFormula:
    """Features become the variables 1..n in pre-order, and helpers follow. No two rules share a helper."""
    features = model.features()
    variables = {feature.name: number for number, feature in enumerate(features, 1)}
    encoder = _Encoder(variables, Circuit(len(variables)))
    encoder.begin(("{0} is the root, which is always selected", model.root, model.root))
    encoder.circuit.add([1])
    alternatives: dict[str, list[list[str]]] = {}
    for feature in features:
        for group in feature.groups:
            encoder.add_group(feature, group)
            if group.kind in ("alternative", "cardinality") and group.bounds[1] == 1:
                alternatives.setdefault(feature.name, []).append([child.name for child in group.features])
    for constraint in model.constraints:
        encoder.add_constraint(constraint)

    if concrete == "declared":
        sampled = [feature.name for feature in features if not feature.abstract]
    else:
        sampled = [feature.name for feature in features if concrete == "all" or not feature.groups]
    origins, circuit = encoder.origins, encoder.circuit
    rules = LazyRules(encoder.starts, lambda index: _describe(origins[index]))
    abstract = frozenset(feature.name for feature in features if feature.abstract)
    parts = (circuit.num_variables, circuit.clauses, variables, sampled, rules)
    return TreeFormula(
        *parts,
        abstract=abstract,
        order=tuple(model.order),
        alternatives=alternatives,
        parents={child.name: feature.name for feature in features if feature.groups for child in feature.children},
        _scope=Scope(concrete),
    )


def clauses_for(expression: Expression, features: Mapping[str, int], num_variables: int) -> tuple[int, list[list[int]]]:
    """Clauses that demand the expression in a formula with so many variables, and their number with the new helpers."""
    true = num_variables + 1
    encoder = _Encoder(features, Circuit(true, true))
    encoder.add_constraint(Constraint(expression))
    return encoder.circuit.num_variables, [*encoder.circuit.clauses, [true]]


class _Encoder:
    def __init__(self, variables: Mapping[str, int], circuit: Circuit) -> None:
        self.variables, self.circuit = variables, circuit
        self.starts: list[int] = []
        self.origins: list[Origin] = []
        self._gates: dict[Operation, _Gate] = {}

    def begin(self, origin: Origin) -> None:
        self.starts.append(len(self.circuit.clauses))
        self.origins.append(origin)
        self._gates.clear()
        self.circuit.known_gates.clear()

    def _forget_if_empty(self) -> None:
        if self.starts[-1] == len(self.circuit.clauses):
            del self.starts[-1], self.origins[-1]

    def add_group(self, parent: Feature, group: Group) -> None:
        above, members = self.variables[parent.name], [self.variables[child.name] for child in group.features]
        for child, member in zip(group.features, members, strict=True):
            self.begin(("{0} needs its parent {1}", child, parent))
            self.circuit.clauses.append([-member, above])
            if group.kind == "mandatory":
                self.begin(("{0} is mandatory under {1}", child, parent))
                self.circuit.clauses.append([-above, member])
        if group.kind not in ("mandatory", "optional"):
            lower, upper = group.bounds
            self.begin((parent, group))
            self.circuit.at_most(len(members) - lower, [-member for member in members], unless=[-above])
            self.circuit.at_most(upper, members)
            self._forget_if_empty()

    def add_constraint(self, constraint: Constraint) -> None:
        self.begin(constraint)
        # Each task is a clause to be: some literals, or else an expression. An equivalence doubles its operands when
        # it is split into two implications, so that happens once on any path.
        tasks: list[tuple[list[int], Signed, bool]] = [([], (constraint.expression, True), True)]
        while tasks:
            given, signed, may_split = tasks.pop()
            literals, parts = self._disjuncts(signed)
            if given:
                literals = given + literals
            if not parts:
                self.circuit.add(literals)
            elif not self._multiply_out(literals, parts):
                *others, (last, holds) = parts
                literals += [self._literal(part) for part in others]
                operator, operands = last.operator, last.operands
                if len(literals) > GROWTH or isinstance(operator, AtLeast) or (operator == "iff" and not may_split):
                    self.circuit.add([*literals, self._literal((last, holds))])
                elif operator == "iff":
                    a, b = operands[0], operands[1] if holds else Operation("not", operands[1:])
                    tasks += [(literals, (Operation("implies", pair), True), False) for pair in ((b, a), (a, b))]
                elif operator == "at-most-one":
                    members = [self._literal((operand, holds)) for operand in operands]
                    self.circuit.at_most(1 if holds else len(members) - 2, members, unless=literals)
                else:
                    tasks += [(literals, conjunct, may_split) for conjunct in reversed(_signed_operands(last, holds))]
        self._forget_if_empty()

    def _disjuncts(self, signed: Signed) -> tuple[list[int], list[tuple[Operation, bool]]]:
        """Flatten a disjunction into its literals and its other parts."""
        literals, parts, stack = [], [], [signed]
        variables = self.variables
        while stack:
            top, holds = stack.pop()
            if isinstance(top, str):
                literals.append(variables[top] if holds else -variables[top])
                continue
            operator = top.operator
            if operator == "not":
                stack.append((top.operands[0], not holds))
            elif operator == ("or" if holds else "and") or (len(top.operands) == 1 and operator in ("and", "or")):
                rest = []
                for operand in top.operands:  # Most are plain literals, and taking them here halves the time.
                    if isinstance(operand, str):
                        literals.append(variables[operand] if holds else -variables[operand])
                    elif operand.operator == "not" and isinstance(name := operand.operands[0], str):
                        literals.append(-variables[name] if holds else variables[name])
                    else:
                        rest.append((operand, holds))
                stack += reversed(rest)
            elif isinstance(operator, Comparison):
                stack.append((top.operands[0], holds))
            elif operator == "implies" and holds:
                stack += reversed(_signed_operands(top, holds))
            else:
                parts.append((top, holds))
        return literals, parts

    def _multiply_out(self, literals: list[int], parts: list[tuple[Operation, bool]]) -> bool:
        """Add the clauses of a disjunction of plain conjunctions, if they are few enough."""
        if len(parts) == 1 and len(literals) <= GROWTH:
            return False  # The caller distributes over a single part, whatever that holds.
        factors, count = [], 1
        for part, holds in parts:
            opposites, nested = self._disjuncts((part, not holds))
            count *= len(opposites)
            if nested or len(parts) > GROWTH:
                return False
            factors.append([-literal for literal in opposites])
        if count * (len(literals) + len(factors)) > GROWTH * (len(literals) + sum(map(len, factors))):
            return False
        for choice in product(*factors):
            self.circuit.add([*literals, *choice])
        return True

    def _literal(self, signed: Signed) -> int:
        """A literal that is equivalent to the signed expression."""
        literal = self._closed(fold(signed[0], self.variables.__getitem__, self._gate, self._gates))
        return literal if signed[1] else -literal

    def _gate(self, operator: Operator, inputs: list[_Gate]) -> _Gate:
        if isinstance(operator, Comparison):
            return inputs[0]
        if isinstance(operator, AtLeast):
            return self.circuit.weighs(operator.weights, [self._closed(gate) for gate in inputs], operator.bound)
        if operator in ("iff", "at-most-one"):
            literals = [self._closed(gate) for gate in inputs]
            return self.circuit.same(*literals) if operator == "iff" else -self.circuit.more_than(1, literals)
        if operator == "not":
            return _opposite(inputs[0])
        if operator == "implies":
            inputs = [_opposite(inputs[0]), inputs[1]]
        elif operator == "and":
            inputs = [_opposite(gate) for gate in inputs]
        if len(inputs) == 1:
            return _opposite(inputs[0]) if operator == "and" else inputs[0]
        members = [gate[0] if isinstance(gate, tuple) and gate[1] else self._closed(gate) for gate in inputs]
        return _Disjunction(members), operator != "and"

    def _closed(self, gate: _Gate) -> int:
        if isinstance(gate, int):
            return gate
        disjunction, holds = gate
        if not disjunction.literal:
            literals, stack = [], disjunction.members[::-1]
            while stack:
                member = stack.pop()
                if isinstance(member, int):
                    literals.append(member)
                else:
                    stack += reversed(member.members)
            disjunction.literal = self.circuit.any_of(literals)
        return disjunction.literal if holds else -disjunction.literal


def _opposite(gate: _Gate) -> _Gate:
    return -gate if isinstance(gate, int) else (gate[0], not gate[1])


def _signed_operands(operation: Operation, holds: bool) -> list[Signed]:
    if operation.operator == "implies":
        return [(operation.operands[0], not holds), (operation.operands[1], holds)]
    return [(operand, holds) for operand in operation.operands]


def _describe(origin: Origin) -> Description:
    if isinstance(origin, Constraint):
        return worded(spell(origin.expression, shown)), origin.file, origin.line
    if len(origin) == 3:
        wording, child, parent = origin
        return worded([wording.format(shown(child.name), shown(parent.name))]), child.file, child.line
    return worded(_group_in_words(*origin)), origin[1].file, origin[1].line


def _group_in_words(parent: Feature, group: Group) -> Iterator[str]:
    lower, upper = group.bounds
    if lower == upper:
        amount = f"exactly {lower}"
    else:
        amount = f"at least {lower}" if upper == len(group.features) else f"{lower} to {upper}"
    yield f"{shown(parent.name)} needs {amount} of "
    for position, child in enumerate(group.features):
        yield (", " if position else "") + shown(child.name)
