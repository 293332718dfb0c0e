"""A process that runs an `engine.Engine` for this one."""

import os
import pickle
import subprocess
import sys
import tempfile
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any

from sammy_fide._system import describe_end
from sammy_fide.solver.sat import engine

POLL_SECONDS = 0.05
STALE_POLLS = 3  # a call that is about to end is cheaper to wait for than a new child
LAST_WORDS_BYTES = 2000


class StaleError(Exception):
    """The answer was of no more use, and is not waited for."""


class DiedError(Exception):
    """The child ended by itself. The message gives the cause."""


class Child:
    """A fresh interpreter, not a fork or a multiprocessing spawn: it inherits no threads and reruns no script."""

    def __init__(self) -> None:
        """Raises OSError if the system starts none."""
        self.has_answered = False
        self._errors = tempfile.TemporaryFile()  # noqa: SIM115  (unlike a pipe, it never fills up and blocks the child)
        try:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", engine.__name__, str(os.getpid())],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=self._errors,
                env=os.environ | {"PYTHONPATH": os.pathsep.join(os.path.abspath(path) for path in sys.path)},
                # Ctrl-C is for the parent, so the child gets a process group or a hidden console of its own.
                process_group=0 if os.name == "posix" else None,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
        except BaseException:
            self._errors.close()
            raise
        self._courier = ThreadPoolExecutor(1)

    @property
    def closed(self) -> bool:
        return self._errors.closed

    def call(self, method: str, argument: Any, is_stale: Callable[[], bool]) -> Any:
        """Call a method of the child's engine, and return its answer. Raises StaleError or DiedError.

        After either error the child is closed, unless it is still starting. The next call then waits behind this one.
        """
        reply = self._courier.submit(self._exchange, method, argument)
        stale_polls = 0
        while stale_polls < STALE_POLLS:
            try:
                answer = reply.result(POLL_SECONDS)
            except TimeoutError:
                stale_polls += is_stale()
            except (OSError, EOFError, ValueError, pickle.UnpicklingError):
                cause = self._cause_of_death()
                self.close()
                raise DiedError(cause) from None
            else:
                self.has_answered = True
                return answer
        if self.has_answered:
            self.close()
        raise StaleError

    def close(self) -> None:
        self._process.kill()
        self._process.wait()
        self._courier.shutdown()
        for stream in (self._process.stdin, self._process.stdout, self._errors):
            with suppress(OSError):
                if stream:
                    stream.close()

    def _exchange(self, method: str, argument: Any) -> Any:
        assert self._process.stdin and self._process.stdout
        pickle.dump((method, argument), self._process.stdin)
        self._process.stdin.flush()
        return pickle.load(self._process.stdout)

    def _cause_of_death(self) -> str:
        try:
            cause = describe_end(self._process.wait(1))
        except subprocess.TimeoutExpired:
            cause = "it sent a reply that cannot be read"
        self._errors.seek(max(0, self._errors.seek(0, os.SEEK_END) - LAST_WORDS_BYTES))
        last_line = self._errors.read().decode(errors="replace").strip().splitlines()[-1:]
        return ": ".join([cause, *last_line])
