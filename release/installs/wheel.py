"""Another platform's CPython with our wheel and the tests' needs, installed as pip would install them there."""

import sys
from pathlib import Path

from release import cpython, runtime
from release.targets import Target
from release.tools import emptied, run
from release.wheels import wheel_of

REQUIREMENTS = ("pytest", "psutil", "pandas", "distributed")


def install_wheel(target: Target, folder: Path) -> Path:
    """Returns the program. Unlike a runtime, this Python has the published python-sat."""
    program = cpython.install(target, emptied(folder))
    wanted: list[str | Path] = [wheel_of(target), *REQUIREMENTS]
    if target.windows:
        wanted += ["colorama", "tzdata"]  # pip judges "only on Windows" by the system that it runs on
    options = ["--quiet", "--no-compile", "--only-binary=:all:", f"--python-version={cpython.SERIES}"]
    options += [f"--platform={platform}" for platform in target.accepted]
    run(sys.executable, "-m", "pip", "install", *options, "--target", runtime.packages(target, folder), *wanted)
    return program
