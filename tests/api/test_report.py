import json
from pathlib import Path

import pytest

import sammy_fide
from sammy_fide import InputError, Result
from sammy_fide.formats.report import read_report
from sammy_fide.model.result import Milestone, Repair, Reuse

STORED = Path(__file__).parent / "stored"
SAMPLE, REPORT = STORED / "lamp.csv", STORED / "exclusive-interactions.json"


@pytest.mark.parametrize("path", sorted(STORED.glob("*.json")), ids=lambda path: path.stem)
def test_stored_reports_still_verify_and_are_written_alike(lamp, path, tmp_path):
    stored, claims = json.loads(path.read_text()), read_report(path)
    assert sammy_fide.verify(lamp, SAMPLE, report=path).faults == ()

    history = tuple(Milestone(**step) for step in stored["history"])
    result = Result(sammy_fide.read_sample(SAMPLE), claims.lower_bound, claims.certificate, 28, 28, 0.2, history)
    sammy_fide.write_report(result, tmp_path / "again.json")
    assert json.loads((tmp_path / "again.json").read_text()) == stored | {"covered_interactions": 28, "strength": 2}


def test_the_report_tells_the_bound_of_the_task_from_that_of_the_model(tmp_path):
    reuse = Reuse(given=3, repairs=(Repair(1, ("LED",)),), unknown_features=("Candle",), lower_bound=5)
    sammy_fide.write_report(Result(sammy_fide.read_sample(SAMPLE), 1, None, 28, 28, 0, (), reuse), tmp_path / "r.json")
    report = json.loads((tmp_path / "r.json").read_text())
    assert (report["lower_bound"], report["optimal"], report["certificate"]) == (1, False, None)
    assert report["reuse"] == {
        "given": 3,
        "repairs": [{"row": 1, "changed": ["LED"]}],
        "unknown_features": ["Candle"],
        "lower_bound": 5,
    }


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"sample_size": 4}, "sample_size as 4, but it is 5"),
        ({"feasible_interactions": 30}, "feasible_interactions as 30, but it is 28"),
        ({"covered_interactions": 27}, "covered_interactions as 27, but it is 28"),
        ({"optimal": False}, "optimal as false, but it is true"),
        ({"lower_bound": 4}, "optimal as true, but it is false"),
        ({"certificate": None}, "has no certificate"),
        ({"certificate": {"kind": "trust-me"}}, 'the kind "trust-me" is unknown'),
        ({"certificate": {"kind": "refutation", "rows": 4}}, '"interactions" is missing'),
        ({"certificate": {"kind": "exclusive-interactions", "interactions": [[["LED", 1]]]}}, "1 is not true or false"),
        ({"certificate": {"kind": "exclusive-interactions", "interactions": [[["LED"]]]}}, "does not have 2 items"),
        ({"certificate": []}, "is not an object"),
    ],
)
def test_tampered_reports_are_rejected(lamp, tmp_path, change, fault):
    (tmp_path / "r.json").write_text(json.dumps(json.loads(REPORT.read_text()) | change))
    (found,) = sammy_fide.verify(lamp, SAMPLE, report=tmp_path / "r.json").faults
    assert fault in found


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_other_encodings_and_added_keys_are_fine(tmp_path, encoding):
    (tmp_path / "r.json").write_text(json.dumps(json.loads(REPORT.read_text()) | {"later": 1}), encoding=encoding)
    assert read_report(tmp_path / "r.json") == read_report(REPORT)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b'{\n"format": 1,\n', "r.json:3: the report is not valid JSON"),
        (b"\xff\xff\xff", "not valid JSON"),
        (b"[" * 100_000, "not valid JSON"),
        (b"[]", "not a report"),
        (b'{"format": 2}', "has format 2, but this release reads format 1"),
        (b'{"format": 1, "sample_size": true}', 'in "sample_size", true is not a whole number'),
        (b'{"format": 1, "strength": 7}', "has strength 7, but this release checks 1 to 6"),
        (b'{"format": 1, "strength": null}', 'in "strength", null is not a whole number'),
        (None, "cannot read the report"),
    ],
    ids=["truncated", "binary", "deep", "list", "newer", "mistyped", "stronger", "no strength", "missing"],
)
def test_unreadable_reports_name_the_cause(tmp_path, content, cause):
    if content is not None:
        (tmp_path / "r.json").write_bytes(content)
    with pytest.raises(InputError, match=cause):
        read_report(tmp_path / "r.json")
