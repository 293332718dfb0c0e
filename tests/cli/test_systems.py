"""Where systems differ: pipes, encodings, wildcards, files in use, crashes, memory, and Pythons that lack a module."""

import csv
import gzip
import lzma
import os
import shutil
import subprocess
import sys

import psutil
import pytest

import sammy_fide
from sammy_fide import _system
from tests.commands import LAMP, PATIENCE, SAMMY, running, sammy, wait_until, windows_only


def models_in(folder):
    with (folder / "summary.csv").open(encoding="utf-8", newline="") as table:
        return {os.path.basename(row["model"]): row for row in csv.DictReader(table)}


@pytest.mark.parametrize("command", ["sample", "info"])
def test_a_reader_that_has_left_ends_the_command_in_silence(lamp, command):
    reader, writer = os.pipe()
    os.close(reader)
    run = subprocess.run([*SAMMY, command, lamp], stdout=writer, stderr=subprocess.PIPE, timeout=PATIENCE)
    os.close(writer)
    assert (run.returncode, run.stderr) == (1, b"")


@windows_only
def test_piped_messages_are_utf8(tmp_path):
    assert "Größe-大.uvl: no such file" in sammy("info", tmp_path / "Größe-大.uvl").stderr


def test_brackets_and_variables_in_a_name_are_not_expanded(tmp_path):
    for name in ("m[1].uvl", "%OS%.uvl"):
        (tmp_path / name).write_text(LAMP)
    (tmp_path / "m1.uvl").write_text("not this one")
    assert sammy("batch", "m[1].uvl", "%OS%.uvl", "-o", "out", cwd=tmp_path).returncode == 0
    assert list(models_in(tmp_path / "out")) == ["m[1].uvl", "%OS%.uvl"]


@windows_only
def test_a_batch_expands_the_wildcards_that_the_shell_left(lamp):
    (folder := lamp.with_name("v[2]")).mkdir()
    for name in ("a.uvl", "b.uvl", "c.txt"):
        shutil.copy(lamp, folder / name)
    assert sammy("batch", folder / "*.uvl", "-o", folder / "out").returncode == 0
    assert list(models_in(folder / "out")) == ["a.uvl", "b.uvl"]


@windows_only
def test_an_output_that_is_really_open_elsewhere_loses_nothing(lamp):
    with lamp.with_name("plan.csv").open("w"):
        run = sammy("sample", lamp, "-o", "plan.csv", "--report", "plan.json", cwd=lamp.parent)
    assert (run.returncode, "The result is in plan-new.csv instead" in run.stderr) == (2, True)
    assert sammy_fide.verify(lamp, lamp.with_name("plan-new.csv"), report=lamp.with_name("plan.json")).ok


@windows_only
def test_a_name_that_windows_refuses_is_found_before_the_search(endless):
    run = sammy("sample", endless, "-o", endless.with_name("a?.csv"), "--time-limit", 600)
    assert (run.returncode, "a?.csv: cannot be written" in run.stderr) == (2, True)


def test_ctrl_c_in_a_batch_keeps_the_best_sample(endless, tmp_path):
    out = tmp_path / "out"
    with running(*SAMMY, "batch", endless, "-o", out, "--time-limit", 600) as run:
        wait_until(lambda: (out / "endless.csv").exists() and run.children())
        run.press_ctrl_c()
        assert run.finish() == (130, "Stopped.\n")
    assert sammy_fide.verify(endless, out / "endless.csv", report=out / "endless.report.json").ok


@pytest.mark.parametrize(
    ("status", "crash", "words"),
    [
        (3, False, "exit status 3"),
        (-11, True, "signal 11"),
        (0xC0000005, True, "Windows error 0xC0000005"),
        (0xC0000017, True, "Windows error 0xC0000017, perhaps for lack of memory"),
    ],
)
def test_the_end_of_a_child_is_put_into_words(status, crash, words):
    assert (_system.is_crash(status), _system.describe_end(status)) == (crash, words)


def test_the_memory_guard_knows_this_machine(tmp_path):
    assert 1 << 28 < _system.memory_bytes() <= 1.05 * psutil.virtual_memory().total
    (model := tmp_path / "wide.dimacs").write_text("p cnf 1500000 0\n")
    with pytest.raises(sammy_fide.InputError, match="GiB of memory, but there are"):
        sammy_fide.read_model(model)


def test_without_lzma_only_xz_files_fail(tmp_path):
    def without_lzma(*arguments):
        program = "import sys; sys.modules['lzma'] = None; import sammy_fide.cli; sammy_fide.cli.main()"
        command = [sys.executable, "-c", program, *arguments]
        return subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE, cwd=tmp_path)

    (tmp_path / "m.uvl.gz").write_bytes(gzip.compress(LAMP.encode()))
    (tmp_path / "m.uvl.xz").write_bytes(lzma.compress(LAMP.encode()))
    assert without_lzma("sample", "m.uvl.gz", "-o", "s.csv.gz").returncode == 0
    assert without_lzma("verify", "m.uvl.gz", "s.csv.gz").returncode == 0
    for run in (without_lzma("info", "m.uvl.xz"), without_lzma("sample", "m.uvl.gz", "-o", "s.csv.xz")):
        assert run.returncode == 2
        assert ".xz: cannot be" in run.stderr
        assert "no working lzma module" in run.stderr
    assert sorted(os.listdir(tmp_path)) == ["m.uvl.gz", "m.uvl.xz", "s.csv.gz"]
