import io
import json
import random

import pytest

from sammy_fide.formats.conversion import convert
from sammy_fide.formats.models.reading import read_formula
from sammy_fide.formats.samples import csv_reader, rows
from sammy_fide.formats.samples.reading import read_sample
from sammy_fide.formats.samples.writing import check_names, dump_sample, write_sample
from sammy_fide.model.errors import InputError, InputWarning
from sammy_fide.model.formula import Formula
from sammy_fide.model.sample import Sample
from sammy_fide.model.scope import Scope
from tests.formats.generators import AWKWARD_NAMES
from tests.formats.support import assert_refused, put, quiet, xml

FORMULA = Formula(3, [], {"A": 1, "Größe": 2, "C d": 3}, ["A", "Größe", "C d"])
ROWS = [{"A": True, "Größe": False, "C d": True}, {"A": False, "Größe": True, "C d": False}]
SAMPLE = Sample.from_configurations(list(FORMULA.features), ROWS)
CSV = "Configuration;A;Größe;C d\n0;+;-;+\n1;-;+;-\n"
JSON = """{"format": 1, "features": ["A", "Größe", "C d"], "configurations": [
{"selected": ["A", "C d"]},
{"selected": ["Größe"]}
]}
"""


def dumped(sample, format):
    dump_sample(sample, stream := io.BytesIO(), format)
    return stream.getvalue().decode()


def random_sample(seed, names, length, undecided):
    rng = random.Random(seed)
    table = [{name: rng.random() < 0.5 for name in names if rng.random() >= undecided} for _ in range(length)]
    return Sample.from_configurations(names, table)


@pytest.mark.parametrize(("format", "stored"), [("csv", CSV), ("json", JSON)])
def test_stored_samples_are_what_we_write_and_stay_readable(tmp_path, format, stored):
    assert dumped(SAMPLE, format) == stored
    assert list(read_sample(put(tmp_path / "s", stored))) == ROWS


@quiet
@pytest.mark.parametrize("format", ["csv", "json", "xml", "config"])
def test_random_samples_with_awkward_names_survive(tmp_path, monkeypatch, format):
    monkeypatch.setattr(rows, "CHUNK_CELLS", 16)
    monkeypatch.setattr(csv_reader, "CHUNK_CELLS", 100)
    written = 0
    for seed in range(120):
        names = random.Random(seed).sample(AWKWARD_NAMES, seed % 11)
        formula = Formula(len(names), [], {name: number for number, name in enumerate(names, 1)}, names)
        sample = random_sample(seed, names, 1 + seed % 5, 0.3 if seed % 3 == 0 and format != "config" else 0)
        try:
            write_sample(sample, tmp_path / str(seed), format, formula)
        except InputError as refusal:
            assert format == "config" and "cannot hold these names" in refusal.cause
            continue
        written += 1
        for model in (formula, None) if format != "config" else (formula,):
            again = read_sample(tmp_path / str(seed), model)
            assert list(again) == list(sample)
            assert again.features == sample.features or (format == "xml" and not sample.decided().all())
    assert written > 50


@pytest.mark.parametrize("name", ["s.csv", "s.json", "s.csv.gz"])
def test_a_sample_larger_than_the_buffers(tmp_path, name):
    sample = random_sample(1, [f"Feature{number}" for number in range(501)], 250, 0.001)
    write_sample(sample, tmp_path / name, name.split(".")[1])
    assert list(read_sample(tmp_path / name)) == list(sample)


@quiet
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        CSV.replace("\n", "\r\n").rstrip(),
        CSV.replace("\n", "\r"),
        CSV.replace(";", ","),
        CSV.replace(";", "\t"),
        CSV.replace(";", " , "),
        CSV.replace("\n", ";;\n;;;;;\n\n"),
        "Tests for week 12, final;;;\n\n" + CSV,
        "sep=,\n" + CSV.replace(";", ","),
        "Configuration\n" + CSV,
        '"Configuration","A","Größe","C d"\n"first, best","+","-","+"\n"1","-","+","-"\n',
        "C d;A;Configuration;Größe\n+;+;0;-\n-;-;1;+\n",
        ";Configuration;A;Größe;C d\n;0;'+;'-;'+\n;1;'-;'+;'-\n",
        "A,Größe,C d\n1,0,1\n0,1,0\n",
        "My sample\n,A,Größe,C d\n0,True,False,True\n1,FALSE,TRUE,FALSE\n",
        "id;A;Größe;C d\n0;1;-1;1\n1;-1;1;-1\n",
        "1 0 1\n0 1 0\n",
        "c from a SAT tool\n1 -2 3 0\n-3 2 -1 0\n",
        json.dumps(ROWS, ensure_ascii=False),
        json.dumps({"sample": [["A", "C d"], ["Größe"]]}),
        json.dumps(json.loads(JSON), indent=2),
    ],
)
def test_samples_from_spreadsheets_and_other_tools(tmp_path, text, encoding):
    assert list(read_sample(put(tmp_path / "S.CSV", text.encode(encoding)), FORMULA)) == ROWS


@pytest.mark.parametrize(
    "text",
    [
        "Configuration;A;Größe;C d\n0;+;0;-\n",
        "Configuration,A,Größe,C d\n0,+,,-\n",
        "1 -3 0\n",
        '[{"A": true, "Größe": null, "C d": false}]',
        '<configuration><feature name="A" automatic="selected"/>'
        '<feature name="C d" manual="unselected"/></configuration>',
    ],
)
def test_undecided_cells(tmp_path, text):
    assert list(read_sample(put(tmp_path / "s", text), FORMULA)) == [{"A": True, "C d": False}]


def test_a_large_json_sample_in_another_layout(tmp_path):
    sample = random_sample(2, [f"Feature{number}" for number in range(200)], 100, 0)
    text = json.dumps(json.loads(dumped(sample, "json"))).replace('"selected": ', '"selected":\n')
    assert list(read_sample(put(tmp_path / "s", text))) == list(sample)


def test_unknown_columns_are_kept_and_trimmed_names_found(tmp_path):
    formula = Formula(2, [], {"A ": 1, "B": 2}, ["B"])
    assert read_sample(put(tmp_path / "s", "Configuration;A; B;Old\n"), formula).features == ("A ", "B", "Old")


def test_a_column_of_remarks_is_passed_over(tmp_path):
    path = put(tmp_path / "s", 'Configuration;A;Größe;Remarks;C d\n0;+;-;;+\n1;-;+;"ran,\nfailed";-\n')
    with pytest.warns(InputWarning, match='"Remarks"'):
        assert list(read_sample(path, FORMULA)) == ROWS


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("", None, "empty"),
        ("Dear colleague,\nhere it is.\n", 1, "not a sample"),
        (CSV + "2;+", 4, "has 2 cells"),
        (CSV + "2;+;x;-", 4, '"x" in column "Größe"'),
        (CSV + "2;+;-;-;+", 4, "has no name"),
        (CSV + "2;;;", 4, "no cells"),
        (CSV.replace("C d", "A"), 1, 'columns are named "A"'),
        ("1 0 1\n", None, "needs its model"),
        (JSON[:-4], 3, "ends too early"),
        (JSON.replace('"format": 1', '"format": 2'), None, "newer"),
        (JSON.replace('["Größe"]', '["Z"]'), None, 'configuration 1 names "Z"'),
        ('{"sample_size": 3}', None, "a report"),
        ('[{"A": "yes"}]', None, "true, false or null"),
        (xml("<feature name='A'/>"), 1, "not a sample"),
        ('<configuration>\n<feature name="A" manual="on"/></configuration>', 2, '"on" is not'),
        ('<configuration><feature name="A" manual="selected" automatic="unselected"/></configuration>', 1, "both"),
    ],
)
def test_faulty_samples(tmp_path, text, line, cause):
    assert_refused(put(tmp_path / "s", text), line, cause, read_sample)


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("s", "1 0 1\n1 0\n", "0 or 1 for each"),
        ("s", "1 2\n4 0\n", "3 variables"),
        ("s", "1 2\n1 -1\n", "opposite"),
        ("s.config", 'A\n"C d\n', "not closed"),
        (".config", "CONFIG_A=y\nCONFIG_B\n", "expected a Kconfig line"),
    ],
)
def test_samples_that_do_not_fit_the_model(tmp_path, name, text, cause):
    assert_refused(put(tmp_path / name, text), 2, cause, lambda path: read_sample(path, FORMULA))


def test_names_in_csv_never_run_as_formulas_and_never_split():
    sample = Sample.from_configurations(["=SUM(A1)", "-O2", "a;b", "it's"], [])
    with pytest.warns(InputWarning) as caught:
        assert dumped(sample, "csv") == "Configuration;'=SUM(A1);'-O2;\"a;b\";it's\n"
    assert "apostrophe" in str(caught[0].message) and "FeatureIDE cannot read" in str(caught[1].message)


@pytest.mark.parametrize(("format", "name"), [("xml", "bell\a"), ("config", "line\nbreak"), ("config", 'say "hi"')])
def test_names_that_a_format_cannot_hold_are_refused_before_the_search(tmp_path, format, name):
    with pytest.raises(InputError, match="cannot hold these names"):
        check_names(tmp_path / "out", format, ["A", name])


@pytest.mark.parametrize("concrete", ["declared", "leaves"])
def test_config_lists_the_features_that_are_not_abstract(tmp_path, concrete):
    tree = '<and name="R" abstract="true"><and name="A"><feature name="B c"/><feature name="D"/></and></and>'
    formula = read_formula(put(tmp_path / "m.xml", xml(tree)), Scope(concrete))
    row = {"A": True, "B c": True, "D": False}
    write_sample(
        Sample.from_configurations(list(formula.features), [row | {"R": True}]), tmp_path / "s", "config", formula
    )
    assert (tmp_path / "s/00001.config").read_text() == 'A\n"B c"\n'
    assert list(read_sample(tmp_path / "s", formula)) == [row]


def test_a_folder_is_read_in_numeric_order_and_other_files_are_named(tmp_path):
    for name, text in {"10.config": "Größe", "2.CONFIG": 'A "C d"', "model.xml": xml(""), "notes.txt": "x"}.items():
        put(tmp_path / name, text)
    put(tmp_path / "old/1.config", "A")
    put(tmp_path / "._1.config", "A")
    with pytest.warns(InputWarning, match='files: "._1.config", "model.xml", "notes.txt", "old"$'):
        assert list(read_sample(tmp_path, FORMULA)) == ROWS


@quiet
def test_samples_convert_through_every_format(tmp_path):
    path = put(tmp_path / "start.csv", CSV)
    for name, to in (("a.json", None), ("b", "xml"), ("c", "config"), ("d.csv", None)):
        convert(path, path := tmp_path / name, to)
        assert list(read_sample(path)) == ROWS
    with pytest.raises(InputError, match="a sample converts to"):
        convert(path, tmp_path / "e.uvl")
