import json
import os

import pytest

import sammy_fide
from tests.commands import LAMP, posix_only, sammy

VERDICT = "5 configurations cover all 28 feasible pairs; this is the proven minimum.\n"


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_data_goes_to_stdout_and_one_sentence_to_stderr(lamp):
    run = sammy("sample", lamp)
    assert (run.returncode, run.stderr) == (0, VERDICT)
    assert run.stdout.splitlines()[0] == "Configuration;Lamp;Bulb;LED;Halogen;Dimmer;Timer"
    assert len(run.stdout.splitlines()) == 6


def test_an_ordinary_run_on_uvl_says_only_its_result(tmp_path):
    (tmp_path / "tea.uvl").write_text("features\n Tea\n  mandatory\n   Cup\n  optional\n   Milk\n")
    run = sammy("sample", "tea.uvl", "-o", "out.csv")
    assert (run.returncode, len(run.stderr.splitlines())) == (0, 1)


@pytest.mark.parametrize("format", ["csv", "json", "xml", "config"])
def test_each_format_verifies_with_its_report(lamp, format):
    run = sammy("sample", lamp, "-o", "out", "--format", format, "--report", "r.json", "--workers", 1, "--seed", 7)
    assert (run.returncode, run.stdout) == (0, "")
    run = sammy("verify", lamp, "out", "--report", "r.json")
    assert (run.returncode, run.stdout) == (0, f"Verified: {VERDICT}")


def test_the_suffix_json_chooses_that_format(lamp, tmp_path):
    sammy("sample", lamp, "-o", "out.json")
    assert isinstance(json.loads((tmp_path / "out.json").read_text()), dict)


def test_a_first_sample_that_overruns_the_limit_is_finished_and_mentioned(endless):
    run = sammy("sample", endless, "-o", "s.csv", "--time-limit", 0.001)
    assert "longer than the time limit of 0.001 s" in run.stderr
    assert sammy_fide.verify(endless, "s.csv").ok


def test_max_size_says_that_coverage_is_partial(lamp, tmp_path):
    run = sammy("sample", lamp, "-o", "s.csv", "--report", "r.json", "--max-size", 1, "--time-limit", 0)
    assert run.stderr.splitlines()[-1].startswith("Coverage is partial: 1 configuration covers 10 of 28 feasible pairs")
    report = json.loads((tmp_path / "r.json").read_text())
    assert (report["covered_interactions"], report["optimal"]) == (10, False)
    (only_fault,) = sammy_fide.verify(lamp, "s.csv", report="r.json").faults
    assert only_fault.startswith("The sample covers 10 of 28")


def test_extend_keeps_repairs_and_reports(lamp, tmp_path):
    (tmp_path / "old.csv").write_text("Configuration;Dimmer;LED;Candle\n" + "0;-;+;-\n" * 5 + "5;+;+;-\n")
    run = sammy("sample", lamp, "--extend", "old.csv", "-o", "s.csv", "--report", "r.json", "--time-limit", 0)
    assert "Ignored, as the model does not have them: Candle." in run.stderr
    assert "Repaired 1 of 6 given configurations to fit the model:\n  configuration 5: changed" in run.stderr
    assert "A sample that keeps the 6 given configurations needs at least" in run.stderr
    assert all(row["LED"] for row in list(sammy_fide.read_sample("s.csv"))[:5])
    assert sammy_fide.verify(lamp, "s.csv", report="r.json").ok


def test_resume_improves_a_sample_in_place(lamp):
    result = sammy_fide.sample(lamp)
    sammy_fide.write_sample(
        sammy_fide.Sample.from_configurations(result.sample.features, [*result.sample] * 2), "s.csv"
    )
    assert sammy("sample", lamp, "--resume", "s.csv", "-o", "s.csv").stderr == VERDICT
    assert len(sammy_fide.read_sample("s.csv")) == 5


def test_verify_exits_1_with_the_broken_rule_and_the_missing_pairs(lamp, tmp_path):
    (tmp_path / "s.csv").write_text("Configuration;LED;Halogen;Dimmer;Timer;Bulb\n0;+;-;+;-;+\n1;-;+;+;0;+\n")
    run = sammy("verify", lamp, "s.csv")
    assert run.returncode == 1
    assert run.stdout.startswith("Configuration 0 is invalid. It breaks this rule:")
    assert "Dimmer => !LED" in run.stdout
    assert "covers 6 of 28 feasible pairs (21.42%). The first 10 of the 22 not covered:\n  +Bulb, +LED" in run.stdout
    assert "leaves 1 cell undecided" in run.stderr


def test_info(lamp):
    counts = {"features": 6, "concrete": 4, "core": 0, "dead": 0, "feasible_interactions": 20}
    assert json.loads(sammy("info", lamp, "--json", "--concrete", "leaves").stdout) == counts
    assert "core             1  Bulb\n" in sammy("info", lamp).stdout


def test_convert(lamp):
    assert sammy("convert", lamp, "lamp.txt", "--to", "xml").returncode == 0
    assert sammy_fide.info("lamp.txt") == sammy_fide.info(lamp)


@pytest.mark.parametrize("command", ["sample", "info"])
def test_a_void_model_exits_3(lamp, command):
    lamp.write_text(LAMP + "    Dimmer & LED\n")
    run = sammy(command, lamp)
    assert (run.returncode, run.stdout) == (3, "")
    assert "the model is void" in run.stderr
    assert "Dimmer & LED" in run.stderr


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("sample absent.uvl", "error: absent.uvl: "),
        ("sample broken.uvl", "error: broken.uvl:13: "),
        ("verify endless.uvl absent.csv", "error: absent.csv: "),
        ("sample endless.uvl --extend a.csv --resume a.csv", "not both"),
        ("sample endless.uvl --time-limit -1", "time limit"),
        ("sample endless.uvl --format pdf", "--format"),
        ("sample endless.uvl --format xml", "name it with -o"),
        # With no time limit, these would hang if the search came before the check.
        ("sample endless.uvl --time-limit inf -o absent/s.csv", "cannot be written"),
        ("sample endless.uvl --time-limit inf --report absent/r.json", "cannot be written"),
        ("sample endless.uvl --time-limit inf --html .", "cannot be written"),
        ("sample endless.uvl --time-limit inf -o endless.uvl", "-o would overwrite the model"),
        ("sample endless.uvl --time-limit inf -o s --report ./s", "--report would overwrite the output of -o"),
        ("sample endless.uvl --extend a.json --report a.json", "would overwrite the given sample"),
    ],
)
def test_wrong_input_exits_2_and_writes_nothing(endless, tmp_path, arguments, cause):
    (tmp_path / "broken.uvl").write_text(LAMP + "    Dimmer & Candle\n")
    run = sammy(*arguments.split())
    assert (run.returncode, run.stdout) == (2, "")
    assert cause in run.stderr
    assert "Traceback" not in run.stderr
    assert sorted(os.listdir()) == ["broken.uvl", "endless.uvl"]


def test_names_are_shown_as_text_in_any_encoding(tmp_path):
    labels = {"\x1b[31m[bold]red": 1, "Größe": 2}
    model = {"num_variables": 2, "num_concrete_features": 2, "cnf_clauses": [[1], [2]], "labels": labels}
    (tmp_path / "m.scm.json").write_text(json.dumps({"type": "software configuration model", **model}))
    run = sammy("info", "m.scm.json", env=os.environ | {"PYTHONIOENCODING": "ascii"})
    assert r"\x1b[31m[bold]red, Gr\xf6\xdfe" in run.stdout


def test_warnings_are_one_plain_line(tmp_path):
    (tmp_path / "m.dimacs").write_text("p cnf 2 5\n1 2 0\n")
    run = sammy("info", "m.dimacs")
    assert run.returncode == 0
    assert run.stderr.startswith("warning: m.dimacs")
    assert run.stderr.count("\n") == 1


@posix_only
def test_a_stream_gets_the_sample_once_however_long_the_run(endless):
    assert sammy("sample", endless, "-o", "/dev/stdout", "--time-limit", 2).stdout.count("Configuration;") == 1
