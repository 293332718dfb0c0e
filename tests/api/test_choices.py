"""`cover`, `ignore` and `assume`, in the library."""

import json
import random
from itertools import combinations

import pytest

import sammy_fide
from sammy_fide import InputError, InputWarning, VoidModelError
from tests.formats.generators import configurations, random_model, write_model
from tests.formats.support import put, quiet, uvl


def pairs_of(rows, names):
    return {(a, a in row, b, b in row) for row in rows for a, b in combinations(names, 2)}


@quiet
@pytest.mark.parametrize("seed", range(25))
def test_random_choices_agree_with_brute_force(tmp_path, seed):
    rng, model = random.Random(seed), random_model(seed, 8, num_constraints=seed % 2)
    path = write_model(model, tmp_path / "m.uvl")
    names = [feature.name for feature in model.features()]
    cover = rng.sample(names, 6)
    ignore, assumed, on = rng.choice(names), rng.choice(names[1:]), rng.random() < 0.5
    choices = {"concrete": "all", "cover": cover, "ignore": ignore, "assume": assumed if on else f"!{assumed}"}
    valid = [row for row in configurations(model) if (assumed in row) == on]
    if not valid:
        with pytest.raises(VoidModelError):
            sammy_fide.sample(path, **choices)
        return
    result = sammy_fide.sample(path, time_limit=0, workers=1, **choices)
    rows = [frozenset(name for name in row if row[name]) for row in result.sample]
    counted = [name for name in cover if name != ignore]
    assert set(rows) <= set(valid) and pairs_of(rows, counted) == pairs_of(valid, counted)
    assert result.feasible_interactions == len(pairs_of(valid, counted))
    sammy_fide.write_report(result, tmp_path / "report.json")
    for report in (result, tmp_path / "report.json"):
        assert sammy_fide.verify(path, result.sample, report=report).faults == ()


@pytest.mark.parametrize(
    ("choices", "concrete"),
    [
        ({"cover": "Net*"}, ["Net", "Net6", "Netz"]),
        ({"cover": ["Net", "a[1]"]}, ["Net", "a[1]"]),
        ({"cover": "Net?", "ignore": ["*z", "Base"]}, ["Net6"]),
        ({"ignore": iter(["[RN]*", "[@]*"])}, ["a[1]", "a1"]),
        ({"cover": "@list"}, ["Net6", "a1", "@home"]),
    ],
)
def test_names_come_before_patterns(tmp_path, monkeypatch, choices, concrete):
    monkeypatch.chdir(tmp_path)
    put(tmp_path / "list", '# wanted\r\n *6 \r\n\r\n"a1"\r\n@home'.encode("utf-16"))
    members = ["Net", "Net6", "Netz", "Base {abstract}", '"a[1]"', "a1", '"@home"']
    formula = sammy_fide.read_model(put(tmp_path / "m.uvl", uvl(members=members)), **choices)
    assert (formula.concrete, len(formula.features)) == (concrete, 8)


@pytest.mark.parametrize(
    ("choices", "cause"),
    [
        ({"cover": "dimer"}, 'cover "dimer" matches no feature of the model; did you mean "Dimmer"'),
        ({"ignore": ["LED", "X*"]}, 'ignore "X*" matches no feature'),
        ({"assume": "!L*"}, 'assume "!L*" names no feature'),
        ({"cover": "Lamp"}, '"Lamp" is not concrete'),
        ({"ignore": "*"}, "no concrete feature is left"),
        ({"cover": "@absent"}, "no such file"),
        ({"cover": "@empty"}, "names nothing to cover"),
        ({"cover": [3]}, "takes names"),
    ],
)
def test_a_choice_that_matches_nothing_is_an_error(lamp, monkeypatch, choices, cause):
    monkeypatch.chdir(put(lamp.with_name("empty"), "\n").parent)
    with pytest.raises(InputError) as caught:
        sammy_fide.info(lamp, **choices)
    assert cause in caught.value.cause


def test_a_broken_assumption_is_named(lamp):
    with pytest.raises(VoidModelError) as caught:
        sammy_fide.info(lamp, assume={"Dimmer": True, "Halogen": False})
    assert {"Dimmer is assumed to be selected", "Halogen is assumed to be deselected"} < set(caught.value.conflict)
    rows = sammy_fide.Sample.from_configurations(["Timer"], [{"Timer": False}])
    assert "Timer is assumed to be selected" in sammy_fide.verify(lamp, rows, assume="Timer").faults[0]


def test_a_formula_keeps_its_choices_for_the_report(lamp, tmp_path):
    formula = sammy_fide.read_model(lamp, concrete="leaves", ignore="Timer")
    so_far = []
    result = sammy_fide.sample(formula, workers=1, ignore="Timer", progress=lambda now: so_far.append(now.best()))
    for each in filter(None, [*so_far, result]):
        sammy_fide.write_report(each, tmp_path / "r.json")
        report = json.loads((tmp_path / "r.json").read_text())
        assert (report["concrete"], report["ignore"], "cover" in report) == ("leaves", ["Timer"], False)
    for model in (formula, lamp, sammy_fide.read_model(lamp, concrete="leaves")):
        assert sammy_fide.verify(model, result.sample, report=result).ok
    with pytest.raises(InputError, match="in read_model or here"):
        sammy_fide.sample(formula, assume="LED")


def test_given_choices_overrule_those_of_the_report(lamp):
    result = sammy_fide.sample(lamp, workers=1, cover=["LED", "Halogen"])
    with pytest.warns(InputWarning, match="other values"):
        assert not sammy_fide.verify(lamp, result.sample, report=result, cover="*").ok


def test_a_report_names_no_file_to_read(lamp, tmp_path):
    result = sammy_fide.sample(lamp, workers=1, cover="L*")
    sammy_fide.write_report(result, path := tmp_path / "r.json")
    report = json.loads(path.read_text())
    for cover, cause in (([f"@{put(tmp_path / 'list', 'L*')}"], "matches no feature"), ("L*", "is not a list")):
        path.write_text(json.dumps(report | {"cover": cover}))
        with pytest.raises(InputError, match=cause):
            sammy_fide.verify(lamp, result.sample, report=path)


def test_an_ignored_feature_stays_in_the_product(lamp, tmp_path):
    formula = sammy_fide.read_model(lamp, ignore="Timer", assume="Timer")
    rows = sammy_fide.sample(formula, workers=1).sample
    sammy_fide.write_sample(rows, tmp_path / "out", format="config", model=formula)
    assert all("Timer" in file.read_text() for file in (tmp_path / "out").iterdir())
