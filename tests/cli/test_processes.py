"""However a run ends, it leaves a complete sample and no process."""

import os
import select
import signal
from contextlib import suppress

import psutil
import pytest

import sammy_fide
from tests.commands import PATIENCE, SAMMY, posix_only, running, wait_until


@pytest.fixture
def files(endless):
    return endless, endless.with_name("s.csv"), endless.with_name("r.json")


def long_run(files, workers=2, **options):
    model, sample, report = files
    flags = ("-o", sample, "--report", report, "--time-limit", 600, "--workers", workers)
    return running(*SAMMY, "sample", model, *flags, **options)


def assert_saved(files):
    model, sample, report = files
    assert sammy_fide.verify(model, sample, report=report).faults == ()


@pytest.mark.parametrize(
    ("send", "status"),
    [
        pytest.param(lambda run: run.press_ctrl_c(), 130, id="ctrl-c"),
        pytest.param(lambda run: run.process.terminate(), 143, id="terminate", marks=posix_only),
    ],
)
def test_a_signal_writes_the_best_sample(files, send, status):
    with long_run(files) as run:
        wait_until(lambda: files[2].exists() and run.children())
        for path in files[1:]:  # what is found afterwards was then written after the signal, or just before
            path.unlink()
        send(run)
        ended, messages = run.finish()
    assert ended == status
    assert messages.splitlines()[0] == "Stopped. This is the best sample so far."
    assert len(messages.splitlines()) == 2
    assert_saved(files)


@posix_only
def test_one_worker_starts_no_process_and_survives_a_doubled_signal(files):
    with long_run(files, workers=1) as run:
        wait_until(lambda: run.children() or files[2].exists())
        run.process.send_signal(signal.SIGINT)
        run.process.send_signal(signal.SIGINT)
        assert run.finish()[0] == 130
        assert not run.seen
    assert_saved(files)


def has_lifeline(child):
    """Under Wine, a child whose parent is killed while creating it may never begin to run, and so never end."""
    with suppress(psutil.NoSuchProcess):
        return child.num_threads() > 1


def test_a_killed_run_leaves_its_last_refresh(files):
    with long_run(files) as run:
        wait_until(lambda: files[2].exists() and run.children() and all(map(has_lifeline, run.children())))
        run.process.kill()
        assert run.finish()[0] != 0
    assert sammy_fide.verify(files[0], files[1]).ok


def seconds_used(process):
    try:
        return sum(process.cpu_times()[:2])
    except psutil.NoSuchProcess:
        return 0


@posix_only  # Wine tells no other process's CPU time
def test_a_killed_child_is_replaced(files):
    with long_run(files) as run:
        # One that dies before its first answer counts as a sign that none can start, and is not replaced.
        victim = wait_until(lambda: [child for child in run.children() if seconds_used(child) > 0.4])[0]
        known = set(run.seen)
        victim.kill()
        wait_until(lambda: set(run.children()) - known)
        run.press_ctrl_c()
        status, messages = run.finish()
    assert status == 130
    assert "Traceback" not in messages
    assert_saved(files)


@posix_only
def test_a_signal_while_reading_ends_the_run_with_nothing_written(tmp_path):
    os.mkfifo(model := tmp_path / "slow.uvl")
    with running(*SAMMY, "sample", model, "-o", tmp_path / "s.csv") as run, model.open("w"):
        run.process.send_signal(signal.SIGINT)
        assert run.finish() == (130, "Stopped.\n")
    assert os.listdir(tmp_path) == ["slow.uvl"]


@posix_only
def test_a_terminal_shows_live_progress(files):
    screen, terminal = os.openpty()
    shown = b""
    with long_run(files, stderr=terminal, env=os.environ | {"TERM": "xterm", "COLUMNS": "120"}) as run:

        def read_until(text):
            nonlocal shown
            while text not in shown:
                assert select.select([screen], [], [], PATIENCE)[0]
                shown += os.read(screen, 4096)

        read_until(b" configurations, at least ")
        run.process.send_signal(signal.SIGINT)
        read_until(b"are needed.\r\n")
        assert run.finish()[0] == 130
    os.close(screen)
    os.close(terminal)
    assert b"\x1b[?25h" in shown, "the cursor must come back"
