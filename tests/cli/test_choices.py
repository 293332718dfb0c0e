"""The flags that choose what to cover, `verify --json`, standard input, and outputs with a misleading name."""

import json

import pytest

from tests.commands import LAMP, LAMP_PAIRS, sammy


def test_verify_takes_the_choices_from_the_report_and_says_so(lamp):
    lamp.with_name("names").write_text("LED\nDimmer\nTimer\n")
    flags = ("--cover", "@names", "--ignore", "T*", "--assume", "!Timer", "--concrete", "leaves")
    made = sammy("sample", lamp, "-o", "s.csv", "--report", "r.json", "--html", "p.html", *flags, cwd=lamp.parent)
    assert made.stderr == "3 configurations cover all 3 feasible pairs; this is the proven minimum.\n"
    lamp.with_name("names").unlink()
    checked = sammy("verify", lamp, "s.csv", "--report", "r.json", cwd=lamp.parent)
    assert (checked.returncode, checked.stdout.splitlines()[1]) == (
        0,
        "Checked with these flags of the report: "
        "--concrete leaves; --cover LED, Dimmer, Timer; --ignore T*; --assume !Timer.",
    )
    assert sammy("verify", lamp, "s.csv", cwd=lamp.parent).returncode == 1


def test_the_verdict_as_json_for_a_sample_from_standard_input(lamp):
    run = sammy("verify", lamp, "-", "--json", "--cover", "[LD]*", input="Configuration;LED;Dimmer\n0;+;+\n1;+;-\n")
    verdict = json.loads(run.stdout)
    assert (run.returncode, verdict["ok"], verdict["invalid_rows"], verdict["cover"]) == (1, False, [0], ["[LD]*"])
    assert (verdict["covered_interactions"], verdict["feasible_interactions"], len(verdict["faults"])) == (1, 3, 2)
    assert [["LED", False], ["Dimmer", True]] in verdict["uncovered"]


def test_a_model_on_standard_input(tmp_path):
    assert json.loads(sammy("info", "-", "--json", input=LAMP).stdout)["feasible_interactions"] == LAMP_PAIRS
    assert sammy("sample", "-", input=LAMP + "    Oven\n").stderr.startswith("error: <stdin>:13: ")
    both = sammy("verify", "-", "-", input=LAMP)
    assert both.returncode == 2 and "only one file" in both.stderr


@pytest.mark.parametrize(
    ("name", "warnings"), [("plan.XLSX", ["warning: plan.XLSX: this will be a CSV file, not a .xlsx"]), ("plan.v2", [])]
)
def test_a_misleading_output_name_is_warned_of_once(lamp, name, warnings):
    run = sammy("sample", lamp, "-o", name, "--workers", 1, cwd=lamp.parent)
    assert [line.partition(" file: ")[0] for line in run.stderr.splitlines()[:-1]] == warnings
    assert lamp.with_name(name).read_text().startswith("Configuration;")
