import pytest

from sammy_fide.formats.models.reading import read_formula
from sammy_fide.model.errors import InputWarning
from tests.formats.support import assert_refused, parsed, products, put, xml

A, B, C = (f"<var>{name}</var>" for name in "ABC")
LEAVES = '<feature name="A"/><feature name="B"/>'
TREE = f'<and name="R">{LEAVES}</and>'
ANY = {"R", "R A", "R B", "R A B"}


@pytest.mark.parametrize(
    ("tree", "expected"),
    [
        (TREE, ANY),
        (f'<feature name="R" mandatory="false">{LEAVES}</feature>', ANY),
        (f'<or name="R">{LEAVES}</or>', ANY - {"R"}),
        ('<alt name="R"><feature name="A" mandatory="true"/><feature name="B"/></alt>', {"R A", "R B"}),
        ('<and name="R"><feature name="A" mandatory="true" hidden="true"/><alt name="B"/></and>', {"R A", "R A B"}),
        ('<or name="R"><description/><graphics key="k" value="v"/><feature name="A"/></or>', {"R A"}),
        ('<and name="__Root__"><feature name="A"/></and>', {"__Root__", "__Root__ A"}),
        ('<and name="A"><feature name=" A "/></and>', {"A", "A  A "}),
    ],
)
def test_trees(tmp_path, tree, expected):
    assert products(put(tmp_path / "m.xml", xml(tree))) == expected


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        (f"<description/><tags>t</tags><imp>{A}<!-- why -->{B}</imp>", ANY - {"R A"}),
        (f"<disj>{A}</disj>", {"R A", "R A B"}),
        ("<var>\n A </var>", {"R A", "R A B"}),
        (f"<eq>{A}<not>{B}</not></eq>", {"R A", "R B"}),
        (f"<atmost1>{A}{B}</atmost1>", ANY - {"R A B"}),
        (f"<not><atmost1><var>R</var><not>{A}</not>{B}</atmost1></not>", ANY - {"R A"}),
        ("<conj/>", ANY),
        ("<disj/>", set()),
    ],
)
def test_constraints(tmp_path, rule, expected):
    assert products(put(tmp_path / "m.xml", xml(TREE, rule))) == expected


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (xml(""), 1, "no features"),
        (xml(TREE + '<feature name="S"/>'), 2, "second root"),
        (xml("<and/>"), 2, "has no name"),
        (xml(f'<and name="A">{LEAVES}</and>'), 2, 'duplicate feature name "A"'),
        (xml(f'<and name="R"><group>{LEAVES}</group></and>'), 2, "out of place within <group>"),
        (xml(TREE, A, C), 5, 'unknown feature, "C"'),
        (xml(TREE, ""), 4, "exactly one formula"),
        (xml(TREE, A + B), 4, "exactly one formula"),
        (xml(TREE, f"<imp>{A}{B}{A}</imp>"), 4, "needs two operands, but has 3"),
        (xml(TREE, f"<not>{A}{B}</not>"), 4, "needs one operand"),
        (xml(TREE, f"<eq>{A}</eq>"), 4, "needs two operands"),
        (xml(TREE, f"<disj>{A}<xor>{A}{B}</xor></disj>"), 4, "unknown operator <xor>"),
        (xml(TREE, "<conj>A</conj>"), 4, "names belong in <var>"),
        (xml(TREE, f"<var>A{B}</var>"), 4, "only hold a feature name"),
        (xml(TREE, A).replace("rule", "constraint"), 4, "only hold <rule>"),
        (xml(TREE, A).replace("constraints", "Constraints"), 4, "out of place"),
        (xml(TREE, A)[:-20], 5, "cut off"),
        (xml('<and name="a&b"/>'), 2, "malformed XML"),
        ("<html/>", 1, "root element is <html>"),
        ("<configuration/>", 1, "a configuration, not a model"),
    ],
)
def test_what_would_lose_logic_is_refused(tmp_path, text, line, cause):
    assert_refused(put(tmp_path / "m.xml", text), line, cause)


def test_entities_are_never_expanded(tmp_path):
    other = put(tmp_path / "other.txt", "A")
    doctype = f'\n<!DOCTYPE featureModel [<!ENTITY e SYSTEM "{other.as_uri()}">]>'
    assert_refused(put(tmp_path / "m.xml", doctype + xml(TREE, "<var>&e;</var>")), 2, "DOCTYPE")


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("featureModel", "extendedFeatureModel"),
        ("<featureModel>", '\n<?xml version="1.0" encoding="UTF-16"?><!-- <html> --><featureModel>'),
        ("<featureModel>", '<!DOCTYPE featureModel><featureModel xmlns="urn:example" chosenLayoutAlgorithm="1">'),
        ("</constraints>", '</constraints><featureOrder userDefined="true"><feature name="Gone"/></featureOrder>'),
        ("<constraints>", "<constraints/><comments><c>x</c></comments><constraints>"),
    ],
)
@pytest.mark.filterwarnings("error")
def test_what_holds_no_logic_changes_nothing(tmp_path, old, new):
    assert products(put(tmp_path / "m.xml", xml(TREE, A).replace(old, new))) == {"R A", "R A B"}


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('name="A"', 'name="A" mandatory="True"', "counts as false"),
        ('name="A"', 'name="A" mandatroy="true"', '"mandatroy" is ignored'),
        ("<struct>", "<imports/><struct>", "<imports> is ignored"),
    ],
)
def test_likely_slips_are_warned_of(tmp_path, old, new, cause):
    with pytest.warns(InputWarning, match=cause):
        assert products(put(tmp_path / "m.xml", xml(TREE).replace(old, new))) == ANY


def test_descriptions_lose_their_indentation(tmp_path):
    path = put(tmp_path / "m.xml", xml('<and name="R"><description>\n\t\tOne\n\t\ttwo\n\t</description></and>'))
    assert parsed(path).root.description == "One\ntwo"
    assert list(read_formula(path).concrete) == ["R"]
