"""Whatever a caller passes, a public function works or raises one of Sammy's errors. None blames Sammy itself."""

import dataclasses
import random
import threading
from pathlib import Path

import numpy as np
import pandas
import pytest

import sammy_fide
from sammy_fide import Formula, InputError, Sample, VoidModelError

pytestmark = pytest.mark.filterwarnings("ignore::sammy_fide.InputWarning")

PARTS = {
    "num_variables": 4,
    "clauses": [[-1, 2], [2, 3, -4]],
    "features": {"a": 1, "b": -2, "c": 3},
    "concrete": ["a", "b", "c"],
    "rules": [(0, "a needs no b")],
}
ROWS = [{"a": True, "b": False}, {"c": True}]
ODD = [
    *(None, True, 0, -1, 3, 7, 1 << 31, -(1 << 31), 1 << 70, 10**5000, 1.5, float("nan"), float("-inf"), 2j),
    *("", "a", "z", "@", "@missing", "\0", "\ud800", b"a", Path("missing"), Path("."), object(), Formula, len),
    *([], [[]], [0], [None], ["a", "a"], [[0]], [[9]], [["a"]], [[1.0]], (1, 2), {1}, {}, {"a": 0}, {"a": []}, {1: 1}),
    *(np.int64(2), np.array(1), np.array([[1, 2]]), np.zeros((2, 2)), np.zeros((1, 9), np.uint8), range(3)),
    *(pandas.DataFrame([[1, 2]]), pandas.DataFrame({"a": ["x"]}), pandas.NA),
]


def spoilt(value, rng):
    """The value with itself, or one of its parts at any depth, replaced by something odd."""
    if rng.random() < 0.75:
        if isinstance(value, list | tuple) and value:
            place = rng.randrange(len(value))
            return [*value[:place], spoilt(value[place], rng), *value[place + 1 :]]
        if isinstance(value, dict) and value:
            key = rng.choice(list(value))
            return value | {key: spoilt(value[key], rng)}
        if isinstance(value, Sample):
            features, cells = rng.choice(
                [(rng.choice([[], ["a"] * 9, [1]]), value._selected), (value.features, rng.choice(ODD))]
            )
            return Sample(features, cells)
        if dataclasses.is_dataclass(value):
            name = rng.choice([field.name for field in dataclasses.fields(value) if field.name[0] != "_"])
            return dataclasses.replace(value, **{name: spoilt(getattr(value, name), rng)})
    return rng.choice(ODD)


@pytest.fixture(scope="module")
def calls():
    formula = Formula(**PARTS)
    result, choices = (
        sammy_fide.sample(formula, workers=1),
        {"concrete": "declared", "cover": [], "ignore": [], "assume": ["c"]},
    )
    run = {"strength": 2, "time_limit": 0, "work_limit": None, "workers": 1, "seed": 0, "max_size": None}
    watch = {"progress": None, "stop": threading.Event()}
    return {
        "sample": {"model": formula, "extend": ROWS, "resume": None, **run, **watch, **choices},
        "update": {"model": formula, "plan": ROWS, "output": "out.csv", "rename": {"a": "a"}, "retire": True}
        | {"format": None, "rule": ["a | b"], **run, **watch, **choices},
        "info": {"model": formula, "strength": 2, **choices},
        "verify": {"model": formula, "sample": result.sample, "report": result, "strength": 2, **choices}
        | {"min_coverage": 50, "missing": "missing.csv"},
        "read_model": {"path": "model.cnf", **choices},
        "read_sample": {"path": "sample.csv", "model": formula},
        "write_sample": {"sample": result.sample, "path": "out", "format": "config", "model": formula},
        "write_report": {"result": result, "path": "out"},
        "write_html": {"result": result, "path": "out", "model": formula, "concrete": "declared", "title": "t"},
        "convert": {"source": "model.cnf", "target": "out", "to": "uvl", "model": None},
        "batch": {"models": ["missing"], "output": "out", "strength": 2, "time_limit": 0, "progress": None, **choices},
        "from_configurations": {"features": ["a", "b", "c"], "configurations": ROWS, "labels": ["x", "y"]},
    }


FUNCTIONS = [name for name in sammy_fide.__all__ if name.islower()]


@pytest.mark.parametrize("name", [*FUNCTIONS, "from_configurations"])
def test_malformed_values_give_input_errors(name, calls, tmp_path, monkeypatch):
    function, rng, refused = getattr(sammy_fide, name, Sample.from_configurations), random.Random(name), 0
    for trial in range(300):
        (folder := tmp_path / str(trial)).mkdir()
        monkeypatch.chdir(folder)
        Path("model.cnf").write_text("c 1 c\np cnf 2 1\n1 2 0\n") if name != "batch" else None
        Path("sample.csv").write_text("Configuration;a\n0;+\n")
        arguments = calls[name]
        structured = [key for key in arguments if key in ("model", "sample", "result", "report", "extend", "plan")]
        key = rng.choice([*arguments, *structured * 4])
        value = spoilt(arguments[key], rng)
        if key == "progress" and callable(value):
            continue  # what a caller's own function raises is the caller's
        try:
            function(**arguments | {key: value})
        except (InputError, VoidModelError) as error:
            refused += bool(str(error))
    assert refused > 100


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"clauses": [[-1, 5]]}, "clause 0 has the literal 5, but a literal is a whole number from 1 to 4"),
        ({"clauses": [[1, 0]]}, "clause 0 has the literal 0"),
        ({"features": {"a": 9}}, "feature 'a' has the literal 9"),
        ({"concrete": ["d"]}, "concrete names 'd', which is none of its features"),
        ({"clauses": iter([[1]])}, "clauses must be a list"),
    ],
)
def test_the_fault_of_a_formula_is_named(change, cause):
    with pytest.raises(InputError, match=cause):
        sammy_fide.sample(Formula(**PARTS | change), workers=1)


def test_a_formula_is_checked_as_it_is_now_and_may_hold_numpy_values():
    formula = Formula(np.int64(2), np.array([[1, 2]]), {"a": np.int32(1), "b": np.int32(2)}, concrete := ["a", "b"])
    assert sammy_fide.verify(formula, sammy_fide.sample(formula).sample).feasible_interactions == 3
    concrete.append("c")
    with pytest.raises(InputError):
        sammy_fide.info(formula)
