"""Reading leaves alone what all threads of the caller share: the garbage collector and the warning filters."""

import gc
import re
import warnings
from concurrent.futures import ThreadPoolExecutor

import pytest

from sammy_fide.formats import source
from sammy_fide.formats.conversion import convert
from sammy_fide.formats.models.reading import is_model, model_files, read_formula
from sammy_fide.formats.place import without_warnings
from sammy_fide.model.errors import InputWarning
from tests.external import ROOT
from tests.formats.support import put, uvl, xml


def test_the_state_is_the_callers_in_the_middle_of_a_read(tmp_path, monkeypatch):
    def state():
        return gc.isenabled(), gc.get_threshold(), id(warnings.filters), list(warnings.filters)

    path, seen, read = put(tmp_path / "m.uvl", uvl()), [], source.Input.__init__
    monkeypatch.setattr(source.Input, "__init__", lambda *arguments: seen.append(state()) or read(*arguments))
    for call in (read_formula, is_model, model_files, lambda path: convert(path, tmp_path / "out.xml")):
        call(path)
    assert seen == [state()] * 4


def test_only_the_thread_that_looks_at_a_file_is_silent(tmp_path):
    path = put(tmp_path / "m.uvl", uvl(group="[4..5]"))
    with ThreadPoolExecutor(1) as pool, pytest.warns(InputWarning) as caught, without_warnings():
        read_formula(path)
        pool.submit(read_formula, path).result()
    assert len(caught) == 1


@pytest.mark.filterwarnings("error")
def test_a_declared_codec_of_python_is_passed_over_without_its_warnings(tmp_path):
    text = '<?xml version="1.0" encoding="unicode_escape"?>' + xml(r'<feature name="a\q\x41"/>')
    assert list(read_formula(put(tmp_path / "m.xml", text)).features) == [r"a\q\x41"]


def test_only_the_commands_own_processes_change_either():
    changing = re.compile(r"\bgc\.(disable|enable|freeze|unfreeze|set_)|catch_warnings|simplefilter|filterwarnings")
    files = [
        file.relative_to(ROOT / "sammy_fide")
        for file in (ROOT / "sammy_fide").rglob("*.py")
        if changing.search(file.read_text(encoding="utf-8"))
    ]
    assert {file.parts[0] for file in files} <= {"cli", "gateway"}
