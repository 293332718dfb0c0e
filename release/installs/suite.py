"""Run the tests against the wheel that a Python has installed. As a command, that is the Python that runs it.

python -m release.installs.suite [PYTEST ARGUMENT]...
"""

import os
import shutil
import subprocess
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path

from release.tools import BUILD, ROOT, emptied

SHARED = Path(os.environ.get("SAMMY_SHARED", ROOT.parent / "shared"))  # the reference models, as the tests find them


def run_suite(
    python: Sequence[str | Path], folder: Path, arguments: Sequence[str], environment: Mapping[str, str] = os.environ
) -> int:
    """Returns pytest's status. The tests run in a copy that lacks the package, or they would import the checkout's."""
    emptied(folder)
    for name in ("tests", "sample-models", "docs", "java-bridge", "release"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__", "target", "dist"))
    for name in ("pyproject.toml", "README.md", "LICENSE", "Makefile"):
        shutil.copy(ROOT / name, folder)
    with subprocess.Popen(
        [*python, "-m", "pytest", "-q", "-p", "no:cacheprovider", *arguments],
        cwd=folder,
        env={**environment, "SAMMY_SHARED": str(SHARED)},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,  # under Wine, Python cannot start with a file as its output
        stderr=subprocess.STDOUT,
    ) as tests:
        while tests.stdout and (output := os.read(tests.stdout.fileno(), 1 << 16)):
            sys.stdout.buffer.write(output)
            sys.stdout.buffer.flush()
    return tests.returncode


if __name__ == "__main__":
    sys.exit(run_suite([sys.executable], BUILD / "suite", sys.argv[1:]))
