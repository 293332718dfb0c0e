"""Sample one model in a process of its own, so that a crash or a lack of memory costs only that model."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from sammy_fide._system import describe_end, is_crash
from sammy_fide.formats.name_lists import name_list
from sammy_fide.model.errors import InputError
from sammy_fide.model.scope import OPTIONS, Scope


@dataclass(frozen=True)
class Job:
    """`sources` are the model file and the files that it imports."""

    model: Path
    sources: tuple[Path, ...]
    sample: Path
    report: Path
    time_limit: float
    scope: Scope
    strength: int


@dataclass(frozen=True)
class Outcome:
    """`message` is the cause of a failure, or else the warnings."""

    succeeded: bool
    message: str


def refusal_of(before_writing: Callable[[Job], None], job: Job) -> Outcome | None:
    """The job fails if its earlier files cannot be made safe."""
    try:
        before_writing(job)
    except (InputError, OSError) as error:
        return Outcome(False, str(error))
    return None


def _name_flags(scope: Scope, folder: Path) -> Iterator[str]:
    """The names go by file: a command line is short on Windows, and a name may itself start with @."""
    for option in OPTIONS:
        if names := getattr(scope, option):
            (folder / option).write_bytes(name_list(names))
            yield f"--{option}=@{folder / option}"


class Child:
    """A running `sammy sample`. It stops when told to, or when this process dies."""

    def __init__(self, job: Job, workers: int, folder: Path | None = None) -> None:
        """The job's relative paths start from `folder`."""
        self._scratch = tempfile.TemporaryDirectory(prefix="sammy-") if job.scope.narrows else None
        command = [
            *(sys.executable, "-P", "-m", "sammy_fide.cli.batch_child", "sample"),
            *(f"--output={job.sample}", f"--report={job.report}", f"--time-limit={job.time_limit}"),
            *(_name_flags(job.scope, Path(self._scratch.name)) if self._scratch else ()),
            f"--strength={job.strength}",
            *(f"--concrete={job.scope.concrete}", f"--workers={workers}", "--", str(job.model)),
        ]
        environment = {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path)), "PYTHONIOENCODING": "utf-8"}
        self._process = subprocess.Popen(
            command,
            cwd=folder,
            env=os.environ | environment,
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
        )

    def stop(self) -> None:
        """Ask it to write its best sample and end."""
        assert self._process.stdin is not None
        self._process.stdin.close()

    def outcome(self) -> Outcome:
        """Wait for its end."""
        with self._process as process:
            assert process.stderr is not None
            lines = process.stderr.read().decode(errors="replace").splitlines()
            status = process.wait()
        if self._scratch:
            self._scratch.cleanup()
        if status == 0:
            return Outcome(True, "\n".join(line for line in lines if line.startswith("warning: ")))
        if status in (2, 3, 4):
            return Outcome(False, "\n".join(lines).removeprefix("error: "))
        if is_crash(status):
            return Outcome(False, f"the process was ended by {describe_end(status)}")
        return Outcome(False, ": ".join([f"the process ended with status {status}", *lines[-1:]]))
