"""What we write for FeatureIDE, flamapy and spreadsheets. test_featureide.py and test_flamapy.py ask the tools."""

import csv
import io
import random
from pathlib import Path

import pytest
from lxml import etree

from sammy_fide.batching.summary import BatchEntry, write_summary
from sammy_fide.formats.conversion import convert
from sammy_fide.formats.models.reading import read_formula
from sammy_fide.formats.samples.reading import read_sample
from sammy_fide.formats.samples.writing import write_sample
from sammy_fide.model.errors import InputWarning
from sammy_fide.model.sample import Sample
from tests.formats.support import INHERITING, parsed, products, put, quiet, recorded_warnings, uvl, xml


def test_uvl_spells_out_what_xml_hands_down(tmp_path):
    convert(put(tmp_path / "m.xml", INHERITING), tmp_path / "m.uvl")
    cost = "cost {type 'double', unit 'EUR', recursive true"
    code = "code {type 'string', recursive true"
    assert [line.strip() for line in (tmp_path / "m.uvl").read_text().split("\n") if "{" in line] == [
        f"R {{extended__ true, {cost}}}}}",
        f"A {{{cost}, value 3.0}}, {code}}}}}",
        f"B {{{cost}}}, {code}, value '7'}}}}",
        f"C {{{cost}}}}}",
    ]
    convert(tmp_path / "m.uvl", tmp_path / "again.uvl")
    assert (tmp_path / "again.uvl").read_text() == (tmp_path / "m.uvl").read_text()
    convert(tmp_path / "m.uvl", tmp_path / "again.xml")
    names = [list(feature.attributes) for feature in parsed(tmp_path / "again.xml").features()]
    assert names == [["cost"], ["cost", "code"], ["code"], []]


def test_a_list_of_one_integer_is_no_cardinality(tmp_path):
    convert(put(tmp_path / "m.uvl", uvl(members=["A {a [ 7 ], b [[ -7 ]], c [7, 8], d [7.5]}"])), tmp_path / "out.uvl")
    assert "A {a [ 7 ], b [[ -7 ]], c [7, 8], d [7.5]}" in (tmp_path / "out.uvl").read_text()
    assert "extended__" not in (tmp_path / "out.uvl").read_text()


def test_xml_has_the_shape_that_flamapy_reads(tmp_path):
    convert(put(tmp_path / "m.uvl", uvl()), tmp_path / "out.xml")
    assert etree.parse(tmp_path / "out.xml").find("constraints") is not None
    tree = '<and name="R">' + "".join(f'<feature name="{name}"/>' for name in "ABCDE") + "</and>"
    rule = "<description>why</description><disj>" + "".join(f"<var>{name}</var>" for name in "ABCDE") + "</disj>"
    convert(put(tmp_path / "m.xml", xml(tree, rule)), tmp_path / "out.xml")
    document = etree.parse(tmp_path / "out.xml")
    assert [element.tag for element in document.find("constraints/rule")] == ["disj", "description"]
    assert {len(element) for element in document.iter("disj")} == {2}
    assert products(tmp_path / "out.xml") == products(tmp_path / "m.xml")


def test_halving_does_not_make_a_deep_constraint_too_deep(tmp_path):
    rule = "<disj><var>R</var><var>R</var><conj><var>R</var><var>R</var>" * 900 + "</conj></disj>" * 900
    convert(put(tmp_path / "m.xml", xml('<feature name="R"/>', rule)), tmp_path / "out.xml")
    assert list(read_formula(tmp_path / "out.xml").features) == ["R"]


def test_plain_dimacs_has_only_a_comment_of_three_words_for_each_feature(tmp_path):
    source = put(tmp_path / "m.uvl", uvl('(A <=> "B c") <=> (D <=> (A <=> R))', members=["A {abstract}", '"B c"', "D"]))
    with recorded_warnings() as messages:
        convert(source, tmp_path / "out.dimacs", "plain-dimacs")
    comments = [line for line in (tmp_path / "out.dimacs").read_text().split("\n") if line.startswith("c")]
    assert comments == ["c 1 R", "c 2 A", "c 3 B%20c", "c 4 D"]
    assert messages[-2].endswith('stay so: "B c"') and messages[-1].endswith('become concrete: "A"')
    with pytest.warns(InputWarning, match="count as helpers"):
        assert {row.replace("%20", " ") for row in products(tmp_path / "out.dimacs")} == products(source)


def test_plain_xml_has_only_features_within_features_and_no_atmost1(tmp_path):
    leaves = '<feature name="A"><description>kept</description></feature><feature name="B"/>'
    tree = f'<and name="R"><description>lost</description><attribute name="n" type="long" value="1"/>{leaves}</and>'
    source = put(tmp_path / "m.xml", xml(tree, "<atmost1><var>A</var><var>B</var></atmost1>"))
    with pytest.warns(InputWarning, match='features with children: "R"'):
        convert(source, tmp_path / "out.xml", "plain-xml")
    text = (tmp_path / "out.xml").read_text()
    assert [word for word in ("kept", "lost", "attribute", "atmost1") if word in text] == ["kept"]
    assert products(tmp_path / "out.xml") == {"R", "R A", "R B"}


def formulas_in(text):
    """The cells that a spreadsheet would run, whichever separator it takes."""
    tables = (csv.reader(io.StringIO(text, newline=""), delimiter=delimiter) for delimiter in ",;\t")
    return [cell for table in tables for row in table for cell in row if cell.lstrip().startswith(tuple("=+-@"))]


def awkward_texts(count):
    rng = random.Random(0)
    return sorted({"".join(rng.choices("a,,;;\t\n '\"==+-@", k=rng.randint(1, 6))) + "1" for _ in range(count)})


@quiet
def test_no_name_starts_a_formula_under_any_separator_and_all_are_read_back(tmp_path):
    for name in ["b,=2*3", "b\t@SUM(1)", 'b,"=1', "b,'=1", *awkward_texts(400)]:
        write_sample(Sample.from_configurations(["A", name, "Z"], []), tmp_path / "s.csv")
        assert formulas_in((tmp_path / "s.csv").read_bytes().decode()) == []
        assert read_sample(tmp_path / "s.csv").features == ("A", name, "Z")


def test_a_formula_within_a_name_gives_a_warning(tmp_path):
    with pytest.warns(InputWarning, match='apostrophe.*"gcc,-O2"'):
        write_sample(Sample.from_configurations(["gcc,-O2", "a,b"], []), tmp_path / "s.csv")
    assert (tmp_path / "s.csv").read_text() == "Configuration;gcc,'-O2;a,b\n"


def test_no_cell_of_a_batch_summary_starts_a_formula_under_any_separator(tmp_path):
    texts = ["m;=2*3;.uvl", *awkward_texts(400)]
    write_summary([BatchEntry(Path(text), "done", text, Path(text)) for text in texts], tmp_path / "summary.csv")
    assert formulas_in((tmp_path / "summary.csv").read_bytes().decode()) == []
