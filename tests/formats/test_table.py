"""The table of formats, and what comes from it."""

import json
import subprocess
import sys
from importlib import import_module
from typing import get_args

import pytest

import sammy_fide
from sammy_fide._api.arguments import SampleFormat
from sammy_fide.formats import table
from sammy_fide.formats.conversion import convert
from sammy_fide.formats.models.reading import is_model, read_formula
from tests.external import ROOT
from tests.formats.support import assert_refused, put, quiet, uvl


@pytest.mark.parametrize("format", [*table.MODELS, *table.SAMPLES], ids=lambda format: format.title)
def test_each_row_names_functions_that_exist(format):
    functions = [field for field in format if isinstance(field, table.Function)]
    assert functions
    for function in functions:
        assert callable(getattr(import_module(f"sammy_fide.formats.{function.module}"), function.name))


def test_the_type_of_the_library_lists_the_written_formats():
    assert get_args(SampleFormat) == tuple(table.written(table.SAMPLES))


def test_the_help_loads_no_reader():
    code = "import sys, sammy_fide.cli.app; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True, check=True).stdout
    assert [name for name in loaded.split() if name.startswith(("numpy", "lxml", "sammy_fide.formats."))] == [
        "sammy_fide.formats.table"
    ]


@quiet
@pytest.mark.parametrize("name", table.written(table.MODELS))
def test_each_written_model_is_recognised_under_any_name(tmp_path, name):
    convert(put(tmp_path / "in.uvl", uvl("A => B")), tmp_path / "out.txt", name)
    assert is_model(tmp_path / "out.txt")
    assert list(read_formula(tmp_path / "out.txt").features) == ["R", "A", "B", "C"]


@pytest.mark.parametrize("text", ["[Section]\nkey: 1\n", '{"compiler": ["gcc", "clang"]}', "size: 1, 2\n"])
def test_another_format_is_told_those_of_the_table(tmp_path, text):
    assert_refused(put(tmp_path / "other.txt", text), 1, table.titles(table.MODELS, "and"))


def test_write_sample_goes_by_the_suffix(tmp_path):
    sample = sammy_fide.Sample.from_configurations(["A"], [{"A": True}])
    for name in ("s.JSON", "s.csv", "s.txt"):
        sammy_fide.write_sample(sample, tmp_path / name)
    sammy_fide.write_sample(sample, tmp_path / "told.json", format="csv")
    assert json.loads((tmp_path / "s.JSON").read_text())["configurations"] == [{"selected": ["A"]}]
    assert {(tmp_path / name).read_text() for name in ("s.csv", "s.txt", "told.json")} == {"Configuration;A\n0;+\n"}
