"""Files as people save them, and files that are broken before any parser sees them."""

import gzip
import lzma

import pytest

from sammy_fide.formats.conversion import convert
from sammy_fide.formats.models.reading import is_model, read_formula
from sammy_fide.model.errors import InputError, InputWarning
from tests.formats.support import SAMPLE_MODELS, assert_refused, put, quiet, xml

SAVED = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16-be without a mark": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "latin-1": lambda text: text.encode("latin-1"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "no final newline": lambda text: text.rstrip().encode(),
    "blank lines": lambda text: ("\n" + text.replace("\n", " \n\n")).encode(),
    "spaces for tabs": lambda text: text.replace("\t", "  ").encode(),
    "tabs for spaces": lambda text: text.replace("    ", "\t").encode(),
    "gz": lambda text: gzip.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode("utf-16"), preset=0),
}


def meaning(path):
    formula = read_formula(path)
    return list(formula.features.items()), formula.concrete, formula.clauses


@pytest.fixture(params=["bicycle.xml", "coffee-machine.uvl", "build-options.dimacs", "phone.sxfm.xml", "m.scm.json"])
def clean(request, tmp_path):
    """A model of each format, with a name that is not ASCII."""
    source = SAMPLE_MODELS / request.param
    if not source.exists():
        convert(SAMPLE_MODELS / "bicycle.xml", source := tmp_path / request.param)
    text = source.read_text()
    for name in ("Lights", "Tea", "DEBUG", "Radio"):
        text = text.replace(name, "Größe")
    return put(tmp_path / request.param, text)


@quiet
def test_saved_files_mean_the_same_whatever_they_are_called(clean, tmp_path):
    expected = meaning(clean)
    assert "Größe" in dict(expected[0])
    for way, save in SAVED.items():
        for name in (clean.name.upper(), "模型 é.txt"):
            path = put(tmp_path / "Ördner" / name, save(clean.read_text(encoding="utf-8")))
            assert meaning(path) == expected, way
            assert is_model(path), way


@quiet
def test_a_file_that_is_cut_off_never_raises_anything_else(clean):
    data, refused = clean.read_bytes(), 0
    for length in range(0, len(data), 7):
        try:
            read_formula(put(clean, data[:length]))
        except InputError:
            refused += 1
    assert refused > len(data) / 7 / 3


def test_a_declared_encoding_is_used_and_a_guessed_one_is_warned_of(tmp_path):
    text = '<?xml version="1.0" encoding="windows-1251"?>' + xml('<feature name="модуль"/>')
    assert list(read_formula(put(tmp_path / "m.xml", text.encode("cp1251"))).features) == ["модуль"]
    with pytest.warns(InputWarning, match=r"m\.uvl:2: .*Latin-1"):
        assert list(read_formula(put(tmp_path / "m.uvl", "features\n Café".encode("latin-1"))).features) == ["Café"]


def test_a_stray_byte_does_not_garble_the_names_in_utf_8(tmp_path):
    with pytest.warns(InputWarning, match="Latin-1"):
        formula = read_formula(put(tmp_path / "m.uvl", "features\n Größe".encode() + b" // caf\xe9\n"))
    assert list(formula.features) == ["Größe"]


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        (b"", None, "empty"),
        (b"\xef\xbb\xbf \r\n", None, "empty"),
        (b"\x7fELF\2\1\1\0\0", None, "not a text file"),
        (b"\xd0\xcf\x11\xe0", None, "workbook"),
        (b"\nDear \x1b[31mcolleague", 2, 'begins with "Dear \\x1b[31mcolleague"'),
        (b"Configuration;A\n0;+\n", None, "a sample, not a model"),
        ("features\n A".encode("utf-16")[:-1], 2, "cut off"),
        (gzip.compress(b"p cnf 0 0", mtime=0)[:-4], None, "cut off"),
        (lzma.compress(b"p cnf 0 0", preset=0)[:-4], None, "cut off"),
        (b"\x1f\x8b" + b"x" * 20, None, "damaged"),
    ],
)
def test_files_that_are_no_model(tmp_path, content, line, cause):
    assert_refused(put(tmp_path / "m", content), line, cause)


def test_paths_that_are_no_file(tmp_path):
    assert_refused(tmp_path / "missing.xml", None, "no such file")
    assert_refused(tmp_path, None, "folder")


@pytest.mark.parametrize(
    ("name", "content", "expected"),
    [
        ("pom.xml", "<project/>", False),
        ("1.xml", "<configuration/>", False),
        ("report.json", '{"format": 1, "sample_size": 3}', False),
        ("sample.csv", "c;d\n+;-", False),
        ("broken.xml", "<featureModel><str", True),
        ("empty.uvl", "", True),
        ("binary.cnf.gz", "\0\0\0\0", True),
    ],
)
def test_models_are_told_from_their_neighbours(tmp_path, name, content, expected):
    assert is_model(put(tmp_path / name, content)) == expected
