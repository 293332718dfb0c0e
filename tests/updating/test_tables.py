"""A plan that is a table comes back as its owners keep it."""

import csv
import json

import pytest

import sammy_fide
from sammy_fide import InputError, InputWarning
from sammy_fide.formats.plans.labels import fresh_labels
from tests.formats.support import quiet
from tests.updating.support import PLAN, VAN

RENAME = {"Bed": "Bunk"}


def records(path, delimiter=",", encoding="utf-8"):
    with path.open(newline="", encoding=encoding) as stream:
        return list(csv.DictReader(stream, delimiter=delimiter))


def update(model, plan, output, **options):
    return sammy_fide.update(model, plan, output, **{"rename": RENAME, "workers": 1} | options)


@quiet
def test_labels_notes_and_cells_stay_and_each_row_gets_its_fate(van, plan, tmp_path):
    result = update(van, plan, out := tmp_path / "next.csv")
    old, new = records(plan), records(out)
    assert list(new[0]) == [
        "Order",
        "Diesel",
        "Hybrid",
        "Electric",
        "Hitch",
        "Bunk",
        "Heater",
        "Solar",
        "Result",
        "Notes",
        "Change",
    ]
    assert [row["Change"] for row in new[:6]] == ["unchanged"] * 4 + ["changed", "unchanged"]
    old[4]["Hitch"] = "-"
    for before, after in zip(old, new, strict=False):
        assert after.pop("Solar") == "-" and after.pop("Change") and after.pop("Bunk") == before.pop("Bed")
        assert after == before
    assert [(row["Order"], row["Result"], row["Change"]) for row in new[6:]] == [(own, "", "new") for own in result.new]
    assert result.new[:2] == ("V-13", "V-14") and result.added_features == ("Solar",) and not result.removed_features
    (change,) = result.changed
    assert (change.label, change.on, change.off) == ("V-11", (), ("Hitch",))
    assert change.rules == (("Hitch", ("line 15: Electric => !Hitch",)),)
    assert sammy_fide.verify(van, out).ok and sammy_fide.read_sample(out, van).labels == result.sample.labels


def test_a_second_update_changes_nothing_and_searches_for_nothing(van, plan, tmp_path, monkeypatch):
    update(van, plan, out := tmp_path / "next.csv")
    monkeypatch.setattr("sammy_fide.solver.phases.Run._minimise", None)
    before = out.read_text()
    result = update(van, out, out, rename={}, time_limit=None)
    assert not (result.builds or result.added_features or result.removed_features)
    assert out.read_text() == before.replace(",changed", ",unchanged").replace(",new", ",unchanged")
    assert {path.name for path in tmp_path.iterdir()} == {"van.uvl", "plan.csv", "next.csv"}


def test_a_feature_that_is_gone_keeps_its_column_and_is_named_once(van, plan, tmp_path):
    result = update(van, plan, out := tmp_path / "next.csv", rename={})
    assert (result.added_features, result.removed_features) == (("Bunk", "Solar"), ("Bed",))
    assert result.likely_renames == (("Bed", "Bunk"),)
    assert [row["Bed"] for row in records(out)] == [*"+--++-", *[""] * len(result.new)]
    assert {row["Bunk"] for row in records(out)[:6]} == {"-"}
    assert not update(van, out, None, rename={}).removed_features


@quiet
@pytest.mark.parametrize(
    ("on", "off", "delimiter", "encoding", "ending"),
    [
        ("x", "", ";", "utf-8-sig", "\r\n"),
        ("1", "0", "\t", "utf-16", "\r\n"),
        ("Yes", "No", "|", "utf-8", "\n"),
        ("TRUE", "FALSE", ",", "utf-8", "\n"),
    ],
)
def test_spellings_separator_encoding_and_other_lines_stay(on, off, delimiter, encoding, ending, van, tmp_path):
    rows = [[{"+": on, "-": off}.get(cell, cell) for cell in row] for row in csv.reader(PLAN.splitlines())]
    rows[2][-1], rows[0][-1] = f"Größe{delimiter} 2{ending}lines", f"Our{ending}notes"
    with (plan := tmp_path / "plan.csv").open("w", newline="", encoding=encoding) as stream:
        csv.writer(stream, delimiter=delimiter, lineterminator=ending).writerows(
            [["Plan of 2025"], *rows[:3], ["# sold out"], *rows[3:]]
        )
    result = update(van, plan, out := tmp_path / "next.csv")
    assert out.read_bytes()[:2] == plan.read_bytes()[:2] and out.read_bytes().decode(encoding).endswith(f"new{ending}")
    with out.open(newline="", encoding=encoding) as stream:
        title, header, *body = csv.reader(stream, delimiter=delimiter)
    assert (title, body.pop(2), header[-2], body[1][-2]) == (["Plan of 2025"], ["# sold out"], rows[0][-1], rows[2][-1])
    assert {cell for row in body for cell in row[1:8]} == {on, off} and len(body) == len(result.sample)
    assert sammy_fide.verify(van, out).ok


@quiet
@pytest.mark.parametrize("group", ["alternative", "[0..1]"])
def test_a_column_may_name_the_chosen_member(group, van, tmp_path):
    van.write_text(VAN.replace("alternative", group))
    (plan := tmp_path / "plan.csv").write_text("Name;Engine;Hitch\nWork;diesel;yes\nCity;Electric;yes\n")
    result = update(van, plan, out := tmp_path / "next.csv", rename={})
    rows = records(out, ";")
    assert (rows[0]["Engine"], rows[0]["Hitch"], rows[0]["Solar"], rows[2]["Name"]) == ("diesel", "yes", "no", "new-1")
    assert result.unchanged == ("Work",) and sammy_fide.verify(van, out).ok


@quiet
def test_where_its_words_cannot_say_a_row_the_table_gets_signs(tmp_path):
    groups = "".join(f"  alternative\n   {one}\n   {other}\n" for one, other in ("AB", "CD"))
    (model := tmp_path / "m.uvl").write_text(f"features\n Root\n{groups}")
    (plan := tmp_path / "plan.csv").write_text("Name,Root,Notes\nfirst,A,sold\n")
    update(model, plan, out := tmp_path / "next.csv", rename={})
    assert [records(out)[0][key] for key in ("Root", "A", "B", "Notes")] == ["+", "+", "-", "sold"]
    assert sammy_fide.verify(model, out).ok


def test_a_column_of_the_users_called_change_stays_theirs(van, plan, tmp_path):
    plan.write_text(PLAN.replace("Notes", "Change"))
    update(van, plan, out := tmp_path / "next.csv")
    assert [records(out)[1][key] for key in ("Change", "Change 2")] == ["base model", "unchanged"]


def test_a_product_that_gains_a_feature_is_changed_but_an_unlisted_parent_is_no_gain(tmp_path):
    text = (
        "features\n Car\n  optional\n   Radio\n    optional\n     DAB\n   Tow\n   Brake\nconstraints\n Tow => Brake\n"
    )
    (model := tmp_path / "m.uvl").write_text(text)
    result = sammy_fide.update(model, [{"DAB": True, "Tow": False}, {"DAB": False, "Tow": True}], workers=1)
    assert result.sample[0] == {"Car": True, "Radio": True, "DAB": True, "Tow": False, "Brake": False}
    assert result.unchanged == ("0",) and len(result.changed[0].on + result.changed[0].off) == 1
    assert not result.sample[1]["Radio"] and result.changed[0].rules[0][1] == ("line 10: Tow => Brake",)


def test_a_change_through_an_abstract_feature_names_each_rule(tmp_path):
    text = "features\n R\n  optional\n   G {abstract}\n    optional\n     A\n   B\nconstraints\n B\n B => !G\n"
    (model := tmp_path / "m.uvl").write_text(text)
    (change,) = sammy_fide.update(model, [{"A": True, "B": True}], workers=1).changed
    assert change.rules == (("A", ("line 6: A needs its parent G", "line 9: B", "line 10: B => !G")),)


@quiet
def test_retired_rows_pile_up_with_their_notes_and_their_labels_never_come_back(van, plan, tmp_path):
    first = update(van, plan, plan, retire=True, max_size=4)
    retired = tmp_path / "plan-retired.csv"
    notes = {row["Order"]: row["Notes"] for row in csv.DictReader(PLAN.splitlines())}
    assert {row["Order"]: row["Notes"] for row in records(retired)} == {own: notes[own] for own in first.retired}
    second = update(van, plan, plan, rename={}, retire=True, max_size=1)
    assert [row["Order"] for row in records(retired)] == [*first.retired, *second.retired]
    assert [row["Solar"] for row in records(retired)] == [""] * 2 + ["-"] * 3
    assert {row["Change"] for row in records(retired)} == {"retired"}
    assert update(van, plan, tmp_path / "later.csv", rename={}).new[0] == "V-13"


@quiet
def test_the_same_update_twice_retires_each_row_once(van, plan, tmp_path):
    for _ in range(2):
        result = update(van, plan, tmp_path / "next.csv", retire=True)
    assert [row["Order"] for row in records(tmp_path / "next-retired.csv")] == list(result.retired) != []
    assert not (tmp_path / "next-old.csv").exists()


def test_what_an_output_would_lose_is_kept(van, plan, tmp_path):
    (out := tmp_path / "next.csv").write_text(theirs := "Order,Hitch,Notes\nV-99,+,do not lose me\n")
    with pytest.warns(InputWarning, match="next-old.csv"):
        update(van, plan, out)
    with pytest.warns(InputWarning, match="has rows that change"):
        update(van, plan, plan)
    assert (tmp_path / "next-old.csv").read_text() == theirs and (tmp_path / "plan-old.csv").read_text() == PLAN


def test_a_note_written_during_the_run_is_kept(van, plan, tmp_path):
    plan.write_text(valid := PLAN.replace("+,+,+,-,pass", "+,-,+,-,pass"))
    with pytest.warns(InputWarning, match="changed during the run"):
        update(van, plan, plan, progress=lambda _: plan.write_text(valid + "# call the dealer\n"))
    assert (tmp_path / "plan-old.csv").read_text().endswith("dealer\n")


def test_names_may_be_swapped_or_taken_over(tmp_path):
    (model := tmp_path / "m.dimacs").write_text("c 1 A\nc 2 B\nc 3 C=1\np cnf 3 0\n")
    plan = [{"A": True, "B": False}]
    assert sammy_fide.update(model, plan, rename=["A=B", "B=A"]).sample[0] == {"A": False, "B": True, "C=1": False}
    assert sammy_fide.update(model, plan, rename="A=C=1").sample[0] == {"A": False, "B": False, "C=1": True}


def test_a_changed_prefix_is_a_rename_of_all(tmp_path):
    (model := tmp_path / "m.dimacs").write_text("c 1 CONFIG_A\nc 2 CONFIG_B\np cnf 2 0\n")
    (plan := tmp_path / "plan.csv").write_text("Configuration;ENABLE_A;ENABLE_B\n0;+;-\n")
    with pytest.warns(InputWarning, match="prefix"):
        sammy_fide.update(model, plan, plan)
    assert plan.read_text().startswith("Configuration;CONFIG_A;CONFIG_B;Change\n0;+;-;unchanged\n1;")


@quiet
def test_another_format_of_plan_or_output_keeps_the_labels(van, plan, tmp_path):
    result = update(van, plan, as_json := tmp_path / "next.json")
    assert [row["label"] for row in json.loads(as_json.read_text())["configurations"]] == list(result.sample.labels)
    update(van, as_json, tmp_path / "again.csv", rename={})
    assert [row["Configuration"] for row in records(tmp_path / "again.csv", ";")] == list(result.sample.labels)
    update(van, as_json, tmp_path / "builds", rename={}, format="header")
    assert "#define Diesel 1\n" in (tmp_path / "builds/V-07.h").read_text()


@pytest.mark.parametrize(
    ("old", "new", "options", "complaint"),
    [
        ("V-09", "V-07", {}, r'plan.csv:4: the label "V-07" is already used on line 2'),
        ("V-10,-,+", "V-10,-,maybe", {}, r'plan.csv:5: the cell "maybe" in column "Hybrid"'),
        ("", "", {"rename": "Bad=Bunk"}, r'plan.csv: cannot rename "Bad": the plan has no such feature'),
        ("", "", {"rename": "Bed=Bunks"}, r'the model has no such feature; did you mean "Bunk"'),
        ("", "", {"rename": "Bed=Hitch"}, r'has a feature "Hitch" already'),
        ("", "", {"rename": ["Bed=Bunk", "Bed=Solar"]}, "another rename"),
        ("", "", {"rename": "Bed"}, "OLD=NEW"),
        ("", "", {"max_size": 5}, "Only with --retire"),
        (PLAN, "Configuration;X;Y\n0;+;-\n", {"rename": ()}, "names none of the model's features"),
    ],
)
def test_bad_input_is_refused_and_nothing_is_written(old, new, options, complaint, van, plan, tmp_path):
    plan.write_text(text := PLAN.replace(old, new))
    with pytest.raises(InputError, match=complaint):
        update(van, plan, plan, **options)
    assert plan.read_text() == text and len(list(tmp_path.iterdir())) == 2


@quiet
def test_no_output_replaces_the_model_and_no_retired_rows_the_plan(van, plan, tmp_path):
    with pytest.raises(InputError, match="would overwrite"):
        update(van, plan, van)
    with pytest.raises(InputError, match="would overwrite the given sample"):
        update(van, plan.rename(tmp_path / "a-retired.csv"), tmp_path / "a.csv", retire=True)
    assert van.read_text() == VAN


@pytest.mark.parametrize(
    ("labels", "used", "suffix", "expected"),
    [
        (["0", "1"], [], "", "2"),
        (["B-09", "B-10", "Deluxe"], ["B-41", "C-99"], "", "B-42"),
        (["Basic", "Pro v2"], ["new-3"], "", "new-4"),
        (["00001.xml", "00002.xml"], [], ".xml", "00003.xml"),
        (["Basic.config", "NEW-1.config"], [], ".config", "new-2.config"),
        ([], [], "", "1"),
    ],
)
def test_new_labels_go_on_from_the_old(labels, used, suffix, expected):
    assert next(fresh_labels(labels, used, suffix)) == expected
