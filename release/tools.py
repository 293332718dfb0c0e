"""The places and the outside programs that all steps of a release use."""

import hashlib
import os
import shutil
import subprocess
import sys
import tempfile
import tomllib
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import TypeVar

ROOT = Path(__file__).resolve().parents[1]
DIST = ROOT / "dist"
BUILD = ROOT / "build" / "release"
CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "sammy-fide-build"
"""Named by content, so that checkouts can share it. It may be deleted at any time between builds."""

VERSION: str = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]["version"]

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")


def run(*command: str | Path, folder: Path = ROOT, environment: Mapping[str, str] | None = None) -> str:
    """The output of a command. If it fails, the build ends with that output."""
    done = subprocess.run(
        command,
        cwd=folder,
        env={**os.environ, **(environment or {})},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
    )
    if done.returncode:
        sys.exit(f"{done.stdout}\nerror: status {done.returncode} from: {' '.join(map(str, command))}")
    return done.stdout


def zig(*arguments: str | Path, folder: Path = ROOT) -> str:
    return run(sys.executable, "-m", "ziglang", *arguments, folder=folder)


def in_parallel(work: Callable[[Item], Outcome], items: Iterable[Item]) -> list[Outcome]:
    """SAMMY_JOBS caps the number of items that are worked on at once."""
    with ThreadPoolExecutor(int(os.environ.get("SAMMY_JOBS") or os.cpu_count() or 1)) as pool:
        return list(pool.map(work, items))


def fetch_jars(goal: str, source: str, folder: Path) -> None:
    """Copy jars to a folder with a goal of Maven's dependency plug-in. `source` is the option that names them."""
    plugin = "org.apache.maven.plugins:maven-dependency-plugin:3.8.1"
    run("mvn", "--batch-mode", "--quiet", f"{plugin}:{goal}", source, f"-DoutputDirectory={folder}")


def cached(name: str, fill: Callable[[Path], object]) -> Path:
    """A folder in the cache. If it is new, `fill` writes its content, which appears whole or not at all."""
    folder = CACHE / name
    if not folder.exists():
        folder.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder.parent) as scratch:
            fill(draft := emptied(Path(scratch, "draft")))
            if not folder.exists():  # another build may have been quicker
                draft.rename(folder)
    return folder


def digest(*parts: str | bytes) -> str:
    hashes = (hashlib.sha256(part.encode() if isinstance(part, str) else part).digest() for part in parts)
    return hashlib.sha256(b"".join(hashes)).hexdigest()[:16]


def emptied(folder: Path) -> Path:
    if folder.exists():
        shutil.rmtree(folder)
    folder.mkdir(parents=True)
    return folder
