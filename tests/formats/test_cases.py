"""The reference cases: small files with the traits of real ones, and their known results."""

import pytest

import sammy_fide
from sammy_fide.wording import reuse_notes
from tests.external import SHARED, needs_shared
from tests.formats.support import put, quiet

pytestmark = [needs_shared, quiet]
MODELS, SAMPLES = SHARED / "cases/models", SHARED / "cases/samples"


@pytest.mark.parametrize(
    ("file", "pairs", "rows"),
    [
        ("projection.dimacs", 12, 4),
        ("z3_helpers_grow.dimacs", 12, 4),
        ("flamapy_quoted.sxfm", 17, 5),
        ("float.uvl", 12, 4),
        ("requires.uvl", 10, 4),
        ("typed_unused.uvl", 23, 5),
        ("budget.uvl", 11, 5),
    ],
)
def test_models(file, pairs, rows):
    result = sammy_fide.sample(MODELS / file, workers=1)
    assert (result.feasible_interactions, len(result.sample), result.optimal) == (pairs, rows, True)


def test_names_and_messages():
    assert "Roof rack" in sammy_fide.read_model(MODELS / "flamapy_quoted.sxfm").features
    assert {"Cup-0", "Cup-1-1", "Cup-3-3"} < set(sammy_fide.read_model(MODELS / "cardinality.uvl").features)
    with pytest.warns(sammy_fide.InputWarning, match="Z3"):
        sammy_fide.read_model(MODELS / "z3_helpers_grow.dimacs")
    with pytest.raises(sammy_fide.InputError, match="FeatureIDE XML, UVL, DIMACS, SXFM"):
        sammy_fide.read_model(MODELS / "kettle.gfm.json")


@pytest.mark.parametrize(
    ("model", "sample", "pairs"),
    [
        ("kettle.xml", "ticked_full", 12),
        ("kettle_ext.xml", "extended_configs", 12),
        ("stove.xml", "pict_values.txt", 10),
    ],
)
def test_complete_samples(model, sample, pairs):
    verdict = sammy_fide.verify(SAMPLES / model, SAMPLES / sample)
    assert (verdict.ok, verdict.covered_interactions) == (True, pairs)


@pytest.mark.parametrize(("sample", "title"), [("ticked_invalid", "nofuel.xml"), ("stove_stale", "both_fuels.config")])
def test_invalid_samples(sample, title):
    assert f"Configuration {title} is invalid" in sammy_fide.verify(SAMPLES / "stove.xml", SAMPLES / sample).faults[0]


@pytest.mark.parametrize(
    ("model", "sample", "kept", "size"),
    [
        ("kettle.xml", "ticked_two", ["Kettle", "Kettle Timer"], 5),
        ("kettle.xml", "pict_onoff.txt", ["Kettle", "Kettle Timer Filter"], 4),
        ("kconfig.dimacs", "kconfig_dot/board.config", ["CONFIG_NET CONFIG_LOG"], 5),
        ("stove.xml", "stove_stale", ["Stove Fuel Gas", "Stove Fuel Wood", "Stove Fuel Wood Fan"], 4),
    ],
)
def test_extending(model, sample, kept, size):
    result = sammy_fide.sample(SAMPLES / model, extend=SAMPLES / sample, workers=1)
    products = [" ".join(name for name in row if row[name]) for row in result.sample]
    assert (products[: len(kept)], len(products)) == (kept, size)
    notes = "".join(reuse_notes(result.reuse, result.lower_bound))
    assert (
        ("configuration both_fuels.config: changed Gas" in notes)
        == bool(result.reuse.repairs)
        == (sample == "stove_stale")
    )


def test_converting_and_a_header_in_capitals(tmp_path):
    sammy_fide.convert(SAMPLES / "mixed_configs", tmp_path / "two.csv")
    assert len(sammy_fide.read_sample(tmp_path / "two.csv")) == 2
    sammy_fide.convert(SAMPLES / "ticked_full", path := tmp_path / "full.csv")
    with pytest.warns(sammy_fide.InputWarning, match="letter case"):
        assert sammy_fide.verify(SAMPLES / "kettle.xml", put(path, path.read_text().upper())).ok
