"""`sammy update`, and what came with it: labels, the gate for CI, added rules, and headers."""

import csv
import json
import os
import re
import shutil
import signal
import subprocess
from collections import Counter
from itertools import combinations

import pytest

import sammy_fide
from sammy_fide import InputError, InputWarning, Sample
from sammy_fide.page.gaps import count_gaps
from tests.commands import SAMMY, groups_model, posix_only, running, sammy, wait_until
from tests.formats.support import quiet

PAIRS = 79


def test_it_says_what_became_of_each_row_and_why(van, plan, tmp_path):
    run = sammy("update", van, plan, "--report", report := tmp_path / "r.json", "--html", page := tmp_path / "r.html")
    assert run.returncode == 0 and run.stdout.startswith("Order,Diesel,")
    for line in (
        "Gone from the model: Bed.",
        "If Bed is now called Bunk, update again with --rename Bed=Bunk",
        "Unchanged: V-07, V-08, V-09, V-10, V-12.",
        "Changed V-11:\n  Hitch off, by line 15: Electric => !Hitch",
    ):
        assert line + "\n" in run.stderr
    assert "warning" not in run.stderr and "for a sample that keeps the 6 given" in run.stderr.splitlines()[-1]
    assert json.loads(report.read_text())["update"]["changed"][0]["rules"] == {"Hitch": ["line 15: Electric => !Hitch"]}
    assert "<th>V-11</th><td>Hitch off</td><td>line 15: Electric =&gt; !Hitch</td>" in page.read_text()
    assert '"fates":["unchanged","unchanged","unchanged","unchanged","changed","unchanged","new"' in page.read_text()
    assert sammy("verify", van, "-", "--report", report, input=run.stdout).returncode == 0


def test_json_has_the_rows_by_label_and_a_plan_may_be_piped_in(van, plan):
    run = sammy("update", van, "-", "--json", "--rename", "Bed=Bunk", input=plan.read_text())
    printed = json.loads(run.stdout)
    assert printed.pop("new")[0] == "V-13" and "No plan was written" in run.stderr
    assert printed == {
        "unchanged": ["V-07", "V-08", "V-09", "V-10", "V-12"],
        "changed": [{"label": "V-11", "on": [], "off": ["Hitch"]}],
        "retired": [],
        "added_features": ["Solar"],
        "removed_features": [],
    }


def test_a_work_limit_repeats_and_a_void_model_has_its_status(van, plan):
    runs = [sammy("update", van, plan, "--retire", "-t", 3, "--work-limit", 1) for _ in range(2)]
    assert runs[0].stdout == runs[1].stdout != ""
    void = sammy("update", van, plan, "--rule", "Solar & !Bunk")
    assert void.returncode == 3 and "the added rule Solar & !Bunk" in void.stderr


@posix_only
def test_a_signal_leaves_a_complete_plan_with_no_needless_row(tmp_path):
    (model := tmp_path / "m.uvl").write_text(groups_model())
    sammy_fide.write_sample(sammy_fide.sample(model, time_limit=0).sample[:30], plan := tmp_path / "plan.csv")
    with running(*SAMMY, "update", model, plan, "--retire", "-o", plan, "--time-limit", "inf", "--workers", 1) as run:
        wait_until(lambda: sum(run.process.cpu_times()[:2]) > 2.5)
        os.kill(run.process.pid, signal.SIGTERM)
        status, messages = run.finish()
    assert status == 143 and "best sample so far" in messages
    assert "Change" in plan.read_text() and sammy("verify", model, plan).returncode == 0


def test_extend_says_what_it_switched_on(van, plan, tmp_path):
    run = sammy("sample", van, "--extend", plan, "--report", report := tmp_path / "r.json")
    rows = list(csv.DictReader(run.stdout.splitlines(), delimiter=";"))[:6]
    filled = [
        (f"V-{7 + at:02}", [name for name in ("Bunk", "Solar") if row[name] == "+"]) for at, row in enumerate(rows)
    ]
    filled = [(label, names) for label, names in filled if names]
    assert [(own["label"], own["changed"]) for own in json.loads(report.read_text())["reuse"]["switched_on"]] == filled
    assert f"configuration {filled[0][0]}: selected {', '.join(filled[0][1])}\n" in run.stderr
    assert "`sammy update`" in run.stderr and rows[0]["Configuration"] == "0"


def test_labels_are_public_and_name_rows_in_files_and_messages(van, tmp_path):
    labels = ["=1+1", 'a;"b"', "../up", "CON", "Same", "same"]
    sample = Sample.from_configurations(["Electric", "Hitch"], [{"Electric": True, "Hitch": True}] * 6, labels)
    assert sample.labels == tuple(labels) and sample[4:].labels == ("Same", "same")
    assert Sample.from_configurations(["A"], [{}, {}]).labels == ("0", "1")
    for name in ("s.csv", "s.json"):
        sammy_fide.write_sample(sample, tmp_path / name)
        assert sammy_fide.read_sample(tmp_path / name).labels == sample.labels
    assert "\n'=1+1;" in (tmp_path / "s.csv").read_text()
    sammy_fide.write_sample(sample, tmp_path / "d", format="xml")
    names = {"=1+1.xml", "a;_b_.xml", "_._up.xml", "_CON.xml", "Same.xml", "same-2.xml"}
    assert {file.name for file in (tmp_path / "d").iterdir()} == names
    assert sammy_fide.verify(van, sample).faults[0].startswith("Configuration =1+1 is invalid")
    with pytest.raises(InputError, match="2 labels for 1"):
        Sample.from_configurations(["A"], [{}], ["x", "y"])


def test_convert_takes_a_table_with_notes_if_it_has_the_model(van, plan, tmp_path):
    run = sammy("convert", plan, out := tmp_path / "products", "--to", "config", "--model", van)
    assert run.returncode == 0 and 'left out, as the model does not have them: "Bed"' in run.stderr
    assert (out / "V-09.config").read_text() == "Hybrid\nHitch\nHeater\n" and len(list(out.iterdir())) == 6
    assert sammy("convert", plan, van, "--to", "csv", "--model", van).returncode == 2


def test_the_gate_demands_valid_rows_and_a_share(van, plan, tmp_path):
    sammy_fide.write_sample(two := sammy_fide.sample(van, workers=1).sample[:2], path := tmp_path / "two.csv")
    percent = 100 * sammy_fide.verify(van, two).covered_interactions / PAIRS
    assert sammy("verify", van, path, "--min-coverage", percent - 0.01).returncode == 0
    failed = sammy("verify", van, path, "--min-coverage", percent + 0.01)
    assert failed.returncode == 1 and "demanded" in failed.stdout
    assert sammy("verify", van, plan, "--min-coverage", 0).returncode == 1
    assert sammy("verify", van, path, "--min-coverage", 101).returncode == 2
    assert sammy("verify", van, path, "--missing", path).returncode == 2 and sammy_fide.read_sample(path) == two


@pytest.mark.parametrize("strength", [1, 2, 3])
def test_missing_lists_each_uncovered_interaction_once(strength, tmp_path):
    """The many features that always agree are swept as one."""
    lines = ["features", " R", "  optional", "   A", "   B", "    mandatory", *(f"     M{n}" for n in range(17))]
    (model := tmp_path / "m.uvl").write_text("\n".join(lines))
    rows = list(sammy_fide.sample(model, workers=1).sample)
    verdict = sammy_fide.verify(model, rows[:1], strength=strength, missing=(out := tmp_path / "missing.csv"))
    held = [set(combinations([(name, "on" if on else "off") for name, on in row.items()], strength)) for row in rows]
    _, *listed = csv.reader(out.read_text().splitlines())
    assert sorted(tuple(zip(line[::2], line[1::2], strict=True)) for line in listed) == sorted(
        set().union(*held) - held[0]
    )
    assert len(verdict.uncovered) == 10


def test_a_rule_holds_for_the_run_and_its_report_records_it(van, tmp_path):
    files = "-o", tmp_path / "s.csv", "--report", (report := tmp_path / "r.json")
    assert (
        sammy("sample", van, *files, "--rule", "!(Hitch & Heater)", "--rule", "Diesel <=> (Bunk <=> Solar)").returncode
        == 0
    )
    rows = sammy_fide.read_sample(files[1])
    assert all(not (row["Hitch"] and row["Heater"]) and row["Diesel"] == (row["Bunk"] == row["Solar"]) for row in rows)
    assert json.loads(report.read_text())["rule"][0] == "!(Hitch & Heater)"
    assert sammy("verify", van, files[1], "--report", report).returncode == 0 and not sammy_fide.verify(van, rows).ok
    (entry,) = sammy_fide.batch(van, tmp_path / "batch", rule="!(Hitch & Heater)")
    assert entry.feasible_interactions == PAIRS - 1


def test_a_rule_may_compare_attributes_or_speak_of_a_formula(tmp_path):
    (model := tmp_path / "m.uvl").write_text("features\n R {abstract}\n  optional\n   A {kg 3}\n   B {kg 4}\n")
    assert sammy_fide.info(model, rule="sum(kg) < 7").feasible_interactions == 3
    formula = sammy_fide.Formula(2, [], {"a.b": -1, "c": 2}, ["a.b", "c"])
    assert sammy_fide.info(formula, rule='"a.b" & !c').core == ("a.b",)
    with pytest.raises(InputError, match="a comparison needs attributes"):
        sammy_fide.info(formula, rule="sum(kg) < 7")


@pytest.mark.parametrize(
    ("rule", "complaint"),
    [("Hich", 'no feature "Hich"; did you mean "Hitch"'), ("Hitch &", "expected a feature"), ("", "one constraint")],
)
def test_a_faulty_rule_is_quoted(rule, complaint, van):
    with pytest.raises(InputError, match=f'in the rule "{re.escape(rule)}": .*{complaint}'):
        sammy_fide.info(van, rule=rule)


def test_headers_define_what_is_selected_and_no_name_becomes_code(tmp_path):
    names = ["LED", "9 V", "x */\n#error no", "defined"]
    rows = Sample.from_configurations(names, [dict.fromkeys(names, True), dict.fromkeys(names, False)])
    with pytest.warns(InputWarning, match="underscores"):
        sammy_fide.write_sample(rows, out := tmp_path / "h", format="header")
    defined = re.findall(r"^#define (\w+) 1$", (out / "00001.h").read_text(), re.MULTILINE)
    assert defined == ["LED", "_9_V", "x_____error_no", "_defined"] and "#" not in (out / "00002.h").read_text()
    assert sammy_fide.read_sample(out, sammy_fide.Formula(4, [], {n: v for v, n in enumerate(names, 1)}, names)) == rows
    if compiler := shutil.which("c++"):
        subprocess.run([compiler, "-E", "-Werror", "-x", "c", out / "00001.h"], check=True, capture_output=True)
    with pytest.raises(InputError, match="both be the macro a_b"):
        sammy_fide.write_sample([{"a b": True, "a-b": True}], tmp_path / "other", format="header")


@quiet
@pytest.mark.parametrize("strength", [1, 2, 3])
def test_under_a_budget_the_page_shows_what_is_left_out_by_feature(strength, van, tmp_path):
    result = sammy_fide.sample(van, strength=strength, max_size=2, work_limit=0.2)
    sammy_fide.verify(van, result.sample, strength=strength, missing=(missing := tmp_path / "missing.csv"))
    sammy_fide.write_html(result, page := tmp_path / "page.html", model=van)
    _, *listed = csv.reader(missing.read_text().splitlines())
    shown = re.findall(r"<tr><th>(\w+)</th><td>(\d+)</td>", page.read_text())
    assert {name: int(count) for name, count in shown} == Counter(name for line in listed for name in line[::2]) != {}
    size, bound, limit = (
        [
            float(point.split(",")[1])
            for point in re.search(f'class="{line}" points="(.*?)"', page.read_text())[1].split()
        ]
        for line in ("size", "bound", "limit")
    )
    assert max(size) <= min(bound) < min(limit)  # heights are measured from the top


def test_the_counts_by_feature_are_estimated_on_a_large_model(tmp_path):
    (model := tmp_path / "m.uvl").write_text(groups_model(6, 4))
    result = sammy_fide.sample(model, max_size=5, time_limit=0)
    columns = [at for at, name in enumerate(result.sample.features) if "_" in name]
    exact, _, is_exact = count_gaps(result.sample, result._complete, columns, 3)
    rough, _, is_rough_exact = count_gaps(result.sample, result._complete, columns, 3, most_sets=2000)
    assert is_exact and not is_rough_exact and rough.sum() == pytest.approx(exact.sum(), rel=0.05)
