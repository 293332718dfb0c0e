"""Run tests against the Linux ARM wheel, on an ARM CPython under qemu. `make test-arm` calls this, on Debian.

python -m release.installs.qemu [PYTEST ARGUMENT]...
"""

import shlex
import sys
from pathlib import Path

from release.installs.suite import run_suite
from release.installs.wheel import install_wheel
from release.targets import LINUX_ARM
from release.tools import BUILD, cached, digest, emptied, run

FOLDER = BUILD / "qemu"
LIBRARIES = ("libc6", "libgcc-s1", "libstdc++6", "zlib1g", "liblzma5", "libbz2-1.0")


def fetch_libraries(root: Path) -> None:
    """Unpack Debian's ARM libraries. Its own lists keep apt from changing this machine's."""
    state = emptied(FOLDER / "apt")
    (state / "lists" / "partial").mkdir(parents=True)
    settings = (
        "APT::Architecture=arm64",
        "APT::Architectures=arm64",
        f"Dir::State::Lists={state}/lists",
        "Dir::Cache=.",
    )
    apt = ("apt-get", "-qq", *(f"--option={setting}" for setting in settings))
    run(*apt, "update", folder=state)
    run(*apt, "download", *LIBRARIES, folder=state)
    for package in state.glob("*.deb"):
        run("dpkg", "--extract", package, root)
    if not (root / "lib").exists():  # from Debian 13 on
        (root / "lib").symlink_to("usr/lib")


def emulated(program: Path) -> Path:
    """A script that Python takes for its own program, so that its children run under qemu too."""
    root = cached(f"debian-arm64/{digest(*LIBRARIES)}", fetch_libraries)
    script = program.with_name("emulated")
    command = shlex.join(map(str, ("qemu-aarch64", "-cpu", "cortex-a72", "-L", root, "-0", script, program)))
    script.write_text(f'#!/bin/sh\nexec {command} "$@"\n')
    script.chmod(0o755)
    return script


if __name__ == "__main__":
    python = emulated(install_wheel(LINUX_ARM, FOLDER / "python"))
    sys.exit(run_suite([python], FOLDER / "suite", sys.argv[1:]))
