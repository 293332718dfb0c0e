"""Fetch the files that a release is made from, and refuse any whose content checksums.txt does not pin."""

import hashlib
import os
import shutil
import sys
from collections.abc import Callable
from pathlib import Path

from release.targets import Target
from release.tools import cached, fetch_jars, run

CHECKSUMS = Path(__file__).with_name("checksums.txt")


def wheel(requirement: str, target: Target, python: str) -> Path:
    """The wheel of NAME==VERSION for the target and a series of Python, such as "3.14"."""
    options = ["--only-binary=:all:", f"--python-version={python}", *(f"--platform={tag}" for tag in target.accepted)]
    return _pinned(
        f"{requirement.replace('==', '-')}-{python}-{target.name}", lambda to: _pip(requirement, options, to)
    )


def source_archive(name: str, version: str) -> Path:
    options = ["--no-binary=:all:", "--no-build-isolation"]
    return _pinned(f"{name}-{version}-source", lambda to: _pip(f"{name}=={version}", options, to))


def crate(name: str, version: str) -> Path:
    def fetch(folder: Path) -> None:
        run("cargo", "info", f"{name}@{version}", folder=folder)  # the only command that fetches one crate alone
        home = Path(os.environ.get("CARGO_HOME") or Path.home() / ".cargo")
        shutil.copy(next(home.glob(f"registry/cache/*/{name}-{version}.crate")), folder)

    return _pinned(f"{name}-{version}-crate", fetch)


def jar(artifact: str) -> Path:
    """`artifact` is Maven's GROUP:NAME:VERSION:jar:CLASSIFIER."""
    return _pinned(artifact.replace(":", "-"), lambda to: fetch_jars("copy", f"-Dartifact={artifact}", to))


def check(file: Path) -> None:
    with file.open("rb") as stream:
        line = f"{hashlib.file_digest(stream, 'sha256').hexdigest()}  {file.name}"
    if line not in CHECKSUMS.read_text(encoding="utf-8").splitlines():
        sys.exit(
            f"error: {file} is not pinned. If you mean to use it, look at what it holds, bring release/parts.toml up "
            f"to date, and add this line to release/{CHECKSUMS.name}:\n{line}"
        )


def _pinned(name: str, fetch: Callable[[Path], object]) -> Path:
    """The one file that `fetch` leaves in a folder."""
    (file,) = cached(f"downloads/{name}", fetch).iterdir()
    check(file)
    return file


def _pip(requirement: str, options: list[str], folder: Path) -> None:
    run(sys.executable, "-m", "pip", "download", "--quiet", "--no-deps", *options, "--dest", folder, requirement)
