"""Models in a zip or on standard input, and files in formats that are not read."""

import gzip
import io
import sys
import zipfile

import pytest

from sammy_fide.formats import limits
from sammy_fide.formats.conversion import convert
from sammy_fide.formats.models.reading import read_formula
from sammy_fide.formats.run_files import STANDARD_INPUT
from sammy_fide.formats.samples.reading import read_sample
from sammy_fide.model.errors import InputError, InputWarning
from tests.formats.fuzz import zipped
from tests.formats.support import assert_refused, products, put, xml

UVL = "features\n R\n  optional\n   A\n"
XML = xml('<and name="R"><feature name="A"/></and>')


@pytest.mark.parametrize(
    "files",
    [
        {"m.uvl": UVL},
        {"nameless": XML},
        {"folder/": "", "folder/m.xml": XML, "__MACOSX/folder/._m.xml": "\0", ".DS_Store": "\0"},
        {"m.uvl.gz": gzip.compress(UVL.encode())},
    ],
)
@pytest.mark.filterwarnings("error")
def test_the_only_file_of_a_zip_is_read(tmp_path, files):
    assert products(put(tmp_path / "m.zip", zipped(files))) == {"R", "R A"}


def test_the_only_model_of_a_zip_is_read_and_the_rest_named(tmp_path):
    files = {"README.md": "", "model.xml": XML.encode("utf-16"), "configs/a.xml": "<configuration/>"}
    with pytest.warns(InputWarning, match=r'only the model "model.xml" is read, not "README.md", "configs/a.xml"'):
        assert products(put(tmp_path / "m.zip", zipped(files))) == {"R", "R A"}


def test_a_fault_names_the_file_within(tmp_path):
    with pytest.raises(InputError, match=r"m\.zip/a/m\.uvl:5: "):
        read_formula(put(tmp_path / "m.zip", zipped({"a/m.uvl": UVL + "   A\n"})))


def with_password(data):
    flags = data.index(b"PK\1\2") + 8
    return data[:flags] + b"\1" + data[flags + 1 :]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (zipped({}), "empty"),
        (zipped({"a.uvl": UVL, "b.xml": XML}), '2 models ("a.uvl", "b.xml")'),
        (zipped({"a.txt": "", "pom.xml": "<project/>"}), "2 files and no model"),
        (zipped({"[Content_Types].xml": "", "xl/workbook.xml": ""}), "workbook"),
        (zipped({"m.uvl": UVL})[:-30], "damaged or cut off"),
        (zipped({"m.uvl": UVL}, zipfile.ZIP_STORED).replace(b"   A", b"   B"), "damaged"),
        (zipped({"m.uvl": UVL}, zipfile.ZIP_BZIP2), "not packed with Deflate"),
        (with_password(zipped({"m.uvl": UVL})), "password"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_other_archives_are_refused(tmp_path, data, cause):
    assert_refused(put(tmp_path / "m.zip", data), None, cause)


@pytest.mark.parametrize("method", [zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED])
def test_the_size_limit_holds_for_the_archive_and_its_content(tmp_path, monkeypatch, method):
    monkeypatch.setattr(limits, "MODEL_BYTES", 1000)
    with pytest.raises(InputError, match="larger than the limit"):
        read_formula(put(tmp_path / "m.zip", zipped({"m.uvl": UVL + "\n" * 1000}, method)))


@pytest.mark.parametrize("pack", [bytes, gzip.compress, lambda data: zipped({"m": data})])
def test_standard_input(monkeypatch, pack):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BufferedReader(io.BytesIO(pack(UVL.encode())))))
    assert products(STANDARD_INPUT) == {"R", "R A"}


@pytest.mark.parametrize(
    "content",
    [
        '{\n "name": "Oven",\n "features": {"Oven": {}},\n "constraints": {}\n}',
        "[section]\nkey = 1",
        "%Relationships\nOven : [Grill];",
        "Oven : [Grill] :: _Oven ;",
        'config GRILL\n\tbool "Grill"',
        "<feature-model><feature name='Oven'/></feature-model>",
        b"%PDF-1.7\n\0\1",
    ],
)
def test_an_unknown_format_gets_the_list_of_known_ones(tmp_path, content):
    path = put(tmp_path / "oven", content)
    for read, known in (
        (read_formula, "FeatureIDE XML, UVL, DIMACS, SXFM and .scm.json"),
        (lambda path: convert(path, tmp_path / "out.uvl"), "FeatureIDE XML, UVL, DIMACS, SXFM and .scm.json"),
        (read_sample, "CSV, JSON, FeatureIDE's XML configurations"),
    ):
        with pytest.raises(InputError) as caught:
            read(path)
        assert known in caught.value.cause
