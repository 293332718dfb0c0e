"""Feature cardinalities. The brute force here builds products as nested instances, and names them afterwards."""

import random
from itertools import product

import pytest

from sammy_fide.formats import limits
from sammy_fide.formats.conversion import convert
from sammy_fide.formats.models.reading import read_formula
from sammy_fide.model.errors import InputWarning
from tests.formats.generators import holds, random_expression, random_model, solutions, write_model
from tests.formats.support import assert_refused, products, put, quiet, uvl


def test_names_and_flags(tmp_path):
    text = uvl(members=["Cup cardinality [0..2]", "\toptional", "\t\tLid {abstract}"])
    formula = read_formula(put(tmp_path / "m.uvl", text))
    assert " ".join(formula.features) == "R Cup Cup-0 Cup-1 Cup-1-1 Lid-1-1 Cup-2 Cup-2-1 Lid-2-1 Cup-2-2 Lid-2-2"
    assert " ".join(formula.concrete) == "R Cup Cup-1-1 Cup-2-1 Cup-2-2"


def instances(tree, bounds, name, suffix):
    """Each way to have this feature: its selected names, and what a constraint sees in each combination of clones."""
    if name not in bounds:
        return contents(tree, bounds, name, suffix)
    ways = []
    for count in range(bounds[name][0], bounds[name][1] + 1):
        clones = [contents(tree, bounds, name, f"{suffix}-{count}-{number + 1}") for number in range(count)]
        for chosen in product(*clones):
            names = {name + suffix, f"{name}{suffix}-{count}"}.union(*(names for names, _ in chosen))
            ways.append((names, [view for _, views in chosen for view in views] or [{name}]))
    return ways


def contents(tree, bounds, name, suffix):
    options = [[(set(), [set()]), *instances(tree, bounds, child, suffix)] for child in tree.get(name, "")]
    return [
        (
            {name + suffix}.union(*(names for names, _ in chosen)),
            [{name}.union(*views) for views in product(*(views for _, views in chosen))],
        )
        for chosen in product(*options)
    ]


@quiet
@pytest.mark.parametrize("seed", range(60))
def test_random_models_agree_with_brute_force(tmp_path, seed):
    rng = random.Random(seed)
    tree = rng.choice([{"R": "AC", "A": "B", "C": "D"}, {"R": "AD", "A": "B", "B": "C"}, {"R": "AD", "A": "BC"}])
    bounds = {name: rng.choice([(0, 1), (0, 2), (1, 2), (2, 2)]) for name in rng.sample("ABC", 2)}
    model = random_model(0, 1, ["R"], num_constraints=1)
    rule = model.constraints[0].expression = random_expression(rng, list("ABCD"), 2)
    written = write_model(model, tmp_path / "rule.uvl").read_text().partition("constraints")[2]

    def lines(name, indent):
        yield indent + name + (" cardinality [{}..{}]".format(*bounds[name]) if name in bounds else "")
        for position, child in enumerate(tree.get(name, "")):
            yield from [] if position else [f"{indent} optional"]
            yield from lines(child, indent + "  ")

    path = put(tmp_path / "m.uvl", "\n".join(["features", *lines("R", " "), "constraints"]) + written)
    ways = instances(tree, bounds, "R", "")
    expected = {frozenset(names) for names, views in ways if all(holds(rule, view) for view in views)}
    assert solutions(read_formula(path)) == expected
    convert(path, tmp_path / "out", ("uvl", "xml", "dimacs")[seed % 3])
    assert solutions(read_formula(tmp_path / "out")) == expected


def test_a_sum_counts_each_clone_and_an_attribute_is_that_of_each(tmp_path):
    members = ["Cup cardinality [1..3] {p 2}", "\toptional", "\t\tLid {p 1}"]
    assert products(put(tmp_path / "m.uvl", uvl("sum(p) == 5", members=members))) == {
        "R Cup Cup-2 Cup-2-1 Lid-2-1 Cup-2-2",
        "R Cup Cup-2 Cup-2-1 Cup-2-2 Lid-2-2",
    }
    text = uvl("Cup.p + Lid.p == 3", "sum(p, Cup) < 4", members=members)
    assert products(put(tmp_path / "m.uvl", text)) == {"R Cup Cup-1 Cup-1-1 Lid-1-1"}


def test_an_imported_root_can_be_cloned(tmp_path):
    put(tmp_path / "part.uvl", uvl("A", members=["A cardinality [1]"]))
    top = put(tmp_path / "top.uvl", "imports\n part as x\nfeatures\n x.R cardinality [1]")
    assert products(top) == {"x.R x.R-1 x.R-1-1 x.A-1-1 x.A-1-1-1 x.A-1-1-1-1"}


def test_a_conversion_says_that_it_spells_them_out(tmp_path):
    with pytest.warns(InputWarning, match="feature cardinalities, which are spelt out as clones"):
        convert(put(tmp_path / "m.uvl", uvl(members=["A cardinality [2]"])), tmp_path / "out.uvl")


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (uvl(members=["A cardinality [1..*]"]), 4, "no upper bound"),
        (uvl(members=["A cardinality [3..1]"]), 4, "reversed"),
        (uvl(members=["A cardinality 3"]), 4, "expected a cardinality"),
        (uvl(members=["A cardinality [1]", '"A-1"']), 5, 'duplicate feature name "A-1"'),
        (uvl("B", members=["A cardinality [0]", "\toptional", "\t\tB"]), 8, "no clone is allowed"),
        (uvl(members=["B", "A cardinality [0..999999999]"]), 5, "limit of 100 features"),
        (uvl("B", members=["A cardinality [30]", "\toptional", "\t\tB"]), 8, "limit of 100 names and operators"),
    ],
)
def test_refusals_name_the_line(tmp_path, monkeypatch, text, line, cause):
    monkeypatch.setattr(limits, "CLONES", 100)
    monkeypatch.setattr(limits, "CLONED_CONSTRAINTS", 100)
    assert_refused(put(tmp_path / "m.uvl", text), line, cause)
