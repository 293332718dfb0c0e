"""One PySAT solver behind a few plain-data calls. Run as a module, it serves those calls on its standard streams.

It imports neither NumPy nor the rest of the solver, so that a child starts quickly.
"""

import os
import pickle
import signal
import sys
import threading
from array import array
from typing import Any, NamedTuple

from sammy_fide.solver.kernels.sat.lifeline import watch

CADICAL = "cadical195"
KISSAT = "kissat404"
"""Kissat takes clauses, then one `solve`, and aborts the process on anything more."""
KISSAT_WORKS = sys.platform != "win32"
"""As python-sat builds it for Windows, it crashes on every formula."""


class Answer(NamedTuple):
    """`satisfiable` is None if the budget ran out. `propagations` counts from the solver's start."""

    satisfiable: bool | None
    model: bytes
    propagations: int


class Engine:
    """Call it off the main thread, or with SIGINT blocked: there, PySAT answers a signal by corrupting the solver."""

    def __init__(self) -> None:
        self._solver: Any = None
        self._name = ""

    def reset(self, name: str) -> None:
        """Drop the solver and, unless the name is empty, start a new one."""
        from pysat.solvers import Solver  # a parent whose children do the solving never needs it

        if self._solver is not None:
            self._solver.delete()
        self._solver, self._name = Solver(name=name) if name else None, name

    def add(self, clauses: bytes) -> None:
        """The bytes are 32-bit literals, each clause closed by 0."""
        flat, start, add = array("i", clauses).tolist(), 0, self._solver.solver.add_clause
        while start < len(flat):
            end = flat.index(0, start)
            add(flat[start:end])
            start = end + 1

    def solve(self, conflicts: int) -> tuple[bool | None, bytes, int]:
        self._solver.conf_budget(conflicts)
        satisfiable = self._solver.solve_limited()
        model = array("i", self._solver.get_model() or ()).tobytes() if satisfiable else b""
        return satisfiable, model, 0 if self._name == KISSAT else self._solver.accum_stats()["propagations"]


def _serve(parent: int) -> None:
    if sys.platform != "win32":  # there, Ctrl-C does not reach a child
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    threading.Thread(target=watch, args=(parent,), daemon=True).start()
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever a solver prints stays out of the replies
    engine = Engine()
    while True:
        method, argument = pickle.load(sys.stdin.buffer)
        pickle.dump(getattr(engine, method)(argument), replies)
        replies.flush()


if __name__ == "__main__":
    try:
        _serve(int(sys.argv[1]))
    except Exception as error:
        print(repr(error), file=sys.stderr, flush=True)  # the parent reports the last line as the cause
    finally:
        os._exit(1)
