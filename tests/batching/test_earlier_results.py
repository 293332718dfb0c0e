"""A second batch loses neither an earlier result nor a user's edit, and reuses no result of another model."""

import json

import pytest

import sammy_fide
from tests.commands import LAMP


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


@pytest.mark.parametrize(
    "edit",
    [lambda text: text.replace("\n", ";passed\n"), lambda text: text.replace("+", "-", 1)],
    ids=["a column", "one cell"],
)
def test_an_edited_table_is_kept(lamp, out, edit):
    (entry,) = sammy_fide.batch(lamp, out)
    entry.sample.write_text(edited := edit(entry.sample.read_text()))
    with pytest.warns(sammy_fide.InputWarning, match=r"lamp.csv was edited, so it is kept as .*lamp-old.csv"):
        assert not sammy_fide.batch(lamp, out)[0].reused
    assert (out / "lamp-old.csv").read_text() == edited
    assert sammy_fide.verify(lamp, entry.sample).ok


def test_the_table_of_an_interrupted_job_is_kept_only_if_edited(lamp, out):
    (entry,) = sammy_fide.batch(lamp, out)
    unfinished = json.dumps({"format": 1, "models": {"../lamp.uvl": {"name": "lamp"}}})
    (out / "batch.json").write_text(unfinished)
    sammy_fide.batch(lamp, out)
    assert not (out / "lamp-old.csv").exists()
    (out / "batch.json").write_text(unfinished)
    entry.sample.write_text(entry.sample.read_text().replace("\n0;", "\nKitchen;"))
    with pytest.warns(sammy_fide.InputWarning, match="was edited"):
        sammy_fide.batch(lamp, out)


def test_a_record_without_digests_of_its_outputs_is_still_reused(lamp, out):
    sammy_fide.batch(lamp, out)
    ledger = json.loads((out / "batch.json").read_text())
    del ledger["models"]["../lamp.uvl"]["outputs"]
    (out / "batch.json").write_text(json.dumps(ledger))
    assert sammy_fide.batch(lamp, out)[0].reused


def test_a_failed_run_costs_no_earlier_result(lamp, out):
    sammy_fide.batch(lamp, out)
    assert sammy_fide.batch(lamp, out, assume="Tmier")[0].status == "failed"
    assert sammy_fide.batch(lamp, out, time_limit=0)[0].reused


def test_a_model_that_is_changed_and_changed_back_is_sampled_again(lamp, out):
    def switch_branch(entries):
        lamp.write_text(LAMP + "    !Timer\n" if entries[0].status == "pending" else LAMP)

    assert "the model changed" in sammy_fide.batch(lamp, out, progress=switch_branch)[0].message
    (entry,) = sammy_fide.batch(lamp, out)
    assert not entry.reused
    assert sammy_fide.verify(lamp, entry.sample).ok


def test_a_list_of_names_is_not_taken_for_an_output(lamp, out):
    (entry,) = sammy_fide.batch(lamp, out)
    entry.sample.write_text("Timer\n")
    with pytest.raises(sammy_fide.InputError, match="the batch would overwrite a file that the run reads"):
        sammy_fide.batch(lamp, out, cover=f"@{entry.sample}")
