"""A real Dask scheduler and real workers, each a process that listens on loopback only."""

import json
import socket
import subprocess
import sys
from contextlib import ExitStack

import pytest

import sammy_fide
from tests.commands import LAMP, SAMMY, groups_model, posix_only, running, sammy, wait_until

pytest.importorskip("distributed", reason="needs the extra 'cluster'")
pytestmark = posix_only

LOOPBACK_ONLY = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


@pytest.fixture
def start(tmp_path):
    """Starts a Dask process in an empty folder, where the batch's relative paths lead nowhere."""
    with ExitStack() as processes:

        def start(folder, program, *arguments):
            (tmp_path / folder).mkdir()
            command = (sys.executable, "-m", f"distributed.cli.dask_{program}", *arguments, *LOOPBACK_ONLY)
            return processes.enter_context(running(*command, cwd=tmp_path / folder, stderr=subprocess.DEVNULL))

        yield start


@pytest.fixture
def scheduler(start, tmp_path):
    run = start("scheduler", "scheduler", "--port", 0, "--scheduler-file", "contact.json")
    contact = tmp_path / "scheduler/contact.json"
    wait_until(lambda: contact.exists() and contact.read_text().endswith("}"))
    return run, json.loads(contact.read_text())["address"]


def test_every_result_arrives_though_a_worker_is_killed(start, scheduler, tmp_path):
    address, models = scheduler[1], tmp_path / "models"
    flags = ("--nthreads", 1, "--no-nanny", "--local-directory", ".")
    workers = [start(f"worker{number}", "worker", address, *flags) for number in range(2)]
    (models / "parts").mkdir(parents=True)
    for number in range(3):
        (models / f"groups{number}.uvl").write_text(groups_model(12 + number))
    (models / "parts/lamp.uvl").write_text(LAMP)
    (models / "top.uvl").write_text("imports\n parts.lamp as p\nfeatures\n Top\n  optional\n   p.Lamp\n")

    command = (*SAMMY, "batch", "models", "-o", "out", "--time-limit", 1.5, "--scheduler", address)
    with running(*command, cwd=tmp_path) as run:
        victim = wait_until(lambda: [worker for worker in workers if any(worker.children())])[0]
        victim.process.kill()
        victim.finish()
        status, messages = run.finish()

    assert status == 0, messages
    entries = sammy_fide.batch(models, tmp_path / "out", time_limit=1.5)
    assert [entry.reused for entry in entries] == [True] * 5
    assert all(sammy_fide.verify(entry.model, entry.sample, report=entry.report).ok for entry in entries)


def test_the_strength_travels_with_the_model(start, scheduler, lamp, tmp_path):
    start("worker", "worker", scheduler[1], "--nthreads", 1, "--no-nanny", "--local-directory", ".")
    assert sammy("batch", lamp, "-o", tmp_path / "out", "-t", 1, "--scheduler", scheduler[1]).returncode == 0
    assert json.loads((tmp_path / "out/lamp.report.json").read_text())["strength"] == 1


def test_an_unreachable_scheduler_is_a_clear_error(lamp, tmp_path):
    with socket.socket() as held:  # bound, so that it is nobody else's port, but not listening
        held.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{held.getsockname()[1]}"
        run = sammy("batch", lamp, "-o", tmp_path / "out", "--scheduler", address)
    assert run.returncode == 2
    assert run.stderr.startswith(f"error: cannot reach a Dask scheduler at {address}")
    assert run.stderr.count("\n") == 1
    assert not (tmp_path / "out").exists()


def test_losing_the_scheduler_is_a_clear_error(scheduler, lamp, tmp_path):
    with running(*SAMMY, "batch", lamp, "-o", tmp_path / "out", "--scheduler", scheduler[1]) as run:
        wait_until((tmp_path / "out/summary.csv").exists)
        scheduler[0].process.kill()
        status, messages = run.finish()
    assert status == 2
    assert "has no worker yet" in messages
    assert "error: lost the Dask scheduler" in messages
    assert "Traceback" not in messages
