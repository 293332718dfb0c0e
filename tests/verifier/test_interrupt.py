import signal
import sys
import threading
from itertools import combinations

import pytest

from sammy_fide.verifier.oracle import Oracle, attempts, run_aside

HOLES = 20  # one pigeon more than holes: no SAT solver refutes this in a lifetime
PIGEONS = [[pigeon * HOLES + hole + 1 for hole in range(HOLES)] for pigeon in range(HOLES + 1)]
CLAUSES = PIGEONS + [[-a, -b] for hole in zip(*PIGEONS, strict=True) for a, b in combinations(hole, 2)]


def ask_minisat(clauses, job):
    return Oracle(HOLES * (HOLES + 1), clauses, job).allows([])


def ask_cadical(clauses, job):
    return list(attempts(clauses, job))[-1]


def press_ctrl_c():
    if sys.platform == "win32":  # there, a handler runs on a thread of its own
        signal.raise_signal(signal.SIGINT)
    else:
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)


@pytest.mark.parametrize("solve", [ask_minisat, ask_cadical])
def test_ctrl_c_raises_and_ends_the_solver(solve):
    threads = []

    def clauses():
        yield from CLAUSES
        threads.append(threading.current_thread())
        threading.Timer(0.05, press_ctrl_c).start()

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job starts with it ignored
    try:
        with pytest.raises(KeyboardInterrupt):
            run_aside(lambda job: solve(clauses(), job))
    finally:
        signal.signal(signal.SIGINT, previous)
    threads[0].join(60)
    assert not threads[0].is_alive()
    assert run_aside(lambda job: solve(PIGEONS, job))
