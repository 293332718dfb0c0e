from decimal import Decimal

import pytest

from sammy_fide.formats.models.reading import model_files, read_formula
from sammy_fide.model.errors import InputError, InputWarning
from tests.formats.support import assert_refused, parsed, products, put, uvl


@pytest.mark.parametrize(
    ("group", "counts"),
    [
        ("mandatory", {3}),
        ("optional", {0, 1, 2, 3}),
        ("or", {1, 2, 3}),
        ("alternative", {1}),
        ("[2]", {2}),
        ("[0..1]", {0, 1}),
        ("[ 2 .. * ]", {2, 3}),
        ("[2..7]", {2, 3}),
    ],
)
def test_groups(tmp_path, group, counts):
    assert {product.count(" ") for product in products(put(tmp_path / "m.uvl", uvl(group=group)))} == counts


def test_bounds_bind_only_under_a_selected_parent(tmp_path):
    path = put(tmp_path / "m.uvl", uvl(members=["A", "\t[2..2]", "\t\tB"]))
    with pytest.warns(InputWarning, match="never be selected"):
        assert products(path) == {"R"}


@pytest.mark.parametrize(
    ("written", "meant", "not_meant"),
    [
        ("A => B => C", "(A => B) => C", "A => (B => C)"),
        ("A | B & C", "A | (B & C)", "(A | B) & C"),
        ("!A & B", "(!A) & B", "!(A & B)"),
        ("A | B => C", "(A | B) => C", "A | (B => C)"),
        ("A & B requires C", "(A & B) => C", "A & (B => C)"),
        ("A excludes B | C", "!A | (!B & !C)", "(A => !B) | C"),
        ("A <=> B => C", "A <=> (B => C)", "(A <=> B) => C"),
        ('!!"A" & (\n\n  B // why\n | C)', "A & (B | C)", "A & B | C"),
    ],
)
def test_precedence(tmp_path, written, meant, not_meant):
    a, b, c = (products(put(tmp_path / "m.uvl", uvl(text))) for text in (written, meant, not_meant))
    assert a == b != c


def test_comments_and_blank_lines_stand_anywhere_and_swallow_nothing(tmp_path):
    text = "/* a\n*/\n" + uvl("/* one */ A", "", "// !A", "B /* two */", "\n/* three */", "!C") + "\n\n \t"
    assert products(put(tmp_path / "m.uvl", text.replace("\tR\n", "\tR // root\n\n   \n"))) == {"R A B"}


def test_names(tmp_path):
    names = ['"http://x"', '"it\'s"', "Größe", "機能", "सुविधा", "a#1", '"or"', "Boolean Flag", "String", '"50%41"']
    formula = read_formula(put(tmp_path / "m.uvl", uvl('"it\'s" => 機能', members=names)))
    assert list(formula.features)[1:] == [name.strip('"').removeprefix("Boolean ") for name in names]


def test_the_older_operators_are_still_free_as_names(tmp_path):
    text = uvl("requires requires excludes", "requires", members=["requires", "excludes"])
    assert products(put(tmp_path / "m.uvl", text)) == {"R requires excludes"}


def test_numbers_without_a_leading_zero(tmp_path):
    (a,) = parsed(put(tmp_path / "m.uvl", uvl(group="[0..1]", members=["A {x .25, y -.5e1, z [.5]}"]))).root.children
    assert a.attributes == {"x": Decimal("0.25"), "y": -5, "z": [Decimal("0.5")]}


def test_attributes(tmp_path):
    members = [
        "A {abstract false}",
        'B {"abstract" true, hidden}',
        "C {x {abstract}, old \"a.b\",\n v [1.5, 'a', true]}",
    ]
    a, b, c = parsed(put(tmp_path / "m.uvl", uvl(members=members))).root.children
    assert (a.abstract, b.abstract, b.hidden, c.abstract) == (False, True, True, False)
    assert c.attributes == {"x": {"abstract": None}, "old": "a.b", "v": [Decimal("1.5"), "a", True]}


@pytest.mark.parametrize(
    ("attribute", "expected"), [("constraint !R", set()), ("constraints [!A, B], price 1, constraint C", {"R B C"})]
)
def test_constraints_in_attributes_count_whether_or_not_their_feature_is_selected(tmp_path, attribute, expected):
    assert products(put(tmp_path / "m.uvl", uvl(members=[f"A {{{attribute}}}", "B", "C"]))) == expected


def test_a_tab_reaches_the_next_multiple_of_eight(tmp_path):
    assert products(put(tmp_path / "m.uvl", "features\n  R\n    or\n\tA\n        B\n    \tC")) >= {"R A", "R B", "R C"}


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (uvl(members=["A", "B", '"A"']), 6, 'duplicate feature name "A", first used on line 4'),
        (uvl("A | D"), 8, 'unknown feature, "D"'),
        (uvl("A B"), 8, "expected an operator"),
        (uvl("A &"), 8, "expected a feature name"),
        (uvl("A, B"), 8, "expected the end of the line"),
        (uvl("(A", "B"), 8, "never closed"),
        (uvl("A)"), 8, "no matching bracket"),
        (uvl("A /* B"), 8, "never closed"),
        (uvl(members=['"A']), 4, "not closed"),
        (uvl(members=['"a.b"']), 4, "dot"),
        (uvl(members=["a.b"]), 4, 'nothing is imported as "a"'),
        (uvl(members=["1A"]), 4, "illegal name"),
        (uvl(members=["Gift wrap"]), 4, "needs double quotes"),
        (uvl(members=["or"]), 4, "expected a feature"),
        (uvl(members=["A {abstract 'yes'}"]), 4, "true or false"),
        (uvl(members=["A {abstract true, abstract false}"]), 4, "twice"),
        (uvl(members=[]), 3, "no features"),
        (uvl(group="[3..2]"), 3, "reversed"),
        (uvl(group="[1 2]"), 3, "expected a group"),
        (uvl(group="A"), 3, "expected a group"),
        ("features\n  R\n    or\n        A\n      B", 5, "indentation"),
        ("features\n  R\n  S", 3, "second root"),
        ("features\n  R\nfeatures\n  S", 3, 'second "features"'),
        ("namespace N\n", 1, "no features"),
        ("include\n  Magic\nfeatures\n  R", 2, "language level"),
        ("featurs\n  R", 1, "expected a section"),
        ("// sammy-fide format 2: percent-encoded\nfeatures\n  R", None, "newer"),
    ],
)
def test_refusals_name_the_line_and_the_construct(tmp_path, text, line, cause):
    assert_refused(put(tmp_path / "m.uvl", text), line, cause)


def test_imports_are_mounted_once_for_each_alias_with_their_constraints(tmp_path):
    part = put(tmp_path / "lib/part.uvl", "imports\n inner\n" + uvl("!B", members=["inner.I", "B"]))
    inner = put(tmp_path / "lib/inner.uvl", "namespace Other\nfeatures\n I")
    unused = put(tmp_path / "unused.uvl", uvl("!R"))
    imports = "imports\n lib.part as x\n lib.part as y\n unused\n"
    top = put(tmp_path / "top.uvl", imports + uvl("!y.inner.I", group="mandatory", members=["x.R", "y.R"]))
    assert products(top) == {"R x.R y.R", "R x.R x.inner.I y.R"}
    assert model_files(top) == [top, part, inner, unused]
    assert f'{part}, line 9: !"x.B"' in [rule.text for rule in read_formula(top).rules]
    assert ('!"x.B"', str(part), 9) in [(rule.wording, rule.file, rule.line) for rule in read_formula(top).rules]


def test_a_nested_import_may_lie_beside_the_top_file(tmp_path):
    put(tmp_path / "lib/part.uvl", "imports\n lib.inner as i\nfeatures\n i.I")
    put(tmp_path / "lib/inner.uvl", "features\n I")
    assert products(put(tmp_path / "top.uvl", "imports\n lib.part as p\nfeatures\n p.i.I")) == {"p.i.I"}


@pytest.mark.parametrize(
    ("imports", "text", "line", "cause"),
    [
        ("missing", uvl(), 2, "missing.uvl does not exist"),
        ("top", uvl(), 2, "cycle: top.uvl -> top.uvl"),
        ('"sub/part"', uvl(), 2, "not a path"),
        ("part\n part", uvl(), 3, "already used"),
        ("part", uvl(members=["part.A"]), 6, "only the root"),
        ("part", uvl("part.A"), 10, "once its root stands in the tree"),
        ("part", uvl(members=["part.R", "part.R"]), 7, "duplicate"),
    ],
)
def test_faulty_imports(tmp_path, imports, text, line, cause):
    put(tmp_path / "part.uvl", uvl())
    top = put(tmp_path / "top.uvl", f"imports\n {imports}\n{text}")
    assert_refused(top, line, cause)
    assert model_files(top)[0] == top


def test_a_fault_in_an_imported_file_names_that_file(tmp_path):
    put(tmp_path / "part.uvl", uvl("D"))
    with pytest.raises(InputError, match=r"part\.uvl:8: "):
        read_formula(put(tmp_path / "top.uvl", "imports\n part\nfeatures\n part.R"))
