"""Time the update site's Linux runtime against this checkout's native build. `make benchmark-runtime` calls this.

The runtime differs in its Python, its compiler and its build of the SAT solvers. Both sides have one worker and the
same seed, and run at the same time, so that both meet the same load.
"""

import json
import os
import shutil
import statistics
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

from release import runtime
from release.targets import LINUX
from release.tools import BUILD, ROOT, emptied, run
from tests.benchmarks import sources
from tests.benchmarks.harness import options
from tests.benchmarks.results import publish, table

FOLDER = BUILD / "runtime-benchmark"
MODELS = ("linux_2_6_28_6.xml", "eCos-3-0_i386pc.xml")
ALLOWED_RATIO = 1.1


class Run(NamedTuple):
    wall: float
    cpu: float
    sample: bytes


def measure(python, side, model, seed):
    """The whole command, up to its proof."""
    sample, report = FOLDER / f"{side}.csv", FOLDER / f"{side}.json"
    flags = ["--workers=1", "--time-limit=3600", f"--seed={seed}", f"--output={sample}", f"--report={report}"]
    started = time.perf_counter()
    command = [python, "-m", "sammy_fide", "sample", model, *flags]
    with subprocess.Popen(command, cwd=FOLDER, stderr=subprocess.PIPE) as process:
        messages = process.stderr.read().decode()
        _, status, usage = os.wait4(process.pid, 0)
    wall = time.perf_counter() - started
    if status or not json.loads(report.read_text(encoding="utf-8"))["optimal"]:
        sys.exit(f"{messages}\nerror: the {side} build did not prove {model.name}")
    return Run(wall, usage.ru_utime + usage.ru_stime, sample.read_bytes())


def side_by_side(pythons, model, seed):
    with ThreadPoolExecutor(2) as pool:
        return list(pool.map(lambda side: measure(pythons[side], side, model, seed), pythons))


def main():
    arguments = options(__doc__)
    models = sources.present(MODELS, sources.model, arguments.only)
    home = shutil.copytree(runtime.folder_of(LINUX), emptied(FOLDER) / "runtime")
    run(home / "python", "-m", "compileall", "-q", home)  # as a user's first run does for the modules that it needs
    pythons = {"runtime": home / "python", "native": sys.executable}
    side_by_side(pythons, ROOT / "sample-models" / "bicycle.xml", 0)  # brings both into the page cache
    rows, missed = [], []
    for name, model in models.items():
        pairs = [side_by_side(pythons, model, seed) for seed in arguments.seeds]
        wall, cpu = (statistics.median(own[clock] / native[clock] for own, native in pairs) for clock in (0, 1))
        seconds = [f"{statistics.median(pair[side].wall for pair in pairs):.2f}" for side in (0, 1)]
        same = sum(own.sample == native.sample for own, native in pairs)
        rows.append([name.removesuffix(".xml"), *seconds, f"{wall:.3f}", f"{cpu:.3f}", f"{same} of {len(pairs)}"])
        missed += [name] * (wall > ALLOWED_RATIO)
    heads = ["Model", "Runtime, s", "Native build, s", "Ratio", "Ratio of CPU time", "Same sample"]
    publish("runtime", table(heads, rows), arguments.write)
    if missed:
        sys.exit(f"The runtime takes over {ALLOWED_RATIO} times as long on {' and '.join(missed)}")


if __name__ == "__main__":
    main()
