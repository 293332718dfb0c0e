"""Where SAT solvers run: in this process, or in children, since CaDiCaL and Kissat hold the GIL while they work."""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from typing import Any

from sammy_fide.solver.sat import engine

Call = Callable[[str, Any], Any]
"""Calls a method of an `engine.Engine` by name."""


class SolverLostError(Exception):
    """The child died, or was ended because its work had gone stale. That proves nothing about the formula."""


class _Child:
    """A fresh interpreter, not a fork or a multiprocessing spawn: it inherits no threads and reruns no script."""

    def __init__(self) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", engine.__name__, str(os.getpid())],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(os.path.abspath(path) for path in sys.path)},
            process_group=0 if os.name == "posix" else None,  # Ctrl-C is for the parent
        )
        self._courier = ThreadPoolExecutor(1)

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def call(self, method: str, argument: Any, is_stale: Callable[[], bool]) -> Any:
        reply = self._courier.submit(self._exchange, method, argument)
        stale_polls = 0
        while stale_polls < 3:  # a call that is about to end is cheaper to wait for than a new child
            try:
                return reply.result(0.05)
            except TimeoutError:
                stale_polls += is_stale()
            except (OSError, EOFError, ValueError, pickle.UnpicklingError):
                break
        self.close()
        raise SolverLostError

    def _exchange(self, method: str, argument: Any) -> Any:
        assert self._process.stdin and self._process.stdout
        pickle.dump((method, argument), self._process.stdin)
        self._process.stdin.flush()
        return pickle.load(self._process.stdout)

    def close(self) -> None:
        self._process.kill()
        self._process.wait()
        self._courier.shutdown()
        for stream in (self._process.stdin, self._process.stdout):
            with suppress(OSError):
                if stream:
                    stream.close()


class Backends:
    """Lends out SAT solvers. Children start on demand and are used again."""

    def __init__(self, separate: bool) -> None:
        self.separate = separate
        self.slice_seconds = 0.25 if separate else 0.06  # a child can be ended in mid-call, this process cannot
        self._idle: list[_Child] = []
        self._all: list[_Child] = []
        self._lock = threading.Lock()

    @contextmanager
    def open(self, name: str, is_stale: Callable[[], bool]) -> Iterator[Call]:
        """A new solver. A call into a child ends with SolverLostError soon after `is_stale` turns true."""
        if not self.separate:
            local = engine.Engine()
            local.reset(name)
            try:
                yield lambda method, argument: getattr(local, method)(argument)
            finally:
                local.reset("")
            return
        child = self._take()
        try:
            child.call("reset", name, is_stale)
            yield lambda method, argument: child.call(method, argument, is_stale)
        finally:
            with self._lock:
                self._idle.append(child)

    def _take(self) -> _Child:
        with self._lock:
            while self._idle:
                child = self._idle.pop()
                if child.alive:
                    return child
                child.close()
                self._all.remove(child)
            try:
                self._all.append(_Child())
            except OSError as error:
                raise SolverLostError from error
            return self._all[-1]

    def close(self) -> None:
        with self._lock:
            for child in self._all:
                child.close()
