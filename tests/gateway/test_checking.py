"""The check of a sample and its report, from the fields that Java sends."""

import json
import threading

import pytest

from sammy_fide import InputError
from sammy_fide.gateway.checking import check
from sammy_fide.gateway.order import Order
from sammy_fide.gateway.sampling import fulfil

MODEL = {"names": "A\0B\0C\0D\0", "clauses": "-4,", "concrete": "1 2 3", "deadline": "60000", "workers": "1"}


def sampled(report, **fields):
    """The rows of a sample, each as Java would send it."""
    result = fulfil(Order.decode(MODEL | fields | {"report": str(report)}), lambda _: None, threading.Event())
    return [" ".join(str(v if on else -v) for v, on in enumerate(row.values(), 1)) + "," for row in result.sample]


def checked(report, rows):
    labels = "".join(f"{number}.xml\0" for number in range(1, len(rows) + 1))
    return check(Order.decode(MODEL | {"given": "".join(rows), "labels": labels, "report": str(report)}))


@pytest.mark.parametrize(("strength", "verdict"), [("2", "4 configurations cover all 12"), ("3", "8 configurations")])
def test_a_sample_is_verified_at_the_reports_strength(tmp_path, strength, verdict):
    ok, text = checked(tmp_path / "r.json", sampled(tmp_path / "r.json", strength=strength))
    assert ok
    assert text.startswith(f"Verified: {verdict}")
    assert text.endswith("this is the proven minimum.")


def test_an_edited_file_is_named(tmp_path):
    rows = sampled(tmp_path / "r.json")
    ok, text = checked(tmp_path / "r.json", [rows[0].replace("-4", "4"), *rows[1:]])
    assert not ok
    assert "Configuration 1.xml is invalid" in text
    assert text.endswith("The proof of the lower bound of 4 is right.")


def test_a_forged_proof_is_found(tmp_path):
    report = tmp_path / "r.json"
    rows = sampled(report)
    report.write_text(json.dumps(json.loads(report.read_text()) | {"certificate": None}))
    ok, text = checked(report, rows)
    assert not ok
    assert text.endswith("lower bound of 4 has no certificate.")


def test_the_bound_for_kept_rows_is_not_passed_off_as_checked(tmp_path):
    ok, text = checked(tmp_path / "r.json", sampled(tmp_path / "r.json", given="1 2 3,1 2 3,-1 -2 -3,"))
    assert ok
    assert "at least 4 are needed" in text
    assert "That of 6, for one that keeps the existing configurations, has no certificate" in text


def test_a_report_without_rows_is_refused(tmp_path):
    with pytest.raises(InputError, match="names no configuration"):
        checked(tmp_path / "r.json", [])
