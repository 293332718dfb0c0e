"""Run `sammy` as a user does, and watch the processes that it starts."""

import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

import psutil
import pytest

SAMMY = [sys.executable, "-m", "sammy_fide"]
PATIENCE = 120  # seconds after which a wait counts as a hang

ON_WINDOWS = sys.platform == "win32"
posix_only = pytest.mark.skipif(ON_WINDOWS, reason="needs POSIX signals or terminals")
windows_only = pytest.mark.skipif(not ON_WINDOWS, reason="needs Windows: make test-windows")

# Only a process in a console can press a key there, so this one joins the command's, and ignores the key itself.
CTRL_C_ON_WINDOWS = """
import ctypes, sys
kernel = ctypes.windll.kernel32
kernel.FreeConsole()
assert kernel.AttachConsole(int(sys.argv[1]))
kernel.SetConsoleCtrlHandler(None, True)
assert kernel.GenerateConsoleCtrlEvent(0, 0)
"""

LAMP = """\
features
    Lamp {abstract}
        optional
            Bulb
                alternative
                    LED
                    Halogen
            Dimmer
            Timer
constraints
    Dimmer => !LED
    Bulb
"""
LAMP_PAIRS, LAMP_MINIMUM = 28, 5


def groups_model(groups=12, size=6):
    """Alternative groups, as UVL. The minimum is an open problem, so a run on this model never ends by proof."""
    lines = ["features", " Root {abstract}", "  mandatory"]
    for group in range(groups):
        lines += [f"   G{group} {{abstract}}", "    alternative", *(f"     G{group}_{item}" for item in range(size))]
    return "\n".join(lines) + "\n"


def sammy(*arguments, **options):
    command = [*SAMMY, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", timeout=PATIENCE, check=False, **options)


def wait_until(condition):
    """The first true value of `condition()`."""
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.02)
    return value


def is_alive(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def is_no_console(process):
    """Windows counts the program that runs a console among the children."""
    with suppress(psutil.Error, OSError):
        return not ON_WINDOWS or "conhost.exe" not in " ".join(process.cmdline())


class Running:
    """A command in a process group of its own, as a shell starts it. On Windows, in a hidden console of its own."""

    def __init__(self, command, **options):
        apart = {"creationflags": subprocess.CREATE_NO_WINDOW} if ON_WINDOWS else {"start_new_session": True}
        options = {"stderr": subprocess.PIPE, "encoding": "utf-8"} | apart | options
        self.process = psutil.Popen([str(part) for part in command], **options)
        self.seen = set()

    def children(self):
        """Its living descendants. `seen` keeps them, since an orphan is nobody's descendant."""
        with suppress(psutil.NoSuchProcess):
            self.seen.update(filter(is_no_console, self.process.children(recursive=True)))
        return [child for child in self.seen if is_alive(child)]

    def press_ctrl_c(self):
        """As from a keyboard, it reaches the command and whichever children share its terminal."""
        if ON_WINDOWS:
            subprocess.run([sys.executable, "-c", CTRL_C_ON_WINDOWS, str(self.process.pid)], check=True)
        else:
            os.killpg(self.process.pid, signal.SIGINT)

    def finish(self):
        """Its status and messages, once it has ended and left no process behind."""
        messages = self.process.communicate(timeout=PATIENCE)[1]
        wait_until(lambda: not self.children())
        return self.process.returncode, messages


@contextmanager
def running(*command, **options):
    run = Running(command, **options)
    with run.process:
        try:
            yield run
        finally:
            for process in [*run.children(), run.process]:
                with suppress(psutil.NoSuchProcess):
                    process.kill()
