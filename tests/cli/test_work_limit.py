"""With `--work-limit`, nothing that a run writes depends on the clock or the processor."""

import itertools
import json
import os
import time

import numpy as np
import pytest

import sammy_fide
from tests.commands import groups_model, sammy

TASKS = {
    "pairs": {},
    "triples": {"strength": 3},
    "extend": {"extend": sammy_fide.Sample.from_configurations(["G0_0", "G1_1"], [{"G0_0": True, "G1_1": True}] * 3)},
    "budget": {"max_size": 20},
    "budget of triples": {"max_size": 20, "strength": 3},
}


@pytest.fixture
def model(tmp_path):
    """No run on it ends by proof."""
    path = tmp_path / "groups.uvl"
    path.write_text(groups_model(7, 6))
    return path


@pytest.mark.parametrize("task", TASKS)
def test_a_racing_clock_changes_nothing(model, monkeypatch, task):
    first = sammy_fide.sample(model, work_limit=0.3, **TASKS[task])
    for name in ("monotonic", "perf_counter"):
        monkeypatch.setattr(time, name, itertools.count(0.0, 1000.0).__next__)
    second = sammy_fide.sample(model, work_limit=0.3, workers=4, **TASKS[task])
    assert (list(second.sample), second.history, second.seconds) == (list(first.sample), first.history, first.seconds)
    assert 0.3 <= first.seconds < 0.6


def test_more_work_gives_a_smaller_sample(model):
    none, some = (sammy_fide.sample(model, work_limit=units) for units in (0, 0.3))
    assert none.seconds == 0
    assert len(some.sample) < len(none.sample)


@pytest.mark.parametrize("strength", [2, 3])
def test_an_older_processor_writes_the_same_bytes(model, strength):
    extensions = " ".join(np.show_config("dicts")["SIMD Extensions"].get("found", []))
    older = {"SAMMY_SIMD": "portable", "NPY_DISABLE_CPU_FEATURES": extensions, "PYTHONHASHSEED": "1"}
    written = []
    for environment in ({"PYTHONHASHSEED": "2"}, older):
        flags = ("-t", strength, "--work-limit", 0.2, "-o", "s.csv", "--report", "r.json", "--html", "p.html")
        assert sammy("sample", model, *flags, cwd=model.parent, env=os.environ | environment).returncode == 0
        written.append([model.with_name(name).read_bytes() for name in ("s.csv", "r.json", "p.html")])
    assert written[0] == written[1]
    assert json.loads(written[0][1])["work_limit"] == 0.2
    assert b"Units of work" in written[0][2] and b"Seconds" not in written[0][2]


def test_a_time_limit_beside_it_gets_a_warning(lamp):
    run = sammy("sample", lamp, "--work-limit", 1, "--time-limit", 0)
    assert (run.returncode, "--time-limit and --workers have no effect" in run.stderr) == (0, True)
