"""Run the tests against the wheel that a Python has installed. As a command, that is the Python that runs it.

python -m tests.install.suite [PYTEST ARGUMENT]...
"""

import os
import shutil
import subprocess
import sys

from release.tools import BUILD, ROOT, emptied
from tests.external import SHARED


def run_suite(python, folder, arguments, environment=None):
    """Returns pytest's status. The tests run in a copy that lacks the package, or they would import the checkout's."""
    emptied(folder)
    for name in ("tests", "sample-models", "docs", "java-bridge", "release"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__", "target", "dist"))
    for name in ("pyproject.toml", "README.md", "LICENSE", "Makefile"):
        shutil.copy(ROOT / name, folder)
    with subprocess.Popen(
        [*python, "-m", "pytest", "-q", "-p", "no:cacheprovider", *arguments],
        cwd=folder,
        env=(environment or os.environ) | {"SAMMY_SHARED": str(SHARED)},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,  # under Wine, Python cannot start with a file as its output
        stderr=subprocess.STDOUT,
    ) as tests:
        while output := tests.stdout.read1():
            sys.stdout.buffer.write(output)
            sys.stdout.buffer.flush()
    return tests.returncode


if __name__ == "__main__":
    sys.exit(run_suite([sys.executable], BUILD / "suite", sys.argv[1:]))
