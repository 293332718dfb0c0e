"""`--strength` in each command, and the words that go with it."""

import json

import pytest
from lxml import html

import sammy_fide
from sammy_fide import InputError
from sammy_fide.wording import summarise
from tests.commands import sammy

# The lamp has six configurations of its five concrete features.
LAMP_AT = {
    1: (2, "9 feasible single choices"),
    3: (6, "39 feasible triples"),
    4: (6, "25 feasible 4-wise interactions"),
}


@pytest.mark.parametrize("strength", LAMP_AT)
def test_a_sample_its_report_and_its_page(lamp, strength):
    size, interactions = LAMP_AT[strength]
    sentence = f"{size} configurations cover all {interactions}; this is the proven minimum."
    outputs = ("-o", "s.csv", "--report", "r.json", "--html", "r.html")

    run = sammy("sample", lamp, "-t", strength, *outputs, cwd=lamp.parent)

    assert (run.returncode, run.stderr.splitlines()[-1]) == (0, sentence)
    assert sammy("verify", lamp, "s.csv", "--report", "r.json", cwd=lamp.parent).stdout == f"Verified: {sentence}\n"
    page = html.parse(lamp.with_name("r.html")).getroot()
    assert page.findtext(".//title") == f"{lamp.name}: {strength}-wise sample"
    assert page.get_element_by_id("verdict").text == sentence
    assert "pair" not in "".join(part.text_content() for part in page.xpath("//header | //main")).lower()


def test_info_counts_at_the_strength(lamp):
    lines = sammy("info", lamp, "--strength", 3).stdout.splitlines()
    assert (lines[0], lines[-1]) == ("features           6", "feasible triples  39")
    assert [sammy_fide.info(lamp, strength=t).feasible_interactions for t in range(1, 7)] == [9, 28, 39, 25, 6, 0]


def test_fewer_features_than_the_strength_show_all_their_combinations(lamp):
    whole, cut = (sammy_fide.sample(lamp, strength=6, max_size=size, time_limit=0.2) for size in (None, 4))
    assert summarise(whole) == (
        "6 configurations cover the model, which has fewer than 6 concrete features; this is the proven minimum."
    )
    assert not cut.complete
    assert summarise(cut).startswith("Coverage is partial: 4 configurations cover only some combinations")
    assert sammy_fide.verify(lamp, whole.sample, report=whole).ok
    assert len(sammy_fide.verify(lamp, cut.sample, report=cut).faults) == 1


def test_a_wrong_strength_is_refused_before_anything_is_written(lamp, tmp_path):
    run = sammy("sample", lamp, "-t", 7, "-o", tmp_path / "out")
    assert (run.returncode, run.stderr) == (2, "error: strength must be at most 6, not 7\n")
    with pytest.raises(InputError, match="at least 1"):
        sammy_fide.info(lamp, strength=0)
    with pytest.raises(InputError, match="whole number"):
        sammy_fide.batch(lamp, tmp_path / "out", strength="3")
    assert not (tmp_path / "out").exists()


def test_a_batch_redoes_a_model_at_another_strength_and_reads_a_ledger_without_one(lamp, tmp_path):
    out = tmp_path / "out"
    sammy_fide.batch(lamp, out)
    ledger = json.loads((out / "batch.json").read_text())
    for record in ledger["models"].values():
        del record["strength"]
    (out / "batch.json").write_text(json.dumps(ledger))
    assert sammy_fide.batch(lamp, out)[0].reused

    assert "6 configurations cover all 39 feasible triples" in sammy("batch", lamp, "-o", out, "-t", 3).stderr
    entries = [sammy_fide.batch(lamp, out, strength=strength)[0] for strength in (3, 2)]
    assert [(entry.reused, entry.feasible_interactions) for entry in entries] == [(True, 39), (False, 28)]


def test_the_page_names_what_was_chosen(lamp, tmp_path):
    result = sammy_fide.sample(lamp, strength=3, ignore="Bulb", assume="Timer")
    sammy_fide.write_html(result, tmp_path / "r.html", model=lamp)
    assert "All figures hold for --ignore Bulb; --assume Timer." in (tmp_path / "r.html").read_text(encoding="utf-8")
