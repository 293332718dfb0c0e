"""No finished work is lost to a file that cannot be replaced, as on Windows while Excel has it open."""

import csv
import shutil
import subprocess
import sys

import pytest

import sammy_fide
from sammy_fide.formats import rescue
from tests.commands import LAMP_MINIMUM, PATIENCE

# The command, on a system that refuses the first so many replacements of the file that is named.
HOLDING = """
import os, sys
name, refusals, replace = sys.argv.pop(1), [None] * int(sys.argv.pop(1)), os.replace

def refusing(source, target):
    if os.path.basename(target) == name and refusals:
        refusals.pop()
        raise PermissionError(13, "Access is denied")
    replace(source, target)

os.replace = refusing
from sammy_fide.cli import main
main()
"""
OUTPUTS = ("plan.csv", "plan.json", "plan.html")
FLAGS = ("-o", "plan.csv", "--report", "plan.json", "--html", "plan.html", "--workers", "1")


def sammy_while_held(name, refusals, *arguments, cwd):
    command = [sys.executable, "-c", HOLDING, name, str(refusals), *map(str, arguments)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", timeout=PATIENCE, cwd=cwd)


@pytest.mark.parametrize("held", OUTPUTS)
def test_the_result_goes_to_a_nearby_name_and_the_other_outputs_to_their_own(lamp, held):
    folder, taken, spare = lamp.parent, held.replace(".", "-new."), held.replace(".", "-new-2.")
    for name in (*OUTPUTS, taken):
        (folder / name).write_text("older")
    run = sammy_while_held(held, 10_000, "sample", lamp, *FLAGS, cwd=folder)
    assert run.returncode == 2
    assert f"error: {held}: cannot be written: Access is denied. The result is in {spare} instead" in run.stderr
    sample, report, page = (folder / (spare if name == held else name) for name in OUTPUTS)
    assert sammy_fide.verify(lamp, sample, report=report).lower_bound == LAMP_MINIMUM
    assert "proven minimum" in page.read_text(encoding="utf-8")
    assert (folder / held).read_text() == (folder / taken).read_text() == "older"
    assert len(list(folder.iterdir())) == 6


@pytest.mark.parametrize("refusals", [2, 12])
def test_a_file_that_is_let_go_soon_is_replaced_without_a_word(lamp, refusals):
    run = sammy_while_held("plan.csv", refusals, "sample", lamp, *FLAGS, cwd=lamp.parent)
    assert (run.returncode, "error" in run.stderr) == (0, False)
    assert sammy_fide.verify(lamp, lamp.parent / "plan.csv", report=lamp.parent / "plan.json").ok


def test_a_folder_with_a_file_in_use_is_written_anew_beside_it(lamp):
    (lamp.parent / "plan").mkdir()
    run = sammy_while_held("00002.xml", 10_000, "sample", lamp, "-o", "plan", "--format", "xml", cwd=lamp.parent)
    assert "The result is in plan-new instead" in run.stderr
    assert sammy_fide.verify(lamp, lamp.parent / "plan-new").ok


def test_a_summary_in_use_does_not_end_a_batch(lamp):
    shutil.copy(lamp, lamp.with_name("second.uvl"))
    run = sammy_while_held("summary.csv", 10_000, "batch", ".", "-o", "out", cwd=lamp.parent)
    assert run.returncode == 0
    assert run.stderr.count("The batch goes on") == run.stderr.count("summary-new.csv instead") == 1
    with (lamp.parent / "out" / "summary-new.csv").open(encoding="utf-8") as table:
        assert [row["status"] for row in csv.DictReader(table)] == ["done", "done"]


def test_if_the_folder_is_gone_the_working_folder_takes_the_result(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(rescue, "_PATIENCE_SECONDS", 0)
    sample = sammy_fide.Sample.from_configurations(["A"], [{"A": True}])
    complaint = rescue.write_or_rescue(
        tmp_path / "gone" / "v1.2.CSV.gz", lambda to: sammy_fide.write_sample(sample, to)
    )
    assert "there is no folder" in complaint
    assert list(sammy_fide.read_sample(tmp_path / "v1.2-new.CSV.gz")) == list(sample)
