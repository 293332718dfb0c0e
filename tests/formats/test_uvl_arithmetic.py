"""Comparisons of attributes, and typed features. The brute force here evaluates them with Python's own fractions."""

import math
import operator
import random
from fractions import Fraction
from itertools import product

import pytest
from pysat.solvers import Solver

from sammy_fide.formats import limits
from sammy_fide.formats.conversion import convert
from sammy_fide.formats.models.reading import read_formula
from sammy_fide.model.encoding import weighted
from sammy_fide.model.encoding.circuit import Circuit
from sammy_fide.model.errors import InputError, InputWarning
from tests.formats.support import assert_refused, products, put, quiet, recorded_warnings, uvl

RELATIONS = {"<": operator.lt, "<=": operator.le, "==": operator.eq, "!=": operator.ne}
RELATIONS |= {">": operator.gt, ">=": operator.ge}
OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": lambda a, b: a / b if b else Fraction(0)}
NUMBERS = ("0", "1", "2", "3", "7", "-1", "-4", "0.1", "0.2", ".3", "2.5", "-0.75", "1e1", "12.125")
PRICED = ("A {p 0.1, t 'x'}", "B {p 0.2, t 'yy'}", "C {p 0.3, t 'x'}")
SELECTIONS = [frozenset(filter(None, choice)) for choice in product("R", *[("", name) for name in "ABCDEF"])]


class RandomModel:
    """R above the optional A, D, E and F, with B and C optional below A. F has no price.

    Every such model must be read. No divisor is 0 throughout, and a comparison has at most two quotients, counting
    averages: with more, it takes seconds to encode.
    """

    def __init__(self, seed):
        self.rng = random.Random(seed)
        self.written = {name: self.rng.choice(NUMBERS) for name in "ABCDE"}
        self.prices = {name: Fraction(text) for name, text in self.written.items()}
        rule, self.holds = self.formula(2)
        a, b, c, d, e = (f"{name} {{p {text}}}" for name, text in self.written.items())
        self.text = uvl(rule, members=[a, "\toptional", f"\t\t{b}", f"\t\t{c}", d, e, "Integer F"])

    def formula(self, depth):
        if depth and self.rng.random() < 0.5:
            (a, f), (b, g) = self.formula(depth - 1), self.formula(depth - 1)
            return self.rng.choice(
                [
                    (f"({a} & {b})", lambda on: f(on) and g(on)),
                    (f"({a} | {b})", lambda on: f(on) or g(on)),
                    (f"({a} <=> {b})", lambda on: f(on) == g(on)),
                    (f"!({a} => {b})", lambda on: f(on) and not g(on)),
                    (f"(F requires {a})", lambda on: "F" not in on or f(on)),
                ]
            )
        (a, f), (b, g), symbol = self.term(2), self.term(1), self.rng.choice(list(RELATIONS))
        if (a + b).count("/") + (a + b).count("avg") > 2:
            return self.formula(0)
        return f"{a} {symbol} {b}", lambda on: RELATIONS[symbol](f(on), g(on))

    def term(self, depth):
        if depth and self.rng.random() < 0.6:
            (a, f), (b, g), symbol = self.term(depth - 1), self.term(depth - 1), self.rng.choice("+-*/")
            if symbol == "/" and not any(map(g, SELECTIONS)):
                return self.term(depth)
            return f"({a}{symbol}{b})", lambda on: OPERATORS[symbol](f(on), g(on))
        name, number = self.rng.choice("ABCDE"), self.rng.choice(NUMBERS)

        def chosen(on, among="ABCDE"):
            return [self.prices[x] for x in among if x in on] or [Fraction(0)]

        return self.rng.choice(
            [
                (number, lambda on: Fraction(number)),
                (f"{name}.p", lambda on: sum(chosen(on, name))),
                (f"-{name}.p", lambda on: -sum(chosen(on, name))),
                (f"floor({name}.p)", lambda on: Fraction(math.floor(sum(chosen(on, name))))),
                (f"ceil({name}.p)", lambda on: Fraction(math.ceil(sum(chosen(on, name))))),
                ("sum(p)", lambda on: sum(chosen(on))),
                ("sum(p, A)", lambda on: sum(chosen(on, "ABC"))),
                ("avg(p)", lambda on: sum(chosen(on)) / len(chosen(on))),
                ("avg(A, p)", lambda on: sum(chosen(on, "ABC")) / len(chosen(on, "ABC"))),
            ]
        )

    def configurations(self):
        return {on for on in SELECTIONS if ("A" in on or on.isdisjoint("BC")) and self.holds(on)}


def allowed(formula):
    """Asking for each selection in turn takes propagation alone, where enumerating would search among the helpers."""
    with Solver(name="minisat22", bootstrap_with=formula.clauses) as solver:
        return {on for on in SELECTIONS if solver.solve([x if n in on else -x for n, x in formula.features.items()])}


@quiet
@pytest.mark.parametrize("seeds", [range(start, start + 50) for start in range(0, 200, 50)], ids=str)
@pytest.mark.parametrize("shape", ["diagram", "network"])
def test_random_comparisons_agree_with_brute_force(tmp_path, monkeypatch, seeds, shape):
    if shape == "network":
        monkeypatch.setattr(weighted, "MOST_DIAGRAM_STATES", 0)
    telling = 0
    for model in map(RandomModel, seeds):
        formula = read_formula(put(tmp_path / "m.uvl", model.text))
        expected = model.configurations()
        assert allowed(formula) == expected, model.text
        telling += 0 < len(expected) < 40
    assert telling > 25


@quiet
@pytest.mark.parametrize("format", ["uvl", "xml", "dimacs", "scm.json"])
def test_random_comparisons_survive_conversion(tmp_path, format):
    for model in map(RandomModel, range(30)):
        convert(put(tmp_path / "m.uvl", model.text), tmp_path / "out", format)
        assert allowed(read_formula(tmp_path / "out")) == model.configurations(), model.text


@pytest.mark.parametrize("most_states", [0, weighted.MOST_DIAGRAM_STATES])
def test_a_weighted_sum_is_decided_by_propagation_alone(monkeypatch, most_states):
    monkeypatch.setattr(weighted, "MOST_DIAGRAM_STATES", most_states)
    rng = random.Random(most_states)
    for _ in range(60):
        weights = sorted((rng.randint(1, rng.choice((1, 5, 300))) for _ in range(rng.randint(1, 6))), reverse=True)
        bound, inputs = rng.randint(weights[0], sum(weights)), range(2, len(weights) + 2)
        circuit = Circuit(len(weights) + 1)
        gate = circuit.weighs(weights, list(inputs), bound)
        assert circuit.num_variables - len(weights) - 1 <= weighted.network_size(weights)
        with Solver(name="minisat22", bootstrap_with=circuit.clauses) as solver:
            for choice in product(*[(-x, x) for x in inputs]):
                _, forced = solver.propagate([1, *choice])
                enough = sum(weight for weight, x in zip(weights, choice, strict=True) if x > 0) >= bound
                assert (gate if enough else -gate) in forced and len(forced) == circuit.num_variables


def test_a_budget_over_many_features_is_exact_at_its_edge(tmp_path):
    rng = random.Random(1)
    cents = [rng.randint(100, 9999) for _ in range(200)]
    chosen = rng.sample(range(200), 40)
    members = [f"F{number} {{price {price / 100}}}" for number, price in enumerate(cents)]
    total = sum(cents[number] for number in chosen)
    for limit, fits in ((total, True), (total - 1, False)):
        formula = read_formula(put(tmp_path / "m.uvl", uvl(f"sum(price) <= {limit / 100}", members=members)))
        with Solver(name="minisat22", bootstrap_with=formula.clauses) as solver:
            assert solver.solve([formula.features[f"F{number}"] for number in chosen]) == fits


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("A.p + B.p == C.p", "(A & B & C) | (!A & !B & !C)"),
        ("A.p + B.p * 10 > 1", "B"),
        ("C.p - B.p - A.p == 0", "(A <=> B) & (B <=> C)"),
        ("C.p-0.1 > 0", "C"),
        ("(A.p + B.p) / 2 / 3 == 0.05", "A & B"),
        ("!A.p > 0 | B & (C.p > 0)", "!A | (B & C)"),
        ("A requires B.p >= 0.2", "A => B"),
        ("avg(p) == 0.2", "(B & !A & !C) | (A & C)"),
        ("avg(p) == 0", "!A & !B & !C"),
        ("A.t == 'x'", "A"),
        ("'x' != B.t & A.t == C.t", "A <=> C"),
        ("len(B.t) > len(A.t) + 1", "B & !A"),
        ("1 < 2", "R"),
    ],
)
def test_meaning(tmp_path, written, meant):
    a, b = (products(put(tmp_path / "m.uvl", uvl(text, members=PRICED))) for text in (written, meant))
    assert a == b


def test_a_divisor_that_can_be_zero_is_warned_of(tmp_path):
    with pytest.warns(InputWarning, match=r"m\.uvl:8: .*counts as 0"):
        assert products(put(tmp_path / "m.uvl", uvl("C.p / A.p == 0 & C & !B", members=PRICED))) == {"R C"}


def test_attributes_with_units_and_comparisons_within_attributes(tmp_path):
    members = ["A {m {type 'double', value 2.5, unit 'kg'}, constraints [sum(m) < 3, sum(m) > 0]}", "B {m 1}"]
    members.append("C {m {type 'double', recursive true}, constraint !C}")
    assert products(put(tmp_path / "m.uvl", uvl(members=members))) == {"R A", "R B"}


@quiet
def test_an_imported_aggregate_is_over_its_own_file(tmp_path):
    put(tmp_path / "part.uvl", uvl("sum(p) == 1", members=["A {p 1}", "B {p 2}"]))
    top = "imports\n part as x\n" + uvl("sum(p) > x.A.p", "sum(x.R, p) > 0", members=["x.R", "C {p 5}"])
    convert(put(tmp_path / "top.uvl", top), tmp_path / "merged.uvl")
    assert products(tmp_path / "top.uvl") == products(tmp_path / "merged.uvl") == {"R x.R x.A C"}


def test_a_rule_is_shown_and_kept_as_written(tmp_path):
    rule = "A => (-(sum(p, R) + 1.50) * floor(B.p) < 0)"
    source = put(tmp_path / "m.uvl", uvl(rule, members=[*PRICED, "String D"]))
    assert read_formula(source).rules[-1].text == f"line 9: {rule}"
    with recorded_warnings() as messages:
        convert(source, tmp_path / "out.uvl")
    assert not messages
    assert {rule, "String D"} <= set(map(str.strip, (tmp_path / "out.uvl").read_text().split("\n")))


@pytest.mark.parametrize("format", ["xml", "dimacs"])
def test_other_formats_say_what_they_spell_out(tmp_path, format):
    with recorded_warnings() as messages:
        convert(put(tmp_path / "m.uvl", uvl("sum(p) < 0.4", members=[*PRICED, "Real D"])), tmp_path / "out", format)
    assert "comparisons" in " ".join(messages) and "types" in " ".join(messages)


def test_what_a_format_cannot_hold_is_refused(tmp_path):
    members = [f"F{number} {{p {1000 + number**3}}}" for number in range(60)]
    with pytest.raises(InputError, match="comparison on line 65 is too large to spell out"):
        convert(put(tmp_path / "m.uvl", uvl("sum(p) < 999999", members=members)), tmp_path / "out.xml")
    with pytest.raises(InputError, match="which are compared"):
        convert(put(tmp_path / "m.uvl", uvl("A.t == 'x'", members=["A {t ''}"])), tmp_path / "out.uvl")


def test_a_typed_feature_is_present_or_absent(tmp_path):
    text = uvl("A => B", "C.p < 1", members=["Integer A", "String B", "Real C {p 2}"])
    assert products(put(tmp_path / "m.uvl", text)) == {"R", "R B", "R A B"}


@pytest.mark.parametrize(
    ("rule", "cause"),
    [
        ("N > 3", 'the typed feature Integer "N" is non-Boolean'),
        ("A => len(N) == A.p", 'the typed feature Integer "N" is non-Boolean'),
        ("A + B < 2", '"A" is a feature and has no value'),
        ("D.p < 2", 'unknown feature, "D.p"'),
        ("sum(p, D) < 2", 'unknown feature, "D"'),
        ("B.t == 'x'", '"B" has no attribute "t"'),
        ("sum(q) < 2", 'no feature has the attribute "q"'),
        ("sum(t) < 2", '"t" of "A" is no number'),
        ("B.f == 1", "no number or text"),
        ("len(A.p) == 1", "no text"),
        ("A.t < 'y'", "only be compared with a text"),
        ("A.t == 1", "only be compared with a text"),
        ("A.t + 'x' == 'xx'", "cannot be used in arithmetic"),
        ("A.p / (1 - 1) > 0", "divides by 0"),
        ("0 < A.p < 2", "cannot be chained"),
        ("max(p) < 2", 'unknown function "max"'),
        ("floor(A.p / 2) < 2", "takes only names"),
        ("(A.p B.p) < 2", "expected an arithmetic operator"),
        ("A.p <", "expected a number"),
        ("A.p = 1", "a comparison needs one of"),
        ("sum(p)", "a comparison needs one of"),
        ("A-B", "a name with a hyphen"),
        ("A.p < 1e200", "limit of 100 digits"),
    ],
)
def test_refusals_name_the_line(tmp_path, rule, cause):
    text = uvl("A", rule, members=["A {p 1, t 'x'}", "B {p 2, f true}", "Integer N"])
    assert_refused(put(tmp_path / "m.uvl", text), 9, cause)


@pytest.mark.parametrize(("limit", "cause"), [("TERMS", "limit of 20 terms"), ("VARIABLES", "limit of 20 variables")])
def test_limits(tmp_path, monkeypatch, limit, cause):
    monkeypatch.setattr(limits, limit, 20)
    assert products(put(tmp_path / "m.uvl", uvl("A.p > 0", members=PRICED)))
    assert_refused(put(tmp_path / "m.uvl", uvl("sum(p) * sum(p) * sum(p) < 0.2", members=PRICED)), 8, cause)


def test_deep_terms_need_no_recursion(tmp_path):
    rule = "(" * 3000 + "-(" * 3000 + "A.p" + ")" * 3000 + " > 0" + ")" * 3000
    assert products(put(tmp_path / "m.uvl", uvl(rule, members=PRICED[:1]))) == {"R A"}
