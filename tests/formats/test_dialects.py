"""Models and samples as other tools write them."""

import pytest

from sammy_fide.formats.conversion import convert
from sammy_fide.formats.models.reading import read_formula
from sammy_fide.formats.samples.reading import read_sample
from sammy_fide.model.errors import InputWarning
from tests.formats.support import assert_refused, products, put, uvl

MEMBERS = ["Fuel {abstract}", "\talternative", "\t\tGas", "\t\tCoal", "Lid", '"Side table"']


@pytest.fixture
def read(tmp_path):
    """Each row in short: +A for selected, -A for deselected, and nothing for undecided."""

    def read(text, name="s", model=None):
        formula = read_formula(put(tmp_path / "m", model or uvl(members=MEMBERS)))
        sample = read_sample(put(tmp_path / name, text) if isinstance(text, str) else text, formula)
        return [" ".join("-+"[on] + name for name, on in row.items()) for row in sample]

    return read


@pytest.mark.parametrize(
    ("text", "concrete"),
    [
        ("c ind 3 1 0\np cnf 4 1\n1 2 0\nc ind 4\n", ["1", "3", "4"]),
        ("p cnf 4 0\nc ind 2 0\nc p show 3 0\n", ["2", "3"]),
        ("c 1 A\nc 2 B\nc ind 2 0\np cnf 2 0\n", ["B"]),
        ("c ind is short for independent\nc index 1\np cnf 2 0\n", ["1", "2"]),
    ],
)
def test_the_independent_support_lists_the_concrete_features(tmp_path, text, concrete):
    assert read_formula(put(tmp_path / "m.cnf", text)).concrete == concrete


@pytest.mark.parametrize(("line", "cause"), [("c ind 1 9 0", "beyond the 2"), ("c ind 1 x", "not a literal")])
def test_a_faulty_independent_support(tmp_path, line, cause):
    assert_refused(put(tmp_path / "m.cnf", f"p cnf 2 0\n{line}\n"), 2, cause)


def sxfm(members, clause, meta=""):
    tree = "".join(f"\t:o {member}\n" for member in members)
    return (
        f'<feature_model name="m">\n<meta><data name="note">{meta}</data></meta>\n'
        f"<feature_tree>\n:r R(_r)\n{tree}</feature_tree>\n<constraints>\nc1: {clause}\n</constraints></feature_model>"
    )


@pytest.mark.parametrize("meta", ["R&D", "a\vb", "a\fb", "1 < 2 <b>", "&nbsp;&#11;", "]]>"])
def test_splot_does_not_escape_its_meta_data(tmp_path, meta):
    assert products(put(tmp_path / "m", sxfm(["A(a)", "B(b)"], "~a or b", meta))) == {"R", "R B", "R A B"}
    assert_refused(put(tmp_path / "m", sxfm(["A(a)"], "~z", meta + "\n")), 9, "unknown id")


def test_a_bare_ampersand_in_the_tree(tmp_path):
    text = sxfm(["Q&A(a)", "R&amp;D(b)", "<![CDATA[B&B]]>(c)"], "a")
    assert list(read_formula(put(tmp_path / "m", text)).features) == ["R", "Q&A", "R&D", "B&B"]


@pytest.mark.parametrize("name", ["Disk (SSD)", "(x)", "a) b", "f(g(x)) too", "Tea or Coffee"])
def test_older_flamapy_repeats_the_name_as_the_id(tmp_path, name):
    text = sxfm([f"{name} ({name})", "B (B)"], f"~{name} or B")
    assert products(put(tmp_path / "m", text)) == {"R", "R B", f"R {name} B"}


THREE = "c 1 A\nc 2 B\nc 3 C\np cnf 3 0\n"


@pytest.mark.parametrize(
    "text",
    [
        "1, 1 -2 3\n2, -1 2 -3\n",
        "0,1 -2 3\n1,-1 2 -3\n",
        "7, 1 -2 3 0\n8, -1 2 -3 0\n",
        "1,1 0 1\n2,0 1 0\n",
        "1,-2,3\n-1,2,-3",
    ],
)
def test_an_index_before_a_row_of_numbers(read, text):
    assert read(text, model=THREE) == ["+A -B +C", "-A +B -C"]


def test_two_numbers_are_an_index_and_a_cell_only_for_one_variable(read, tmp_path):
    assert read("1, -1\n2, 1\n", model="c 1 A\np cnf 1 0\n") == ["-A", "+A"]
    assert read("1,0\n0,1\n", model="c 1 A\nc 2 B\np cnf 2 0\n") == ["+A -B", "-A +B"]
    assert_refused(
        put(tmp_path / "s", "1, 1 2 3\n1 2 3\n"), 2, "expected an index", lambda path: read(path, model=THREE)
    )


@pytest.mark.parametrize(
    "text",
    [
        "Feature\\Product;0;1;\nLid;X;-;\nGas;?;X;\n",
        "Plan,,\n\nFeature\\Product,small,large\r\nLid,x,-\r\nGas,,x\r\n,,\r\n",
        "\tsmall\tlarge\nLid\tyes\tno\nGas\t?\tyes\n",
        "Option;1;2\nLid;1;0\nGas;?;1\n",
    ],
)
def test_a_table_with_a_column_for_each_product(read, text):
    assert read(text) == ["+Lid", "-Lid +Gas"]


def test_such_a_table_keeps_its_labels_and_needs_no_model(tmp_path):
    sample = read_sample(put(tmp_path / "s.csv", "Feature\\Product;basic;full;\n1;-;X;\n2;X;X;\n"))
    assert list(sample) == [{"1": False, "2": True}, {"1": True, "2": True}]
    assert [sample._label(0), sample._label(1)] == ["basic", "full"]


@pytest.mark.parametrize(
    ("last", "cause"),
    [
        ("Gas;X\n", "one cell for each of the 2 products"),
        ("Gas;X;-;X\n", "one cell for each of the 2 products"),
        ("Lid;X;X;\n", "has a row already, on line 2"),
        (";X;X;\n", "names no feature"),
        ("Gas;X;maybe;\n", '"maybe" in the row of "Gas"'),
    ],
)
def test_faults_in_such_a_table(read, tmp_path, last, cause):
    assert_refused(put(tmp_path / "s", "Feature\\Product;0;1;\nLid;X;-;\n" + last), 3, cause, read)


@pytest.mark.parametrize("name", ["s.list", "s.txt", "s.csv"])
@pytest.mark.parametrize("delimiter", [",", ", ", ";", "\t"])
def test_a_line_of_selected_names_for_each_configuration(read, name, delimiter):
    text = "R,Fuel,Gas\nR,Side table,Lid,\n\n".replace(",", delimiter)
    assert read(text, name) == ["+R +Fuel +Gas -Coal -Lid -Side table", "+R -Fuel -Gas -Coal +Lid +Side table"]


def test_lists_that_are_short_or_name_no_abstract_feature(read):
    assert read("R,Gas\n", "s.list") == ["+R +Gas -Coal -Lid -Side table"]
    assert read("A,B\nB,C\n", model=THREE) == ["+A +B -C", "-A +B +C"]
    with pytest.warns(InputWarning, match="s.list:2: an empty line counts"):
        assert read("A\n\nA,D\n", "s.list", THREE) == ["+A -B -C -D", "-A -B -C -D", "+A -B -C +D"]


def test_a_list_after_a_spreadsheet(read, tmp_path):
    with pytest.warns(InputWarning) as caught:
        assert read('sep=,\n"a","B"\nB,C,\n', model=THREE) == ["+A +B -C", "-A +B +C"]
    assert ["s:1: a line that names no" in str(caught[0].message), "s:2: names in" in str(caught[1].message)] == [
        True
    ] * 2
    assert_refused(put(tmp_path / "s.list", "P,Q\nP\n"), None, "no line names a feature", read)


def test_a_table_of_nothing_but_names_stays_a_table(read):
    assert read("Plan\nFuel\nGas\nCoal\n") == ["+Fuel +Gas -Coal", "+Fuel -Gas +Coal"]
    assert read("on,off\noff,on\n", model="c 1 on\nc 2 off\np cnf 2 0\n") == ["-on +off"]


def test_other_samples_may_be_named_list(read):
    assert read("A,B\nyes,no\n", "s.list", THREE) == read("1 -2\n", "s.list", THREE) == ["+A -B"]


def test_a_list_converts_without_its_model(tmp_path):
    convert(put(tmp_path / "s.list", "features,A\nfeatures\n"), tmp_path / "out.csv")
    assert (tmp_path / "out.csv").read_text() == "Configuration;features;A\n0;+;+\n1;+;-\n"
