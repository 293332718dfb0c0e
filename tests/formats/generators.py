"""Seeded feature models for tests and benchmarks, and their meaning by brute force."""

import random
import warnings
from itertools import product

from pysat.solvers import Solver

from sammy_fide.formats.models.uvl_writer import write_uvl
from sammy_fide.formats.models.xml_writer import write_xml
from sammy_fide.formats.place import Place
from sammy_fide.model.expression import Operation
from sammy_fide.model.feature_model import Constraint, Feature, FeatureModel, Group

# fmt: off
AWKWARD_NAMES = (
    "two words", " lead", "trail ", "a.b", 'say "hi"', '"', "it's", "a;b", "a,b", "50%", "%41", "%%2E", "<b>&amp;</b>",
    "=1+1", "+", "-", "0", "1", "@home", "'=x", "#hash", "or", "features", "true", "Integer", "cardinality", "__Root__",
    "_helper9", "Configuration", "Größe", "модуль", "機能", "🚲", "e\u0301", "tab\there", "line\nbreak", "cr\rlf",
    "back\\nslash", "http://x", "/* c */", "[red]", "{}", "../up", "c 1 x", "p cnf 1 1", "12$", "\u2028", "\xa0", " ",
    "k!1", "p show 1", "requires",
)
# fmt: on


def random_model(seed, num_features=7, names=None, num_constraints=None):
    """A small model with every kind of group and operator. It may be void."""
    rng = random.Random(seed)
    names = rng.sample(names, num_features) if names else [f"F{number}" for number in range(num_features)]
    features = [Feature(name, abstract=rng.random() < 0.2, hidden=rng.random() < 0.1) for name in names]
    placed = 1
    while placed < num_features:
        members = features[placed : placed + rng.randint(1, 4)]
        group = Group(rng.choice(("mandatory", "optional", "optional", "or", "alternative", "cardinality")), members)
        if group.kind == "cardinality":
            group.lower = rng.randint(0, len(members) + (rng.random() < 0.1))
            group.upper = rng.choice((None, group.lower, group.lower + 1, group.lower + 2))
        rng.choice(features[:placed]).groups.append(group)
        placed += len(members)
    count = rng.randint(0, 2) if num_constraints is None else num_constraints
    return FeatureModel(features[0], [Constraint(random_expression(rng, names, 3)) for _ in range(count)])


def random_expression(rng, names, depth):
    if depth == 0 or rng.random() < 0.2:
        return rng.choice(names)
    operator = rng.choice(("not", "not", "and", "or", "or", "implies", "iff", "at-most-one"))
    count = {"not": 1, "implies": 2, "iff": 2}.get(operator) or rng.choice((0, 1, 2, 2, 2, 2, 3, 3, 3, 4))
    return Operation(operator, tuple(random_expression(rng, names, depth - 1) for _ in range(count)))


def realistic_model(num_features, seed=0):
    """A model that is never void: a bushy tree, and a requires or excludes rule for every tenth feature."""
    rng = random.Random(seed)
    features = [Feature("Root", abstract=True)]
    leaves, witness = features[:], {"Root"}
    while len(features) < num_features:
        parent = leaves.pop(rng.randrange(min(len(leaves), 30)))
        kind = rng.choices(("and", "or", "alternative"), (6, 1, 3))[0]
        for position in range(min(rng.randint(2, 9), num_features - len(features))):
            child = Feature(f"Feature{len(features)}")
            own = rng.choices(("mandatory", "optional"), (1, 4))[0] if kind == "and" else kind
            parent.add(child, own)
            chosen = position == 0 if kind != "and" else own == "mandatory" or rng.random() < 0.5
            if chosen and parent.name in witness:
                witness.add(child.name)
            features.append(child)
            leaves.append(child)
    constraints = []
    while len(constraints) < num_features // 10:
        a, b = rng.choice(leaves).name, rng.choice(leaves).name
        rule = Operation("implies", (a, b if rng.random() < 0.7 else Operation("not", (b,))))
        if a != b and holds(rule, witness):
            constraints.append(Constraint(rule))
    return FeatureModel(features[0], constraints)


def write_model(model, path):
    """Save as UVL if the path ends in .uvl, and otherwise as XML. Returns the path."""
    with warnings.catch_warnings(action="ignore"):
        write = write_uvl if path.suffix == ".uvl" else write_xml
        path.write_bytes("".join(write(model, Place(str(path)))).encode())
    return path


def holds(expression, selected):
    if isinstance(expression, str):
        return expression in selected
    values = [holds(operand, selected) for operand in expression.operands]
    return {
        "not": lambda: not values[0],
        "and": lambda: all(values),
        "or": lambda: any(values),
        "implies": lambda: values[1] or not values[0],
        "iff": lambda: values[0] == values[1],
        "at-most-one": lambda: sum(values) <= 1,
    }[expression.operator]()


def allowed_counts(group):
    """How many members a selected parent may have, worked out apart from the code under test."""
    size = len(group.features)
    cardinality = range(group.lower, (size if group.upper is None else group.upper) + 1)
    kinds = {"mandatory": [size], "optional": range(size + 1), "or": range(1, size + 1), "alternative": [1]}
    return kinds.get(group.kind, cardinality)


def is_valid(model, selected):
    """Whether this set of names is a configuration of the model."""
    for feature in model.features():
        for group in feature.groups:
            count = sum(child.name in selected for child in group.features)
            if count not in (allowed_counts(group) if feature.name in selected else [0]):
                return False
    return model.root.name in selected and all(holds(rule.expression, selected) for rule in model.constraints)


def configurations(model):
    """All valid configurations, each a frozenset of the selected names."""
    root, *names = [feature.name for feature in model.features()]
    choices = (frozenset([root, *filter(None, choice)]) for choice in product(*[(None, name) for name in names]))
    return {selected for selected in choices if is_valid(model, selected)}


def solutions(formula, names=None):
    """The same for a formula, as far as these names, or all of them, go."""
    literals = {name: formula.features[name] for name in (formula.features if names is None else names)}
    found = set()
    with Solver(name="minisat22", bootstrap_with=formula.clauses) as solver:
        solver.add_clause([formula.num_variables + 1])
        while solver.solve():
            true = set(solver.get_model())
            found.add(frozenset(name for name, literal in literals.items() if literal in true))
            solver.add_clause([-literal if literal in true else literal for literal in literals.values()])
    return found
