"""A sample behaves as Python users expect, and other tables stand in for one."""

import importlib.metadata

import numpy as np
import pandas
import pytest

import sammy_fide
from sammy_fide import InputError, InputWarning, Sample

ROWS = [{"Tea": True, "Milk": False}, {"Tea": False}, {"Tea": True, "Milk": True}]
SAMPLE = Sample.from_configurations(["Tea", "Milk"], ROWS)


def test_the_version_is_the_distributions():
    assert sammy_fide.__version__ == importlib.metadata.version("sammy-fide")


@pytest.mark.parametrize("part", [slice(None), slice(1, None), slice(None, None, -2), slice(5, 9)])
def test_a_slice_is_a_sample(part):
    assert SAMPLE[part] == Sample.from_configurations(["Tea", "Milk"], ROWS[part])
    assert list(SAMPLE[part]) == ROWS[part]


def test_samples_are_equal_if_their_dictionaries_are():
    swapped = Sample.from_configurations(["Milk", "Tea"], ROWS)
    assert (swapped, hash(swapped)) == (SAMPLE, hash(SAMPLE))
    assert SAMPLE[::-1] != SAMPLE != SAMPLE[:2]
    assert (
        Sample.from_configurations(["Tea", "Milk"], [row | {"Milk": row.get("Milk", False)} for row in ROWS]) != SAMPLE
    )


@pytest.mark.parametrize(
    "as_table", [list, iter, Sample.to_pandas, lambda rows: pandas.DataFrame(list(rows), dtype=int)]
)
def test_dictionaries_and_frames_are_taken_wherever_a_sample_is(lamp, as_table):
    result = sammy_fide.sample(lamp, time_limit=None)
    assert sammy_fide.verify(lamp, as_table(result.sample), report=result).ok
    assert sammy_fide.sample(lamp, extend=as_table(result.sample[:2])).sample[:2] == result.sample[:2]
    assert sammy_fide.sample(lamp, resume=as_table(result.sample)).optimal
    sammy_fide.write_sample(as_table(result.sample), path := lamp.with_name("s.json"))
    assert sammy_fide.read_sample(path) == result.sample


def test_undecided_cells_are_a_frames_missing_values(tmp_path):
    assert SAMPLE.to_pandas().isna().to_numpy().tolist() == [[False, False], [False, True], [False, False]]
    for frame in (SAMPLE.to_pandas(), pandas.DataFrame(ROWS), pandas.DataFrame(ROWS, dtype=float)):
        sammy_fide.write_sample(frame, tmp_path / "s.csv")
        assert sammy_fide.read_sample(tmp_path / "s.csv") == SAMPLE


def test_a_frame_may_have_labels_and_notes(lamp):
    frame = pandas.DataFrame({"LED": [True], "Dimmer": [np.True_], "Notes": ["flickers"]}, index=["Kitchen"])
    verdict = sammy_fide.verify(lamp, frame)
    assert ("Kitchen" in verdict.faults[0], verdict.unknown_features) == (True, ("Notes",))


def test_a_misspelt_name_is_not_dropped_in_silence():
    with pytest.warns(InputWarning, match="left out: 'Mlik'"):
        assert list(Sample.from_configurations(["Tea", "Milk"], [{"Tea": True, "Mlik": True}])) == [{"Tea": True}]


def test_a_cell_that_is_no_truth_value_is_refused():
    with pytest.raises(InputError, match="in configuration 1, 'Tea' must be True, False or None, not 'no'"):
        Sample.from_configurations(["Tea"], [{"Tea": True}, {"Tea": "no"}])


def test_concrete_with_a_formula_is_not_dropped_in_silence(lamp):
    with pytest.warns(InputWarning, match="concrete='leaves' has no effect on a Formula"):
        sammy_fide.info(sammy_fide.read_model(lamp), concrete="leaves")
    assert "Bulb" not in sammy_fide.info(sammy_fide.read_model(lamp, concrete="leaves"), concrete="leaves").concrete
