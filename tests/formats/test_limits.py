import gzip

import pytest

from sammy_fide.formats import limits, source
from sammy_fide.formats.conversion import convert
from sammy_fide.formats.models.reading import read_formula
from sammy_fide.formats.samples.reading import read_sample
from sammy_fide.formats.samples.writing import write_sample
from sammy_fide.model.errors import InputError
from sammy_fide.model.sample import Sample
from tests.formats.support import assert_refused, put, quiet, uvl, xml

TREE = '<and name="R"><feature name="A"/></and>'
UVL = "features\n R\n  optional\n   A\nconstraints\n "


def deep_xml_tree(depth):
    return xml("".join(f'<and name="F{level}">' for level in range(depth + 1)) + "</and>" * (depth + 1))


def deep_xml_formula(depth):
    return xml(TREE, "<eq><var>A</var>" * depth + "<var>R</var>" + "</eq>" * depth)


def deep_uvl_tree(depth):
    lines = [f"F{level // 2}" if level % 2 == 0 else "or" for level in range(2 * depth + 1)]
    return "features\n" + "\n".join(" " * indent + line for indent, line in enumerate(lines, 1))


def deep_uvl_formula(depth):
    return UVL + "".join(f"A {'&|'[level % 2]} (" for level in range(depth)) + "R" + ")" * depth


def long_uvl_chain(depth):
    return UVL + "A" + " => A" * depth


def deep_sxfm_tree(depth):
    lines = "".join(f"\n{' ' * level}:o F{level}" for level in range(1, depth + 1))
    return f"<feature_model><feature_tree>\n:r R{lines}</feature_tree></feature_model>"


@quiet
@pytest.mark.parametrize(
    "make", [deep_xml_tree, deep_xml_formula, deep_uvl_tree, deep_uvl_formula, long_uvl_chain, deep_sxfm_tree]
)
def test_depth_works_up_to_the_limit_and_is_refused_past_it(tmp_path, make):
    path = put(tmp_path / "deep", make(limits.DEPTH))
    formula = read_formula(path)
    assert all(len(rule.text) < 250 for rule in formula.rules)
    for suffix in ("xml", "uvl", "dimacs"):
        convert(path, tmp_path / f"out.{suffix}")
        assert read_formula(tmp_path / f"out.{suffix}").features == formula.features
    for excess in (1, 100):
        with pytest.raises(InputError, match="deeper than the limit of 2,000"):
            read_formula(put(path, make(limits.DEPTH + excess)))


def test_a_long_clause_is_not_deep(tmp_path):
    assert read_formula(put(tmp_path / "m.uvl", UVL + "A" + " | A" * 3 * limits.DEPTH)).clauses[-1] == [2]


def test_attribute_depth(tmp_path):
    assert_refused(put(tmp_path / "m.uvl", "features\n R {a " + "[" * 5000 + "]" * 5000 + "}"), 2, "nested deeper")


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_size_counts_after_decompression(tmp_path, monkeypatch, pack):
    monkeypatch.setattr(limits, "MODEL_BYTES", 1 << 20)
    assert_refused(put(tmp_path / "m", pack(b"p cnf 0 0" + b" " * (1 << 20))), None, "limit of 1 MiB")


@pytest.mark.parametrize(
    "text", ["p cnf 999999999999 0", '{"num_variables": 999999999999, "num_concrete_features": 0, "cnf_clauses": []}']
)
def test_declared_variables(tmp_path, text):
    assert_refused(put(tmp_path / "m", text), 1, "over the limit of 2,000,000")


def test_concrete_features_against_memory(tmp_path, monkeypatch):
    monkeypatch.setattr("sammy_fide._system.memory_bytes", lambda: 1 << 30)
    assert len(read_formula(put(tmp_path / "m", "p cnf 20000 0")).concrete) == 20_000
    assert_refused(put(tmp_path / "m", "p cnf 40000 0"), None, "need at least 1.5 GiB of memory, but there are 1.0")


def import_chain(folder, length, aliases):
    put(folder / f"m{length}.uvl", "features\n R")
    for level in range(length):
        imports = "".join(f" m{level + 1} as {alias}\n" for alias in aliases)
        mounts = "".join(f"   {alias}.R\n" for alias in aliases)
        put(folder / f"m{level}.uvl", f"imports\n{imports}features\n R\n  optional\n{mounts}")
    return folder / "m0.uvl"


def test_import_depth(tmp_path):
    assert len(read_formula(import_chain(tmp_path, limits.IMPORT_DEPTH, "x")).features) == limits.IMPORT_DEPTH + 1
    with pytest.raises(InputError, match="imports are nested deeper"):
        read_formula(import_chain(tmp_path, limits.IMPORT_DEPTH + 1, "x"))


def test_imports_that_double_at_each_level_are_counted_before_they_are_built(tmp_path):
    with pytest.raises(InputError, match="limit"):
        read_formula(import_chain(tmp_path, 40, "xy"))


@pytest.mark.parametrize(("limit", "line"), [("SAMPLE_LINES", 101), ("SAMPLE_BYTES", 23), ("LINE_CHARACTERS", 202)])
def test_sample_size(tmp_path, monkeypatch, limit, line):
    monkeypatch.setattr(limits, limit, 100)
    path = put(tmp_path / "s.csv", "Configuration;A\n" + "0;+\n" * 200 + " " * 200)
    assert_refused(path, line, "limit", read_sample)


def test_too_many_short_rows_are_refused_before_any_is_parsed(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "SAMPLE_LINES", 1000)
    path = put(tmp_path / "s.csv", "Configuration;A\n0;+\n1;unreadable\n" + "2;+\n" * 1000)
    assert_refused(path, 1001, "limit of 1,000 lines", read_sample)
    for text, line in (("[" + "[]," * 1000 + "[]]", None), ("Feature\\Product" + ";p" * 1001 + "\nA" + ";X" * 1001, 1)):
        assert_refused(put(tmp_path / "s", text), line, "limit of 1,000 configurations", read_sample)


def test_lines_go_on_after_those_that_were_read_ahead(tmp_path, monkeypatch):
    monkeypatch.setattr(source, "_READ_AHEAD", 50)
    monkeypatch.setattr(source, "_SHORT_LINE", 1)
    sample = read_sample(put(tmp_path / "s.csv", "A;B\n" + "+;-\n-;+\n" * 200))
    assert [row["A"] for row in sample] == [True, False] * 200


@pytest.mark.parametrize("format", ["csv", "json", "xml", "config"])
def test_the_longest_name_is_read_back(tmp_path, format):
    name = "n" * limits.NAME_CHARACTERS
    formula = read_formula(put(tmp_path / "m.dimacs", f"c 1 {name}\nc 2 B\np cnf 2 0\n"))
    write_sample(Sample.from_configurations([name, "B"], [{name: True, "B": False}]), tmp_path / "s", format, formula)
    assert list(read_sample(tmp_path / "s", formula)) == [{name: True, "B": False}]


def test_a_longer_name_is_refused(tmp_path):
    name = "n" * (limits.NAME_CHARACTERS + 1)
    for text in (f"c 1 {name}\np cnf 1 0\n", f"features\n {name}"):
        assert_refused(put(tmp_path / "m", text), None, "limit of 100,000 characters")
    with pytest.raises(InputError, match="limit of 100,000 characters"):
        write_sample(Sample.from_configurations([name], []), tmp_path / "s.csv")


@quiet
@pytest.mark.parametrize("format", ["xml", "uvl"])
@pytest.mark.parametrize(
    "attributes",
    [
        ", ".join(f"k{number} 1" for number in range(900)),
        "sizes [" + "1, " * 900 + "1]",
        f"note '{'n' * 30_000}'",
        f"featureDescription__ '{'n' * 30_000}'",
    ],
    ids=["many", "nested", "long", "description"],
)
def test_what_clones_repeat_is_counted_before_it_is_written(tmp_path, attributes, format):
    path = put(tmp_path / "m.uvl", f"features\n R\n  optional\n   Bay cardinality [1..50] {{{attributes}}}")
    with pytest.raises(InputError, match="limit of 1,000,000 values and 32 MiB"):
        convert(path, tmp_path / "out", format)
    assert not (tmp_path / "out").exists()
    convert(path, tmp_path / "out", "dimacs")


def test_so_are_long_names_in_repeated_constraints_and_inherited_attributes(tmp_path):
    name = "n" * 30_000
    text = uvl(f"Lid => {name}", members=["Bay cardinality [1..50]", "\toptional", "\t\tLid", name])
    assert_refused(put(tmp_path / "m.uvl", text), 9, "32 MiB")
    leaves = "".join(f'<feature name="F{number}"/>' for number in range(1200))
    text = xml(f'<and name="R"><attribute name="a" type="long" unit="{name}" recursive="true"/>{leaves}</and>')
    with pytest.raises(InputError, match="32 MiB"):
        convert(put(tmp_path / "m.xml", text), tmp_path / "out.uvl")


@pytest.mark.parametrize("padding", [65_529, 65_530, 65_531, 65_532, 140_000])
@pytest.mark.parametrize(
    ("feature", "rule", "line", "cause"),
    [
        ('<feature name="A"/><feature name="A"/>', "<var>A</var>", 3, "first used on line {line}"),
        ("<feature/>", "<var>R</var>", 3, "has no name"),
        ("", "<imp>\n\n<var>R</var></imp>", 5, "needs two operands"),
        ("", "<disj><var>R</var>\n<!-- <var> --><var>\nB\n</var></disj>", 6, "unknown feature"),
        ("", "<xor/>", 5, "unknown operator"),
    ],
)
def test_lines_of_xml_beyond_16_bits(tmp_path, padding, feature, rule, line, cause):
    text = "\n" * padding + xml(
        f'<and name="R"><description><![CDATA[<feature/>]]></description>\n{feature}</and>', rule
    )
    assert_refused(put(tmp_path / "m.xml", text), padding + line, cause.format(line=padding + line))
