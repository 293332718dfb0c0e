import csv
import json
import shutil
import signal

import pytest

import sammy_fide
from sammy_fide import InputError
from tests.commands import LAMP, LAMP_PAIRS, SAMMY, posix_only, running, sammy, wait_until
from tests.formats.fuzz import zipped


def write_files(top, contents):
    for name, content in contents.items():
        (top / name).parent.mkdir(parents=True, exist_ok=True)
        (top / name).write_text(content)


def summary_of(folder):
    with (folder / "summary.csv").open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))


def test_bad_models_fail_alone_and_equal_names_do_not_collide(tmp_path):
    write_files(
        tmp_path,
        {
            "models/v1/lamp.uvl": LAMP,
            "models/v2/Lamp.UVL": LAMP + "    !Timer\n",
            "models/broken.xml": "<featureModel><struct>",
            "models/void.uvl": LAMP + "    Dimmer & LED\n",
            "models/pom.xml": "<project/>",
            "models/notes.txt": "no model",
            "models/.git/hidden.uvl": LAMP,
            "=summary.uvl": LAMP,
        },
    )
    run = sammy("batch", "models", "models/v1/lamp.uvl", "=summary.uvl", "absent.uvl", "-o", "out", cwd=tmp_path)
    assert run.returncode == 1
    assert run.stderr.splitlines()[-1].startswith("Sampled 3 of 6 models; 3 failed.")

    broken, void, first, second, formula, absent = summary_of(tmp_path / "out")
    assert [row["status"] for row in (broken, void, absent)] == ["failed"] * 3
    assert "broken.xml:1" in broken["message"]
    assert "the model is void" in void["message"]
    assert (first["sample"], second["sample"], formula["sample"]) == ("lamp.csv", "v2-Lamp.csv", "'=summary.csv")
    for row in (first, second):
        sample, report = (tmp_path / "out" / row[key] for key in ("sample", "report"))
        verdict = sammy_fide.verify(tmp_path / row["model"], sample, report=report)
        assert (verdict.ok, str(verdict.sample_size), row["optimal"]) == (True, row["sample_size"], "true")


def test_a_second_run_redoes_only_what_changed(tmp_path):
    importer = "imports\n part\nfeatures\n Top\n  optional\n   part.Lamp\n"
    write_files(tmp_path / "a", {"same.uvl": LAMP, "lost.uvl": LAMP, "top.uvl": importer, "part.uvl": LAMP})

    def redone(top, **options):
        entries = sammy_fide.batch([top / f"{name}.uvl" for name in ("same", "lost", "top")], top / "out", **options)
        assert {entry.status for entry in entries} == {"done"}
        return [entry.model.stem for entry in entries if not entry.reused]

    assert redone(tmp_path / "a") == ["same", "lost", "top"]
    moved = shutil.move(tmp_path / "a", tmp_path / "b")
    assert redone(moved, time_limit=90) == []
    write_files(moved, {"part.uvl": LAMP + "    !Timer\n"})
    (moved / "out/lost.csv").unlink()
    assert redone(moved) == ["lost", "top"]
    assert redone(moved, concrete="leaves") == ["same", "lost", "top"]


def test_more_time_redoes_what_is_unproven(endless, tmp_path):
    limits = (0, 0, 0.1, 0)
    assert [sammy_fide.batch(endless, tmp_path, time_limit=t)[0].reused for t in limits] == [False, True, False, True]


def test_other_files_in_the_output_folder_are_safe(lamp, tmp_path):
    write_files(tmp_path, {"out/lamp.csv": "mine", "taken/summary.csv": "mine", "foreign/batch.json": "[]"})
    (entry,) = sammy_fide.batch(lamp, tmp_path / "out")
    assert sammy_fide.verify(lamp, entry.sample).ok
    assert (tmp_path / "out/lamp.csv").read_text() == "mine"
    for folder, cause in (
        ("taken", "would overwrite"),
        ("foreign", "record of a batch"),
        ("lamp.uvl", "output folder"),
    ):
        with pytest.raises(InputError, match=cause):
            sammy_fide.batch(lamp, tmp_path / folder)
    with pytest.raises(InputError, match="found no model"):
        sammy_fide.batch(tmp_path / "taken", tmp_path / "out")


def test_a_stored_record_is_still_understood(lamp, tmp_path):
    record = {"format": 1, "models": {"../lamp.uvl": {"name": "first-lamp", "digest": "0", "concrete": "declared"}}}
    write_files(tmp_path, {"out/batch.json": json.dumps(record)})
    assert sammy_fide.batch(lamp, tmp_path / "out")[0].sample.name == "first-lamp.csv"


@posix_only
@pytest.mark.parametrize(("name", "status"), [("SIGTERM", 143), ("SIGKILL", -9)])
def test_a_stopped_batch_leaves_no_process_and_goes_on_later(lamp, endless, tmp_path, name, status):
    out = tmp_path / "out"
    with running(*SAMMY, "batch", lamp, endless, "-o", out, "--time-limit", 600) as run:
        wait_until(lambda: (out / "endless.csv").exists() and summary_of(out)[0]["status"] == "done" and run.children())
        run.process.send_signal(signal.Signals[name])
        assert run.finish()[0] == status
    assert sammy_fide.verify(endless, out / "endless.csv", report=out / "endless.report.json").ok
    assert [row["status"] for row in summary_of(out)] == ["done", "pending"]
    assert [entry.reused for entry in sammy_fide.batch([lamp, endless], out, time_limit=0)] == [True, False]


@posix_only
def test_a_killed_job_fails_alone(lamp, endless, tmp_path):
    with running(*SAMMY, "batch", endless, lamp, "-o", tmp_path / "out", "--time-limit", 600) as run:
        wait_until((tmp_path / "out/endless.csv").exists)
        wait_until(lambda: [job for job in run.children() if str(endless) in job.cmdline()])[0].kill()
        assert run.finish()[0] == 1
    killed, other = summary_of(tmp_path / "out")
    assert (killed["status"], other["status"]) == ("failed", "done")
    assert "signal 9" in killed["message"]


def test_other_choices_redo_a_model(tmp_path):
    (tmp_path / "models").mkdir()
    (tmp_path / "models/lamp.zip").write_bytes(zipped({"lamp.uvl": LAMP.replace("Timer", '"@timer"')}))
    (tmp_path / "models/photos.zip").write_bytes(zipped({"a.txt": "", "b.txt": ""}))

    def run(**choices):
        (entry,) = sammy_fide.batch(tmp_path / "models", tmp_path / "out", **choices)
        return entry.sample.name, entry.reused, entry.feasible_interactions

    assert run() == ("lamp.csv", False, LAMP_PAIRS)
    (record,) = json.loads((tmp_path / "out/batch.json").read_text())["models"].values()
    assert record.keys().isdisjoint(["cover", "ignore", "assume"])  # as a ledger from before these options
    (tmp_path / "names").write_text("@timer\nLED\n")
    assert [run(cover=f"@{tmp_path / 'names'}")[1:] for _ in range(2)] == [(False, 4), (True, 4)]
    assert run()[1:] == (False, LAMP_PAIRS)
