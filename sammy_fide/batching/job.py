"""Sample one model in a process of its own, so that a crash or a lack of memory costs only that model."""

import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from sammy_fide._system import describe_end, is_crash


@dataclass(frozen=True)
class Job:
    """`sources` are the model file and the files that it imports."""

    model: Path
    sources: tuple[Path, ...]
    sample: Path
    report: Path
    time_limit: float
    concrete: str


@dataclass(frozen=True)
class Outcome:
    """`message` is the cause of a failure, or else the warnings."""

    succeeded: bool
    message: str


class Child:
    """A running `sammy sample`. It stops when told to, or when this process dies."""

    def __init__(self, job: Job, workers: int, folder: Path | None = None) -> None:
        """The job's relative paths start from `folder`."""
        command = [
            *(sys.executable, "-P", "-m", "sammy_fide.batching.child", "sample"),
            *(f"--output={job.sample}", f"--report={job.report}", f"--time-limit={job.time_limit}"),
            *(f"--concrete={job.concrete}", f"--workers={workers}", "--", str(job.model)),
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
        if status == 0:
            return Outcome(True, "\n".join(line for line in lines if line.startswith("warning: ")))
        if status in (2, 3, 4):
            return Outcome(False, "\n".join(lines).removeprefix("error: "))
        if is_crash(status):
            return Outcome(False, f"the process was ended by {describe_end(status)}")
        return Outcome(False, ": ".join([f"the process ended with status {status}", *lines[-1:]]))
