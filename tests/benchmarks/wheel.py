"""Install the Linux wheel without a compiler into a fresh environment of each Python, and time it against this build.

    make build wheels && .venv/bin/python -m tests.benchmarks.wheel [--rounds N] [--model FILE] [PYTHON]...

By default the Pythons are the system's, this build's, and the one that the runtimes carry. With one worker every
installation does the same work, which the equal samples confirm. They take turns, so that all meet the same load.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import time
from pathlib import Path

from release import cpython
from release.targets import LINUX
from release.tools import BUILD, emptied, run
from release.wheels import wheel_of
from tests.benchmarks.harness import BENCHMARK, SAMMY, table

FOLDER = BUILD / "wheel-benchmark"
VECTORS = "from sammy_fide.solver.kernels import bits; print(bits.vector_path())"


def newest_python():
    """In the layout that `venv` expects."""
    home = emptied(FOLDER / "cpython")
    program = cpython.install(LINUX, home)
    return program.rename(emptied(home / "bin") / "python3")


def install(python, folder):
    """The `sammy` of a new environment. With an empty PATH, pip could find no compiler."""
    run(python, "-m", "venv", "--without-pip", folder)
    pip = (sys.executable, "-m", "pip", "--python", folder / "bin" / "python")
    run(*pip, "install", "--only-binary=:all:", wheel_of(LINUX), environment={"PATH": ""})
    return folder / "bin" / "sammy"


def describe(kind, sammy):
    python = sammy.with_name("python")
    return f"{kind}, {run(python, '-V').strip()}, {run(python, '-c', VECTORS, folder=FOLDER).strip()}"


def measure(sammy, model):
    """Wall and CPU seconds of the whole command up to the proof, and the sample."""
    report = FOLDER / "report.json"
    command = [sammy, "sample", model, "--workers=1", "--time-limit=600", f"--report={report}"]
    before, started = os.times(), time.perf_counter()
    sample = subprocess.run(command, cwd=FOLDER, capture_output=True, check=True).stdout
    wall, after = time.perf_counter() - started, os.times()
    assert json.loads(report.read_text())["optimal"], "the run ended without a proof"
    return wall, sum(after[2:4]) - sum(before[2:4]), sample


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("pythons", nargs="*")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--model", type=Path, default=BENCHMARK / "models" / "linux_2_6_28_6.xml.xz")
    arguments = parser.parse_args()
    emptied(FOLDER)
    commands = {describe("native", SAMMY): SAMMY}
    for number, python in enumerate(arguments.pythons or ["/usr/bin/python3", sys.executable, newest_python()]):
        sammy = install(python, FOLDER / str(number))
        commands[describe("wheel", sammy)] = sammy

    runs = {name: [] for name in commands}
    for _ in range(arguments.rounds):
        for name, sammy in commands.items():
            runs[name].append(measure(sammy, arguments.model.resolve()))
    native, rows = next(iter(runs.values())), []
    for name, own in runs.items():
        wall, cpu = (statistics.median(one[k] for one in own) for k in (0, 1))
        ratio = wall / statistics.median(one[0] for one in native)
        same = all(one[2] == native[0][2] for one in own)
        rows.append([name, f"{wall:.2f}", f"{cpu:.2f}", f"{ratio:.3f}", "yes" if same else "no"])
    print(table(["Build", "Median wall s", "Median CPU s", "Wall against native", "Same sample"], rows))


if __name__ == "__main__":
    main()
