"""SAT solvers that Ctrl-C can stop safely.

On the main thread PySAT traps SIGINT itself, and the solver may then call a satisfiable formula unsatisfiable. So
all SAT work runs on a side thread, where it sets no trap, while the calling thread waits and takes the signal.
"""

import copy
import threading
from collections.abc import Callable, Generator, Iterable, Sequence
from concurrent.futures import Future, wait
from itertools import count
from typing import TypeVar

from pysat.solvers import Cadical195, Minisat22

T = TypeVar("T")
Clause = Sequence[int]

_SLICE = 2_000  # conflicts for which CaDiCaL may hold the interpreter lock
_GRACE_SECONDS = 5


class _AbandonedError(Exception):
    """Unwinds a side thread for which nobody waits any more."""


class Job:
    """Work on a side thread. It calls `check` between steps, so that it ends once its caller has left."""

    def __init__(self) -> None:
        self.interrupts: list[Callable[[], None]] = []
        self._abandoned = False

    def check(self) -> None:
        if self._abandoned:
            raise _AbandonedError

    def abandon(self) -> None:
        self._abandoned = True
        for interrupt in self.interrupts:
            interrupt()


def run_aside(work: Callable[[Job], T], watch: Callable[[], None] = lambda: None) -> T:
    """The result of `work`, run on a side thread, while this thread calls `watch` ten times a second.

    An exception on this thread, such as Ctrl-C, abandons the work.
    """
    job, outcome = Job(), Future[T]()

    def run() -> None:
        try:
            outcome.set_result(work(job))
        except BaseException as error:
            outcome.set_exception(error)

    try:
        threading.Thread(target=run, name="sammy-verifier", daemon=True).start()
        while not outcome.done():
            watch()
            wait([outcome], 0.1)  # without a time-out, Windows delivers no Ctrl-C
    except BaseException:
        job.abandon()
        wait([outcome], _GRACE_SECONDS)  # the interpreter should not shut down under a running solver
        raise
    return outcome.result()


class Oracle:
    """Answers many easy questions about one formula. MiniSat, since it has the least cost per call."""

    def __init__(self, num_variables: int, clauses: Iterable[Clause], job: Job) -> None:
        self.job = job
        self._solver = Minisat22()
        self._num_variables, self._unused = num_variables, count(num_variables + 1)
        self._assumed: list[int] = []
        job.interrupts.append(self._solver.interrupt)
        self.add([self.fresh()])  # makes the solver know every variable, even one that is in no clause
        for clause in clauses:
            self.add(clause)

    def assuming(self, literals: Clause) -> "Oracle":
        """The same solver, asked only about the solutions that hold these literals."""
        narrowed = copy.copy(self)
        narrowed._assumed = [*self._assumed, *literals]
        return narrowed

    def fresh(self) -> int:
        """A variable that no clause mentions yet."""
        return next(self._unused)

    def add(self, clause: Clause) -> None:
        self._solver.add_clause(clause)

    def allows(self, literals: Clause) -> bool:
        """Whether some solution holds all `literals`. If so, `solution` gives it; if not, `core` says why."""
        while True:
            self.job.check()
            answer: bool | None = self._solver.solve_limited([*self._assumed, *literals], expect_interrupt=True)
            if answer is not None:
                return answer

    def solution_with_any(self, literals: Clause, options: Clause) -> list[int] | None:
        """A solution with all `literals` and at least one of `options`, if there is one."""
        guard = self.fresh()
        self.add([-guard, *options])
        found = self.solution() if self.allows([*literals, guard]) else None
        self.add([-guard])
        return found

    def solution(self) -> list[int]:
        """The solution that `allows` has just found. Item v - 1 is v or -v."""
        return list(self._solver.get_model())

    def core(self) -> list[int]:
        """After `allows` has refused some literals: a part of them that no solution holds either."""
        return list(self._solver.get_core() or ())

    def implied(self, literals: Clause) -> list[int]:
        """Some literals of the formula's own variables that follow from these, cheaply found by unit propagation.

        The variables from `fresh` are left out: outside this solver their numbers mean something else.
        """
        self.job.check()
        return [x for x in self._solver.propagate([*self._assumed, *literals])[1] if abs(x) <= self._num_variables]

    def prefer(self, literals: Clause) -> None:
        """Let the next searches try these literals first."""
        self._solver.set_phases(literals)


def attempts(clauses: Iterable[Clause], job: Job) -> Generator[bool | None, None, None]:
    """Work on one hard formula with CaDiCaL: None after each slice of the search, then whether it is satisfiable."""
    with Cadical195() as solver:
        for clause in clauses:
            job.check()
            solver.add_clause(clause)
        answer: bool | None = None
        while answer is None:
            job.check()
            solver.conf_budget(_SLICE)
            yield (answer := solver.solve_limited())
