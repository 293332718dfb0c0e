"""A signal ends every phase, and closed standard streams end none."""

import os
import signal
import subprocess
import sys

import pytest

import sammy_fide
from tests.commands import PATIENCE, SAMMY, posix_only, running, wait_until

pytestmark = posix_only

# Runs the command with a function that, from its given call on, announces itself and then never returns. Like a long
# compiled loop, it lets no signal handler run on its thread.
STUCK = """
import importlib, itertools, os, signal, sys, time
from sammy_fide.cli import main, signals

module, name, first = importlib.import_module(sys.argv.pop(1)), sys.argv.pop(1), int(sys.argv.pop(1))
original, calls = getattr(module, name), itertools.count(1)

def stuck(*arguments, **keywords):
    if next(calls) < first:
        return original(*arguments, **keywords)
    signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGTERM})
    open("stuck", "w").close()
    time.sleep(3600)

setattr(module, name, stuck)
signals.GRACE_SECONDS = 0.2
main()
"""


def terminated_in(folder, module, name, first_call, *arguments):
    with running(sys.executable, "-c", STUCK, f"sammy_fide.{module}", name, first_call, *arguments, cwd=folder) as run:
        wait_until((folder / "stuck").exists)
        run.process.terminate()
        return run.finish()


@pytest.mark.parametrize(
    ("module", "name", "message"),
    [
        ("solver.phases", "preprocess", "Stopped before there was a first sample. Nothing was written.\n"),
        ("solver.phases", "explore", "Stopped before there was a first sample. Nothing was written.\n"),
        ("solver.incumbent", "useful_order", "Stopped before a sample had been checked. Nothing was written.\n"),
        ("solver.checks.audit", "recount", "Stopped before a sample had been checked. Nothing was written.\n"),
    ],
)
def test_a_signal_ends_a_phase_that_would_not(lamp, module, name, message):
    assert terminated_in(lamp.parent, module, name, 1, "sample", lamp, "-o", "s.csv") == (143, message)
    assert sorted(os.listdir(lamp.parent)) == ["lamp.uvl", "stuck"]


def test_a_signal_ends_the_audit_of_info(lamp):
    assert terminated_in(lamp.parent, "solver.checks.audit", "recount", 1, "info", lamp) == (143, "Stopped.\n")


def test_when_the_audit_takes_too_long_the_last_audited_result_is_written(endless):
    flags = ("-o", "s.csv", "--report", "r.json", "--html", "p.html", "--time-limit", 600, "--workers", 1)
    folder, stuck = endless.parent, (sys.executable, "-c", STUCK, "sammy_fide.solver.checks.audit", "recount", 2)
    with running(*stuck, "sample", endless, *flags, cwd=folder) as run:
        wait_until((folder / "r.json").exists)
        run.process.terminate()
        status, messages = run.finish()
    assert (status, messages.splitlines()[0]) == (143, "Stopped. This is the last sample that had been checked.")
    assert sammy_fide.verify(endless, folder / "s.csv", report=folder / "r.json").ok
    assert (folder / "p.html").exists()


def test_a_closed_terminal_acts_like_sigterm(endless):
    screen, terminal = os.openpty()
    flags, folder = ("-o", "out", "--format", "xml", "--html", "p.html", "--time-limit", 600), endless.parent
    with running(*SAMMY, "sample", endless, *flags, cwd=folder, stderr=terminal) as run:
        wait_until((folder / "out").exists)
        os.close(terminal)
        os.close(screen)
        os.killpg(run.process.pid, signal.SIGHUP)
        assert run.finish()[0] == 129
    assert sorted(os.listdir(folder)) == ["endless.uvl", "out", "p.html"]
    assert sammy_fide.verify(endless, folder / "out").ok


def test_under_nohup_a_hangup_changes_nothing(endless):
    flags, folder = ("-o", "s.csv", "--time-limit", 600, "--workers", 1), endless.parent
    with running("nohup", *SAMMY, "sample", endless, *flags, cwd=folder, stdout=subprocess.DEVNULL) as run:
        wait_until((folder / "s.csv").exists)
        run.process.send_signal(signal.SIGHUP)
        run.process.terminate()
        assert run.finish()[0] == 143


@pytest.mark.parametrize("module", ["sammy_fide.cli.terminal", "typer", "numpy", "datetime"])
def test_ctrl_c_while_python_imports_gives_no_traceback(lamp, module):
    program = f"""
import signal, sys
from sammy_fide.cli import main

class Keyboard:
    def find_spec(self, name, *_):
        if name == {module!r}:
            signal.raise_signal(signal.SIGINT)

sys.meta_path.insert(0, Keyboard())
main()
"""
    with running(sys.executable, "-c", program, "sample", lamp) as run:
        assert run.finish() in ((130, ""), (130, "Stopped.\n"))


def in_shell(folder, command):
    script = ["sh", "-c", f'"$@" {command}', "sh", *SAMMY]
    return subprocess.run(script, cwd=folder, capture_output=True, text=True, timeout=PATIENCE, check=False)


@pytest.mark.parametrize("closed", [">&-", "2>&-", "<&- >&- 2>&-"])
def test_the_work_is_done_with_closed_streams(lamp, closed):
    runs = [
        in_shell(lamp.parent, f"{command} {closed}")
        for command in ("sample lamp.uvl -o s.csv", "verify lamp.uvl s.csv")
    ]
    assert [run.returncode for run in runs] == [0, 0]
    assert not any("Traceback" in run.stderr for run in runs)


def test_a_sample_for_a_closed_standard_output_is_refused(lamp):
    run = in_shell(lamp.parent, "sample lamp.uvl >&-")
    assert (run.returncode, run.stderr) == (2, "error: standard output is closed: name a file with -o\n")


@pytest.mark.parametrize("stream", ["stdout", "stderr"])
def test_the_work_is_done_when_the_reader_of_messages_has_left(lamp, stream):
    reading, writing = os.pipe()
    os.close(reading)
    for arguments in (("sample", lamp, "-o", "s.csv"), ("verify", lamp, "s.csv")):
        with running(*SAMMY, *arguments, cwd=lamp.parent, **{stream: writing}) as run:
            assert run.finish()[0] == 0
    os.close(writing)
