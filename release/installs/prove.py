"""Have the Windows runtime under Wine, or the ARM runtime under qemu, find and prove a smallest sample.

python -m release.installs.prove TARGET [MODEL]

This checkout's own build then verifies the sample and the proof. The model is berkeleyDB1 unless another is named.
"""

import json
import os
import shutil
import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from release import runtime
from release.installs import qemu, wine
from release.installs.suite import SHARED
from release.targets import LINUX_ARM, TARGETS, WINDOWS, Target
from release.tools import BUILD, ROOT, emptied, run

TIME_LIMIT = 900  # emulation is slow, and a run ends at its proof


def emulate(target: Target, folder: Path) -> tuple[list[str | Path], Mapping[str, str]]:
    """The command and the environment that run a copy of the target's runtime."""
    home = shutil.copytree(runtime.folder_of(target), folder / "runtime")
    if target == LINUX_ARM:
        return [qemu.emulated(home / "python")], os.environ
    if target != WINDOWS:
        sys.exit(f"error: nothing here runs {target.name}")
    wine.mend_numpy(home)
    wine.start_windows()
    return ["wine", home / "python.exe"], wine.ENVIRONMENT


def prove(target: Target, model: Path) -> None:
    if not model.is_file():
        sys.exit(f"error: {model} is absent. Name a model with MODEL=FILE")
    folder = emptied(BUILD / "proofs" / target.name)
    shutil.copy(model, folder)
    shutil.copy(ROOT / "release" / "trial.py", folder)
    shutil.copytree(ROOT / "sample-models", folder / "models")
    python, environment = emulate(target, folder)

    def emulated(*arguments: str) -> None:
        pipes: dict[str, Any] = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        done = subprocess.run([*python, *arguments], cwd=folder, env=environment, encoding="utf-8", **pipes)
        if done.returncode or "warning" in done.stdout:  # a search only warns of a solver that dies
            sys.exit(f"{done.stdout}\nerror: status {done.returncode} from: {' '.join(arguments)}")

    emulated("trial.py", "models")
    for workers in (1, 2):
        sample, report = f"sample-{workers}.csv", f"report-{workers}.json"
        limits = (f"--workers={workers}", f"--time-limit={TIME_LIMIT}")
        emulated("-m", "sammy_fide", "sample", model.name, "-o", sample, "--report", report, *limits)
        if not json.loads((folder / report).read_text(encoding="utf-8"))["optimal"]:
            sys.exit(f"error: with --workers={workers}, the run ended without a proof")
        verdict = run(
            sys.executable, "-m", "sammy_fide", "verify", model.name, sample, "--report", report, folder=folder
        )
        print(f"{target.name} proved {model.name} with --workers={workers}:\n{verdict}", flush=True)


if __name__ == "__main__":
    prove(TARGETS[sys.argv[1]], Path(sys.argv[2]) if sys.argv[2:] else SHARED / "benchmark/models/berkeleyDB1.xml")
