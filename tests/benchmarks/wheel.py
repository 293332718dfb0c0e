"""Install the Linux wheel without a compiler for each Python, and time it against a native build.

It needs `make wheels`. By default the Pythons are the system's and the one that the runtimes carry. The native build is
compiled for each, as they differ in speed themselves. With one worker both do the same work, which the equal samples
confirm, and they run at the same time, so that both meet the same load.
"""

import argparse
import json
import statistics
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from release import cpython
from release.targets import LINUX
from release.tools import BUILD, ROOT, emptied, run
from release.wheels import wheel_of
from tests.benchmarks import sources
from tests.benchmarks.results import publish, table

FOLDER = BUILD / "wheel-benchmark"
MODEL = "linux_2_6_28_6.xml"
VECTORS = "from sammy_fide.solver.kernels import bits; print(bits.vector_path())"


def newest_python():
    """In the layout that `venv` expects."""
    home = emptied(FOLDER / "cpython")
    program = cpython.install(LINUX, home)
    return program.rename(emptied(home / "bin") / "python3")


def install(python, folder, requirement, environment):
    """The `sammy` of a new environment."""
    run(python, "-m", "venv", "--without-pip", folder)
    pip = (sys.executable, "-m", "pip", "--python", folder / "bin" / "python")
    run(*pip, "install", "--only-binary=:all:", requirement, environment=environment)
    return folder / "bin" / "sammy"


def both_ways(python, folder):
    """The wheel, for which an empty PATH hides every compiler, and the native build."""
    compiler = {"CC": "gcc", "CXX": "g++", "LDCXXSHARED": "g++ -shared"}
    if Path(python).is_relative_to(FOLDER):  # the runtimes' Python keeps its headers apart
        compiler["CPPFLAGS"] = f"-I{cpython.headers(LINUX)}"
    wheel = install(python, folder.with_name(f"{folder.name}-wheel"), wheel_of(LINUX), {"PATH": ""})
    return wheel, install(python, folder.with_name(f"{folder.name}-native"), ROOT, compiler)


def describe(sammy):
    python = sammy.with_name("python")
    return f"{run(python, '-V').strip()}, {run(python, '-c', VECTORS, folder=FOLDER).strip()}"


def measure(sammy, model):
    """The wall seconds of the whole command up to the proof, and the sample."""
    report = FOLDER / f"{sammy.parents[1].name}.json"
    command = [sammy, "sample", model, "--workers=1", "--time-limit=600", f"--report={report}"]
    started = time.perf_counter()
    sample = subprocess.run(command, cwd=FOLDER, capture_output=True, check=True).stdout
    seconds = time.perf_counter() - started
    assert json.loads(report.read_text())["optimal"], "the run ended without a proof"
    return seconds, sample


def compare(commands, model, rounds):
    """The cells of a wheel's row."""
    with ThreadPoolExecutor(2) as pool:
        pairs = [list(pool.map(measure, commands, (model, model))) for _ in range(rounds)]
    own, native = (statistics.median(pair[side][0] for pair in pairs) for side in (0, 1))
    same = all(wheel[1] == built[1] for wheel, built in pairs)
    return [f"{own:.2f}", f"{native:.2f}", f"{own / native:.3f}", "yes" if same else "no"]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pythons", nargs="*")
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--write", action="store_true", help="put the results into docs/")
    arguments = parser.parse_args()
    model = sources.present([MODEL], sources.model)[MODEL]
    emptied(FOLDER)
    pythons = arguments.pythons or ["/usr/bin/python3", newest_python()]
    installed = [both_ways(python, FOLDER / str(number)) for number, python in enumerate(pythons)]
    rows = [[describe(both[0]), *compare(both, model, arguments.rounds)] for both in installed]
    publish("wheel", table(["Wheel on", "s", "Native build, s", "Ratio", "Same sample"], rows), arguments.write)


if __name__ == "__main__":
    main()
