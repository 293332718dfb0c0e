"""No command destroys a file that it reads, or what a user added to a file that it is told to replace."""

import os
import shutil

import pytest

import sammy_fide
from sammy_fide.formats import run_files
from tests.commands import LAMP, SAMMY, posix_only, running, sammy, wait_until

DESK = "imports\n    lamp\nfeatures\n    Desk\n        optional\n            lamp.Lamp\n            Drawer\n"
PLAN = "Configuration;Bulb;LED;Halogen;Dimmer;Timer\n0;+;+;-;-;+\n1;+;-;+;+;-\n"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in {"lamp.uvl": LAMP, "desk.uvl": DESK, "names.txt": "Timer\nDimmer\n", "plan.csv": PLAN}.items():
        (tmp_path / name).write_text(text)
    sammy_fide.convert("plan.csv", "shipped", to="xml")
    (tmp_path / "empty").mkdir()
    return tmp_path


def contents(folder):
    return {str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("sample desk.uvl -o o.csv --report lamp.uvl", "lamp.uvl: --report would overwrite a file of the model"),
        ("sample desk.uvl -o ./empty/../lamp.uvl", "-o would overwrite a file of the model"),
        ("convert desk.uvl lamp.uvl", "lamp.uvl: converting would overwrite a file of the input"),
        ("convert shipped shipped/00001.xml --to csv", "converting would overwrite a file of the input"),
        ("sample lamp.uvl --cover @names.txt --html names.txt", "--html would overwrite a file that the run reads"),
        ("sample lamp.uvl --extend shipped -o shipped/00002.xml", "-o would overwrite a file of the given sample"),
        ("sample lamp.uvl --resume plan.csv --report plan.csv", "--report would overwrite the given sample"),
        ("sample lamp.uvl -o empty --format xml --html empty/00001.xml", "overwrite a file of the output of -o"),
        ("sample lamp.uvl -o empty --format xml --report empty", "--report would overwrite the output of -o"),
    ],
)
def test_a_clash_is_refused_and_nothing_changes(folder, command, cause):
    before, run = contents(folder), sammy(*command.split())
    assert (run.returncode, cause in run.stderr) == (2, True), run.stderr
    assert contents(folder) == before


@posix_only
@pytest.mark.parametrize("link", [os.link, os.symlink])
def test_another_name_of_the_model_is_the_model(folder, link):
    link("lamp.uvl", "Lamp.csv")
    assert sammy("sample", "lamp.uvl", "-o", "Lamp.csv").stderr == "error: Lamp.csv: -o would overwrite the model\n"


def test_a_redirected_stream_counts_as_its_file(folder):
    with open("lamp.uvl") as model:
        assert "-o would overwrite the model" in sammy("sample", "-", "-o", "lamp.uvl", stdin=model).stderr
    with open("out", "w") as out, running(*SAMMY, "sample", "lamp.uvl", "--report", "out", stdout=out) as run:
        assert run.finish() == (2, "error: out: --report would overwrite the output of the sample\n")


def test_new_outputs_that_differ_in_case_clash_only_on_a_disk_that_ignores_it(folder, monkeypatch):
    files = run_files.RunFiles()
    files.writes("new.csv", "-o")
    files.writes("NEW.csv", "--report")
    if not os.path.exists("LAMP.UVL"):
        files.check()
    exists = os.path.exists
    monkeypatch.setattr(
        os.path, "exists", lambda path: exists(os.path.join(os.path.dirname(path), os.path.basename(path).lower()))
    )
    with pytest.raises(sammy_fide.InputError, match="--report would overwrite the output of -o"):
        files.check()


def test_the_library_writers_spare_the_model_too(folder):
    result, before = sammy_fide.sample("desk.uvl"), contents(folder)
    with pytest.raises(sammy_fide.InputError, match="would overwrite"):
        sammy_fide.write_html(result, "lamp.uvl", model="desk.uvl")
    with pytest.raises(sammy_fide.InputError, match="would overwrite"):
        sammy_fide.write_sample(result.sample, "names.txt", model=shutil.copy("lamp.uvl", "names.txt"))
    assert contents(folder) == before | {"names.txt": before["lamp.uvl"]}


@pytest.mark.parametrize(
    "table",
    [
        PLAN.replace("\n0;", "\nKitchen;"),
        PLAN.replace("Timer\n", "Timer;Tested\n").replace("+\n", "+;+\n").replace("-\n", "-;-\n"),
        PLAN.replace("Timer\n", "Timer;Notes\n").replace("+\n", "+;flickers\n").replace("-\n", "-;\n"),
        "Lamps for the spring release\n" + PLAN,
    ],
    ids=["labels", "column of signs", "notes", "title"],
)
@pytest.mark.parametrize("flag", ["--extend", "--resume"])
def test_a_table_with_more_than_our_columns_stays_under_a_nearby_name(folder, table, flag):
    (folder / "plan.csv").write_text(table)
    (folder / "plan-old.csv").write_text("taken")
    run = sammy("sample", "lamp.uvl", flag, "plan.csv", "-o", "plan.csv")
    assert (run.returncode, "so it is kept as plan-old-2.csv" in run.stderr) == (0, True), run.stderr
    assert [(folder / name).read_text() for name in ("plan-old.csv", "plan-old-2.csv")] == ["taken", table]
    assert sammy_fide.verify("lamp.uvl", "plan.csv").ok


@pytest.mark.parametrize("name", ["plan.csv", "excel.csv", "plan.json", "plan.csv.gz"])
def test_a_table_of_our_own_columns_needs_no_copy(folder, name):
    if name == "excel.csv":
        (folder / name).write_bytes(PLAN.replace(";", ",").replace("\n", "\r\n").encode("utf-8-sig"))
    elif name != "plan.csv":
        sammy_fide.convert("plan.csv", name)
    before = contents(folder).keys()
    assert sammy("sample", "lamp.uvl", "--extend", name, "-o", name).returncode == 0
    assert contents(folder).keys() == before


def test_a_run_that_fails_leaves_no_copy(folder):
    (folder / "plan.csv").write_text(PLAN.replace("\n0;", "\nKitchen;"))
    before = contents(folder)
    assert sammy("sample", "lamp.uvl", "--extend", "plan.csv", "-o", "plan.csv", "--assume", "!Bulb").returncode == 3
    assert contents(folder) == before


@pytest.mark.parametrize(
    ("first", "second", "warning"),
    [
        ("-t 3", "", "the earlier report has strength 3, but this run 2"),
        ("", "--ignore Timer", "the earlier report was made with other values"),
    ],
)
def test_the_result_of_another_task_stays(folder, first, second, warning):
    command = "sample lamp.uvl -o s.csv --report s.json"
    sammy(*command.split(), *first.split())
    before, run = contents(folder), sammy(*command.split(), "--resume", "s.csv", *second.split())
    assert (run.returncode, f"warning: s.json: {warning}" in run.stderr) == (0, True)
    after = contents(folder)
    assert (after["s-old.csv"], after["s-old.json"]) == (before["s.csv"], before["s.json"])


def test_rows_that_a_budget_drops_stay(folder):
    sammy("sample", "lamp.uvl", "--resume", "plan.csv", "-o", "plan.csv", "--max-size", 1)
    assert (folder / "plan-old.csv").read_text() == PLAN


def test_an_edit_during_the_run_stays(endless):
    output, report = endless.with_name("s.csv"), endless.with_name("r.json")
    with running(*SAMMY, "sample", endless, "-o", output, "--report", report, "--time-limit", 600) as run:
        wait_until(report.exists)
        output.write_text("edited")
        run.press_ctrl_c()
        assert "was changed during the run" in run.finish()[1]
    assert output.with_name("s-old.csv").read_text() == "edited"


@pytest.mark.parametrize("format", ["xml", "config"])
def test_a_folder_that_a_killed_run_left_is_resumed_in_place(folder, format):
    command = ("sample", "lamp.uvl", "-o", "out", "--format", format)
    sammy(*command)
    for number in (1, 2):  # as between the two steps in which a folder is refreshed
        shutil.copy(f"out/0000{number}.{format}", f"out/0000{number}-next.{format}")
    (folder / "out" / "notes.txt").write_text("mine")
    run = sammy(*command, "--resume", "out")
    assert (run.returncode, os.path.exists("out-old")) == (0, False), run.stderr
    assert sorted(os.listdir("out")) == [*(f"0000{number}.{format}" for number in range(1, 6)), "notes.txt"]
    assert sammy("verify", "lamp.uvl", "out").returncode == 0


def test_an_edited_configuration_stays_and_one_of_the_users_own_is_refused(folder):
    command = ("sample", "lamp.uvl", "-o", "shipped", "--format", "xml", "--resume", "shipped")
    with open("shipped/00001.xml", "a") as file:
        file.write("<!-- for the fair -->")
    before = contents(folder / "shipped")
    assert "kept as shipped-old" in sammy(*command).stderr
    assert contents(folder / "shipped-old") == before
    os.rename("shipped/00001.xml", "shipped/fair.xml")
    before, run = contents(folder), sammy(*command)
    assert (run.returncode, "fair.xml" in run.stderr, contents(folder)) == (2, True, before)


@pytest.mark.parametrize(
    ("name", "text"),
    [("other.csv", "Configuration;Oak;Ash\n0;+;-\n"), ("other.config", "Oak\nAsh\n"), (".config", "CONFIG_OAK=y\n")],
)
def test_verify_refuses_a_sample_of_another_model(folder, name, text):
    (folder / name).write_text(text)
    run = sammy("verify", "lamp.uvl", name)
    assert (run.returncode, run.stderr.endswith("the sample names none of the model's features\n")) == (2, True)


def test_notes_stay_when_the_given_table_and_the_output_are_spelt_differently(folder):
    (folder / "plan.csv").write_text(table := PLAN.replace("\n0;", "\nKitchen;"))
    assert sammy("sample", "lamp.uvl", "--extend", folder / "plan.csv", "-o", "plan.csv").returncode == 0
    assert (folder / "plan-old.csv").read_text() == table
