"""Run jobs on a Dask cluster. Models travel with the task and results with its answer: no file is shared."""

import os
import tempfile
import time
import warnings
import zlib
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import CancelledError
from functools import partial
from pathlib import Path
from typing import Any

from sammy_fide.batching.job import Child, Job, Outcome, refusal_of
from sammy_fide.formats.files import atomic_write
from sammy_fide.formats.rescue import write_or_rescue
from sammy_fide.model.errors import InputError
from sammy_fide.model.scope import Scope

_CONNECT_SECONDS = 4
_POLL_SECONDS = 0.1


def connect(address: str) -> Any:
    """A Dask client, to be used in a `with` statement."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError("a scheduler needs Dask: install sammy-fide with its extra 'cluster'") from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error or 'no answer'}") from None
    if not client.nthreads():
        warnings.warn(f"the scheduler at {address} has no worker yet; waiting for one", stacklevel=1)
    return client


def run_on_cluster(
    jobs: Sequence[Job], client: Any, before_writing: Callable[[Job], None]
) -> Generator[tuple[Job, Outcome], None, None]:
    """Each job with its outcome, as they end. If a worker dies, the scheduler gives its jobs to another."""
    running = {client.submit(_work, *_pack(job), pure=False): job for job in jobs}
    while running:
        time.sleep(_POLL_SECONDS)
        for future in [future for future in running if future.done()]:
            job = running.pop(future)
            yield job, _unpack(job, future, before_writing)


def _pack(job: Job) -> tuple[dict[str, bytes], str, float, Scope, int]:
    """No paths, since they differ between systems. Imports keep their place relative to the model."""
    root = os.path.commonpath([os.path.abspath(source.parent) for source in job.sources])

    def inside(path: Path) -> str:
        return Path(os.path.relpath(path, root)).as_posix()

    files = {inside(source): zlib.compress(source.read_bytes(), 1) for source in job.sources}
    return files, inside(job.model), job.time_limit, job.scope, job.strength


def _work(
    files: dict[str, bytes], model: str, time_limit: float, scope: Scope, strength: int
) -> tuple[bool, str, list[bytes]]:
    """Runs on a worker. In a child process, the solver cannot starve the worker's heartbeat of the interpreter lock."""
    from distributed import get_worker

    with tempfile.TemporaryDirectory(dir=get_worker().local_directory) as scratch:
        top = Path(scratch).absolute()
        for name, content in files.items():
            (top / "model" / name).parent.mkdir(parents=True, exist_ok=True)
            (top / "model" / name).write_bytes(zlib.decompress(content))
        job = Job(Path(model), (), top / "sample.csv", top / "report.json", time_limit, scope, strength)
        outcome = Child(job, workers=1, folder=top / "model").outcome()
        results = (job.sample, job.report) if outcome.succeeded else ()
        return outcome.succeeded, outcome.message, [zlib.compress(path.read_bytes(), 1) for path in results]


def _unpack(job: Job, future: Any, before_writing: Callable[[Job], None]) -> Outcome:
    try:
        succeeded, message, results = future.result()
    except (CancelledError, ConnectionError) as error:
        raise InputError("lost the Dask scheduler; run the same batch again to go on where it stopped") from error
    except Exception as error:  # whatever went wrong on a worker fails this model alone
        return Outcome(False, f"on the cluster: {type(error).__name__}: {error}")
    if succeeded and (refusal := refusal_of(before_writing, job)):
        return refusal
    files = zip((job.sample, job.report), results, strict=False)
    complaints = [text for path, content in files if (text := write_or_rescue(path, partial(_store, content)))]
    return Outcome(False, "\n".join(complaints)) if complaints else Outcome(succeeded, message)


def _store(packed: bytes, path: Path) -> None:
    with atomic_write(path) as stream:
        stream.write(zlib.decompress(packed))
