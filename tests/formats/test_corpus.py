"""The reference corpus: real files, with answers that other tools worked out."""

import re

import pytest

import sammy_fide
from sammy_fide.formats.conversion import convert
from sammy_fide.formats.models.reading import read_formula
from sammy_fide.model.errors import InputError, VoidModelError
from tests.external import needs_shared
from tests.formats.equivalence import equivalent, names_of
from tests.formats.support import CORPUS, corpus_rows, parsed, quiet

pytestmark = [needs_shared, quiet]
COLUMNS = ("features", "concrete", "core", "dead", "feasible_pairs")
OLDER_DIALECT = "uvl/financial_2017-05-22.uvl"
COMPARING_VALUES = ("uvl/bike.uvl", "uvl/string-constraints.uvl")


def expected_figures(row):
    if row["features"]:
        return [int(row[column]) for column in COLUMNS]
    figures = [int(word) for word in re.search(r"pairs\):? ([0-9 ]+)", row["note"])[1].split()]
    return figures if len(figures) == 5 else [104, 103, *figures]  # The note on __Root__ gives these two in words.


@pytest.mark.parametrize("row", corpus_rows("ok"))
def test_figures_match_and_a_sample_verifies(row):
    formula = read_formula(CORPUS / row["file"])
    info = sammy_fide.info(formula)
    counts = [len(names) for names in (info.features, info.concrete, info.core, info.dead)]
    assert [*counts, info.feasible_interactions] == expected_figures(row)
    verdict = sammy_fide.verify(formula, sammy_fide.sample(formula, time_limit=0, workers=1).sample)
    assert (verdict.faults, verdict.covered_interactions) == ((), info.feasible_interactions)


@pytest.mark.parametrize("row", corpus_rows("void"))
def test_void_models_name_a_conflict(row):
    with pytest.raises(VoidModelError, match=r"line \d+: "):
        sammy_fide.sample(CORPUS / row["file"], time_limit=0, workers=1)


@pytest.mark.parametrize("row", corpus_rows("malformed", "non-boolean"))
def test_other_files_are_refused_with_a_line(row):
    if row["file"] == OLDER_DIALECT or (row["verdict"] == "non-boolean" and row["file"] not in COMPARING_VALUES):
        assert read_formula(CORPUS / row["file"]).concrete
        return
    with pytest.raises(InputError) as caught:
        read_formula(CORPUS / row["file"])
    assert caught.value.line
    assert ("non-Boolean" in caught.value.cause) == (row["verdict"] == "non-boolean")


@pytest.mark.parametrize("row", corpus_rows("ok", costly=True))
def test_each_format_and_back_has_the_same_configurations(tmp_path, row):
    source = CORPUS / row["file"]
    original = parsed(source)
    for format in ("xml", "uvl", "dimacs", "scm.json"):
        convert(source, tmp_path / "there", format)
        convert(tmp_path / "there", tmp_path / "back", source.suffix)
        there, back = parsed(tmp_path / "there"), parsed(tmp_path / "back")
        assert set(names_of(original)) <= set(names_of(there)) <= set(names_of(back))
        assert equivalent(original, there) and equivalent(there, back), format
