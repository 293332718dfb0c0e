"""DIMACS and .scm.json."""

import json
import random
import warnings

import pytest

from sammy_fide import InputError
from sammy_fide.formats.models import dimacs
from sammy_fide.formats.models.reading import read_formula
from sammy_fide.model.errors import InputWarning
from sammy_fide.model.scope import Scope
from tests.formats.support import assert_refused, products, put

SCM = {"num_variables": 4, "num_concrete_features": 3, "labels": {"a": 1, "b": -1, "c": 2}, "cnf_clauses": [[1, -4]]}


@pytest.mark.parametrize(
    ("text", "features", "concrete"),
    [
        ("p cnf 0 0", {}, []),
        ("c by hand\np cnf 2 0\n", {"1": 1, "2": 2}, ["1", "2"]),
        ("c 2 Gift wrap\nc\t1\tX bool \np cnf 2 0", {"X bool": 1, "Gift wrap": 2}, ["X bool", "Gift wrap"]),
        ("c 1$ _X\nc 2 A\np cnf 2 0", {"A": 2}, ["A"]),
        ("p cnf 2 1\n1 0\nc 1 __Root__\nc 2 A", {"__Root__": 1, "A": 2}, ["A"]),
        ("c 1 A\nc 2 B\nc 3 C\nc p show  1 3\np cnf 4 0", {"A": 1, "B": 2, "C": 3}, ["A", "C"]),
        ("p cnf 4 0\nc p show 4 0\nc p show 2 4 0\nc p showing off", {"2": 2, "4": 4}, ["2", "4"]),
        ("c 1 2\nc p show 1 2 0\np cnf 2 0", {"2": 1, "2_": 2}, ["2", "2_"]),
        ("c 1 A\nc p show 0\np cnf 1 0", {"A": 1}, []),
        ("c 1 __Root__\nc 2$ h\nc 3 k!3\nc p show 1 2 3\np cnf 3 0", {"__Root__": 1, "k!3": 3}, ["k!3"]),
        ("p cnf 2 0\nc 1 k!1\nc 2 k!2", {"k!1": 1, "k!2": 2}, ["k!1", "k!2"]),
    ],
)
@pytest.mark.filterwarnings("error")
def test_dimacs_names(tmp_path, text, features, concrete):
    formula = read_formula(put(tmp_path / "m", text))
    assert (list(formula.features.items()), formula.concrete) == (list(features.items()), concrete)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("p cnf 2 2\n1\nc within\n 2 0 -1\t-2 0\n%\n0\n", {"1", "2"}),
        ("c 1 __Root__\nc 2 A\np cnf 2 0", {"__Root__", "__Root__ A"}),
        ("p cnf 1 2\n1 0\n0", set()),
    ],
)
def test_dimacs_clauses(tmp_path, text, expected):
    assert products(put(tmp_path / "m.cnf", text)) == expected


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("p cnf 2 1\n1 0\n-2 0", "declares 1 clauses, but there are 2"),
        ("p cnf 2 3\n1 0\n-2 0", "cut off"),
        ("p cnf 2 2\n1 0\n-2", "does not end in 0"),
        ("c 2019 was a good year\np cnf 2 2\n1 0\n-2 0", "taken as a comment"),
        ("c 1 1\np cnf 30001 1\n1 0", "30,000 of 30,001 variables have no name"),
        ("p cnf 3 2\n1 2 0\n-2 0\nc 1 1\nc 2 k!0\nc 3 k!12", 'helpers, not as features: "k!0", "k!12"'),
    ],
)
def test_dimacs_slips_give_a_warning(tmp_path, text, cause):
    with pytest.warns(InputWarning, match=cause):
        assert products(put(tmp_path / "m.dimacs", text)) == {"1"}


def test_clauses_are_described_by_name_and_line(tmp_path):
    formula = read_formula(put(tmp_path / "m.dimacs", "c 1 __Root__\nc 2 A\nc 3$ h\np cnf 3 3\n-2\n3 0\n0\n2 0"))
    assert [(rule.first_clause, rule.text) for rule in formula.rules] == [
        (0, "line 5: !A | (variable 3)"),
        (1, "line 7: the empty clause, which nothing satisfies"),
        (3, "line 8: A"),
        (4, "__Root__ is the root, which is always selected"),
    ]


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("c 1 A\nc 2 B", 2, "header"),
        ("1 2 0", 1, "header"),
        ("c p show 1 3 0\np cnf 2 0", 1, "beyond the 2 declared"),
        ("p cnf 2 0\nc p show 1 -2", 2, "-2 is none"),
        ("p cnf 2 0\nc p show A", 2, "not a literal"),
        ("p wcnf 2 1\n1 0", 1, "header must read"),
        ("p cnf 1 0\np cnf 1 0", 2, "second header"),
        ("p cnf 2 1\n1 -3 0", 2, '"-3" is beyond'),
        ("p cnf 20 1\n1_0 0", 2, "not a literal"),
        ("p cnf 2 1\n1 x 0", 2, '"x" is not a literal'),
        ("p cnf 2 3\n1 0\n2", 3, "cut off"),
        ("p cnf 2 2\n1 0\n%\n2 0", 4, "end mark"),
        ("c 1 A\nc 2 A\np cnf 2 0", 2, 'duplicate feature name "A"'),
        ("c 1 A\nc 1 B\np cnf 2 0", 2, "two names"),
    ],
)
def test_faulty_dimacs(tmp_path, text, line, cause):
    assert_refused(put(tmp_path / "m.dimacs", text), line, cause)


def test_scm_labels_may_share_a_variable_be_negative_or_be_missing(tmp_path):
    formula = read_formula(put(tmp_path / "m.scm.json", json.dumps(SCM)))
    assert formula.features == {"a": 1, "b": -1, "c": 2, "3": 3}
    assert (formula.concrete, formula.concrete_variables) == (["a", "b", "c", "3"], [1, 2, 3])


def test_choosing_concrete_features_needs_a_tree(tmp_path):
    with pytest.warns(InputWarning, match="no effect"):
        formula = read_formula(
            put(tmp_path / "m.scm.json", json.dumps(SCM | {"num_concrete_features": 1})), Scope("all")
        )
    assert formula.concrete == ["a", "b"]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"type": "other"}, '"type"'),
        ({"num_variables": "4"}, "whole number"),
        ({"num_concrete_features": 5}, "between"),
        ({"labels": {"a": 0}}, 'label "a"'),
        *(({"cnf_clauses": [[1], bad]}, "clause 2") for bad in ([0], [5], [True], [1.0], [[1]], 1)),
    ],
)
def test_faulty_scm(tmp_path, change, cause):
    assert_refused(put(tmp_path / "m.scm.json", json.dumps(SCM | change)), 1, cause)


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ('{\n"labels": {', 2, "ends too early"),
        ('{"labels": {"a": 1, "a": 2}}', None, "twice"),
        ("{}", None, '"cnf_clauses" is missing'),
        (json.dumps(SCM | {"labels": {"\ud800": 1}}), None, "not a feature name"),
        pytest.param("[" * 100_000, None, "nested", id="deep"),
        pytest.param("[" + "1" * 5000 + "]", None, "digits", id="long"),
    ],
)
def test_faulty_json(tmp_path, text, line, cause):
    assert_refused(put(tmp_path / "m.scm.json", text), line, cause)


@pytest.mark.parametrize("seed", range(60))
def test_plain_clauses_are_read_just_as_any_others(tmp_path, seed, monkeypatch):
    """The quick way must give way at every oddity, and leave the verdict to the slow one."""
    rng = random.Random(seed)
    oddities = [
        "0",
        "-0",
        "00",
        "01",
        "4",
        "-",
        "1-2",
        "+1",
        "",
        "\n",
        "\r\n",
        "\t1",
        "1.0",
        "1e0",
        "9" * 5000,
        "[",
        "\u0661",
    ]
    lines = [[*(str(rng.choice((v, -v))) for v in rng.sample((1, 2, 3), 2)), "0"] for _ in range(3)]
    if seed % 6:
        rng.choice(lines).insert(rng.randrange(4), oddities[seed % len(oddities)])
    path = put(tmp_path / "m.cnf", ("\r\n" if seed % 4 == 0 else "\n").join(["p cnf 3 3", *map(" ".join, lines)]))

    def outcome():
        with warnings.catch_warnings(record=True, action="always") as told:
            try:
                formula = read_formula(path)
            except InputError as error:
                return str(error)
        return formula.clauses, list(formula.rules), [str(warning.message) for warning in told]

    taken, plain = [], dimacs._plain_clauses
    monkeypatch.setattr(dimacs, "_plain_clauses", lambda *given: taken.append(plain(*given)) or taken[-1])
    quick = outcome()
    monkeypatch.setattr(dimacs, "_plain_clauses", lambda *_: None)
    assert quick == outcome() and (taken[0] or seed % 6)
