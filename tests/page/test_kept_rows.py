"""What the page and the closing sentence say after `extend`."""

import json
from dataclasses import replace

import pytest
from lxml import html

import sammy_fide
from sammy_fide import Formula, Sample
from sammy_fide.wording import summarise

NAMES = ["A", "B", "C"]
FREE = Formula(3, [], {"A": 1, "B": 2, "C": 3}, NAMES)
EXTREMES = Sample.from_configurations(NAMES, [dict.fromkeys(NAMES, value) for value in (True, True, False)])
KEEPING = " for a sample that keeps the 3 given configurations."


@pytest.fixture(scope="module")
def extended():
    """Four rows cover three free features, but beside all on and all off it takes three more."""
    result = sammy_fide.sample(FREE, extend=EXTREMES, workers=1)
    assert (len(result.sample), result.lower_bound, result.reuse.lower_bound) == (6, 4, 6)
    return result


def page_of(result, formula, folder):
    sammy_fide.write_html(result, folder / "r.html", model=formula)
    return html.parse(folder / "r.html").getroot()


def test_the_page_leads_with_the_bound_for_the_task(extended, tmp_path):
    page = page_of(extended, FREE, tmp_path)
    assert page.find_class("standing")[0].text == "Proven minimal"
    assert page.get_element_by_id("verdict").text.endswith(f"this is the proven minimum{KEEPING}")
    assert page.xpath("//dt[.='Lower bound']/../dd/text()") == ["6"]
    proof = page.get_element_by_id("proof").text_content()
    assert "Why a sample that starts afresh needs 4 configurations" in proof
    assert "takes 6. That bound has no certificate" in proof


def test_an_open_or_partial_result_names_the_bound_for_the_task(extended):
    unproven = replace(extended, reuse=replace(extended.reuse, lower_bound=5))
    assert summarise(unproven).endswith(f"at least 5 are needed{KEEPING}")
    assert summarise(replace(extended, covered_interactions=11)).endswith(f"covering all takes at least 6{KEEPING}")
    assert summarise(replace(extended, reuse=replace(extended.reuse, lower_bound=4))).endswith("at least 4 are needed.")


def test_the_json_report_still_gives_the_models_bound(extended, tmp_path):
    sammy_fide.write_report(extended, tmp_path / "r.json")
    report = json.loads((tmp_path / "r.json").read_text())
    assert (report["lower_bound"], report["optimal"], report["reuse"]["lower_bound"]) == (4, False, 6)


@pytest.mark.parametrize(
    ("given", "written", "title"),
    [("", "", "configuration 0"), ("old", "", "old"), ("", "1.xml", "1.xml"), ("old", "1.xml", "old, now 1.xml")],
)
def test_a_repair_is_listed_under_its_files_names(tmp_path, given, written, title):
    formula = Formula(3, [[-1]], FREE.features, NAMES)
    rows = Sample(NAMES, EXTREMES._selected[:1], labels=[given])
    result = sammy_fide.sample(formula, extend=rows, workers=1, time_limit=0)
    named = Sample(NAMES, result.sample._selected, labels=[written] * len(result.sample))
    note = page_of(replace(result, sample=named), formula, tmp_path).find_class("note")[0].text
    assert note.endswith(f"\n  {title}: changed A")


def test_the_live_status_has_the_bound_for_the_task_too():
    seen = []
    sammy_fide.sample(FREE, extend=EXTREMES, workers=1, progress=seen.append)
    assert (seen[-1].lower_bound, seen[-1]._task_bound) == (4, 6)
