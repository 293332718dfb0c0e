import pickle
import random
from itertools import product

import pytest
from pysat.solvers import Solver

from sammy_fide.model.encoding import circuit
from sammy_fide.model.encoding.encode import encode
from sammy_fide.model.encoding.spelt_out import at_least
from sammy_fide.model.expression import Operation
from sammy_fide.model.feature_model import Constraint, Feature, FeatureModel, Group
from tests.formats.equivalence import equivalent
from tests.formats.generators import configurations, holds, random_expression, random_model, realistic_model, solutions


def flat(names, *expressions, group=None):
    group = group or Group("optional")
    group.features = [Feature(name) for name in names]
    return FeatureModel(Feature("R", [group]), [Constraint(expression) for expression in expressions])


def op(operator, *operands):
    return Operation(operator, operands)


def propagated(clauses, literals):
    """The literals that unit propagation gives, or None on a conflict."""
    true, changed = set(literals), True
    while changed:
        changed = False
        for clause in clauses:
            rest = [literal for literal in clause if -literal not in true]
            if not rest:
                return None
            if len(rest) == 1 and rest[0] not in true:
                true.add(rest[0])
                changed = True
    return true


def assert_encoded_right(model):
    formula, valid = encode(model), configurations(model)
    assert solutions(formula) == valid
    for selected in sorted(valid, key=sorted)[:8]:
        literals = [x if name in selected else -x for name, x in formula.features.items()]
        assert len(propagated(formula.clauses, literals)) == formula.num_variables
    assert all(clause and len({*map(abs, clause)}) == len(clause) for clause in formula.clauses)


@pytest.mark.parametrize("plain_literals", [circuit.MOST_PLAIN_LITERALS, 0])
def test_random_models_keep_their_configurations_and_fix_their_helpers(plain_literals, monkeypatch):
    monkeypatch.setattr(circuit, "MOST_PLAIN_LITERALS", plain_literals)
    for seed in range(200):
        assert_encoded_right(random_model(seed))


@pytest.mark.parametrize("growth", [0, 1, 8])
def test_random_constraints_on_every_path_of_the_encoder(growth, monkeypatch):
    monkeypatch.setattr("sammy_fide.model.encoding.encode.GROWTH", growth)
    for seed in range(200):
        assert_encoded_right(flat("ABCDE", random_expression(random.Random(seed), "ABCDE", 4)))


@pytest.mark.parametrize("size", range(1, 10))
def test_every_cardinality_by_ladder_and_network(size, monkeypatch):
    monkeypatch.setattr(circuit, "MOST_PLAIN_LITERALS", 0)
    for lower in range(size + 2):
        for upper in range(lower, size + 2):
            model = flat("ABCDEFGHI"[:size], group=Group("cardinality", [], lower, upper))
            assert equivalent(model, encode(model))


@pytest.mark.parametrize(("lower", "upper"), [(1, 1), (2, 5), (7, 30), (38, 39)])
def test_large_cardinalities_propagate_once_a_bound_is_reached(lower, upper):
    formula = encode(flat([f"F{i}" for i in range(40)], group=Group("cardinality", [], lower, upper)))
    members = random.Random(upper).sample(range(2, 42), 40)
    assert {-x for x in members[upper:]} <= propagated(formula.clauses, members[:upper])
    assert set(members[:lower]) <= propagated(formula.clauses, [-x for x in members[lower:]])


@pytest.mark.parametrize(
    "expression",
    [
        op("implies", "A", op("and", "B", op("or", "C", op("not", "D")))),
        op("not", op("and", "A", "B", op("not", "C"))),
        op("and", op("implies", "A", "B"), op("implies", op("and", "B", "C"), "D")),
        op("implies", op("or", "A", "B"), op("and", "C", "D")),
        op("iff", "A", op("or", "B", "C")),
        op("not", op("iff", "A", "B")),
        op("at-most-one", "A", "B", op("not", "C")),
    ],
)
def test_constraints_that_are_nearly_clauses_get_no_helper(expression):
    assert encode(flat("ABCD", expression)).num_variables == 5


@pytest.mark.parametrize(("members", "helpers"), [(32, 0), (33, 31)])
def test_alternatives_are_pairwise_up_to_32_members(members, helpers):
    formula = encode(flat([f"F{i}" for i in range(members)], group=Group("alternative")))
    assert formula.num_variables == 1 + members + helpers


@pytest.mark.parametrize("operators", [("iff",), ("and", "or"), ("implies", "iff", "at-most-one"), ("or",)])
def test_the_size_is_linear_in_formulas_that_explode_when_multiplied_out(operators):
    names = [f"F{i}" for i in range(600)]
    chain = names[0]
    for position, name in enumerate(names[1:]):
        chain = op(operators[position % len(operators)], name, chain)
    terms = op("or", *(op("and", a, b) for a, b in zip(names[::2], names[1::2], strict=True)))
    assert sum(map(len, encode(flat(names, chain, terms)).clauses)) < 30 * len(names)


def test_features_are_numbered_in_pre_order_and_sampled_by_the_chosen_rule():
    inner = Feature("A", [Group("or", [Feature("B"), Feature("C", abstract=True)])])
    model = FeatureModel(Feature("R", [Group("optional", [inner, Feature("D", hidden=True)])], abstract=True))
    assert list(encode(model).features.items()) == list(zip("RABCD", range(1, 6), strict=True))
    assert ["".join(encode(model, rule).concrete) for rule in ("declared", "leaves", "all")] == ["ABD", "BCD", "RABCD"]


def test_rules_own_their_clauses_and_read_well():
    model = flat(["A", "two\x1bwords"], op("implies", "A", op("not", "two\x1bwords")), group=Group("or", line=3))
    model.constraints[0].line = 9
    formula = pickle.loads(pickle.dumps(encode(model)))
    assert [(formula.clauses[rule.first_clause], rule.text) for rule in formula.rules] == [
        ([1], "R is the root, which is always selected"),
        ([-2, 1], "A needs its parent R"),
        ([-3, 1], '"two\\x1bwords" needs its parent R'),
        ([-1, 2, 3], 'line 3: R needs at least 1 of A, "two\\x1bwords"'),
        ([-2, -3], 'line 9: A => !"two\\x1bwords"'),
    ]


@pytest.mark.parametrize("size", range(1, 8))
def test_counting_without_helpers(size):
    names = "ABCDEFG"[:size]
    for count in range(1, size + 1):
        expression = at_least(count, names, budget=10_000)
        for choice in product(*[("", name) for name in names]):
            assert holds(expression, set(choice)) == (len("".join(choice)) >= count)


def test_the_equivalence_check_agrees_with_brute_force():
    verdicts = []
    for seed in range(60):
        full, less = random_model(seed, num_constraints=2), random_model(seed, num_constraints=1)
        verdicts.append(configurations(full) == configurations(less))
        assert equivalent(full, less) == equivalent(encode(full), less) == verdicts[-1]
    assert 10 < sum(verdicts) < 50


def test_realistic_models_have_the_asked_size_and_a_configuration():
    formula = encode(realistic_model(1000, seed=1))
    with Solver(bootstrap_with=formula.clauses) as solver:
        assert len(formula.features) == 1000 and solver.solve()
