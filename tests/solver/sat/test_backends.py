"""SAT solvers in child processes, and what becomes of a run whose children fail."""

import os
import re
import signal
import subprocess
import sys
import threading
import time
import warnings

import numpy as np
import psutil
import pytest

from sammy_fide.solver.sat import engine
from sammy_fide.solver.sat.backends import MAX_DEATHS, Backends, SolverLostError
from sammy_fide.solver.sat.child import POLL_SECONDS
from sammy_fide.solver.sat.engine import CADICAL, KISSAT, KISSAT_WORKS
from sammy_fide.solver.solve import solve
from tests.commands import PATIENCE
from tests.solver.naive import assert_valid, minimum_size, pigeonholes, random_formula, signed
from tests.solver.tuning import only, tuned_task

# A child that answers its first call, and fails on the next.
DYING = (
    "import pickle, sys; i, o = sys.stdin.buffer, sys.stdout.buffer; pickle.load(i); pickle.dump(None, o); o.flush()"
)
DYING += "; sys.exit('bad_alloc')"

needs_kissat = pytest.mark.skipif(not KISSAT_WORKS, reason="Kissat crashes on this system")


@pytest.fixture(autouse=True)
def children_from_the_start(monkeypatch):
    monkeypatch.setattr(f"{Backends.__module__}.LOCAL_SECONDS", 0.0)


@pytest.fixture
def backends():
    before = set(psutil.Process().children())
    backends = Backends(separate=True)
    yield backends
    backends.close()
    assert set(psutil.Process().children()) <= before


def dimacs(clauses):
    return np.array([x for clause in signed(clauses) for x in (*clause, 0)], np.int32).tobytes()


@pytest.mark.parametrize("name", [CADICAL, pytest.param(KISSAT, marks=needs_kissat)])
def test_a_spent_budget_is_no_answer_and_stale_work_is_ended(backends, name):
    with backends.open(name, lambda: False) as call:
        call("add", dimacs(pigeonholes(13)))
        assert call("solve", 100)[0] is None
    stale = threading.Event()
    with backends.open(name, stale.is_set) as call:
        call("add", dimacs(pigeonholes(20)))
        stale.set()
        with pytest.raises(SolverLostError):
            call("solve", 10**9)


def test_every_solver_on_offer_works_here(backends):
    for name in filter(backends.offers, [CADICAL, KISSAT]):
        with backends.open(name, lambda: False) as call:
            call("add", dimacs(pigeonholes(5)))
            assert call("solve", 10**6)[0] is False
    assert backends.offers(CADICAL)


def test_where_a_start_is_slow_a_young_run_does_without_children(monkeypatch):
    monkeypatch.setattr(f"{Backends.__module__}.LOCAL_SECONDS", PATIENCE)
    monkeypatch.setattr(subprocess, "Popen", None)
    young = Backends(separate=True)
    with young.open(CADICAL, lambda: False) as call:
        assert call("solve", 100)[0] is True
    later = time.perf_counter() + PATIENCE
    monkeypatch.setattr(time, "perf_counter", lambda: later)
    assert young.separate


def test_a_slow_start_is_charged_to_nobody_and_not_thrown_away(backends, monkeypatch, tmp_path):
    gate, started, popen = tmp_path / "gate", [], subprocess.Popen
    held = f"import os, runpy, time\nwhile not os.path.exists({str(gate)!r}): time.sleep(0.01)\n"
    held += f"runpy.run_module({engine.__name__!r}, run_name='__main__')"

    def start(command, **options):
        started.append(popen([sys.executable, "-c", held, command[-1]], **options))
        return started[-1]

    monkeypatch.setattr(subprocess, "Popen", start)
    with pytest.raises(SolverLostError), backends.open(CADICAL, lambda: True):
        pass
    assert backends.working_time() < time.perf_counter() - 2 * POLL_SECONDS
    gate.touch()
    with backends.open(CADICAL, lambda: False) as call:
        assert call("solve", 100)[0] is True
    assert len(started) == 1


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
def test_a_child_ignores_ctrl_c_and_a_killed_one_is_replaced(backends):
    before = set(psutil.Process().children())
    with backends.open(CADICAL, lambda: False) as call:
        (child,) = set(psutil.Process().children()) - before
        child.send_signal(signal.SIGINT)
        call("add", dimacs([[0, 2], [1]]))
        assert call("solve", 100)[0] is True
        child.kill()
        with pytest.raises(SolverLostError), pytest.warns(UserWarning, match="signal 9, perhaps for lack of memory"):
            call("solve", 100)
    with backends.open(CADICAL, lambda: False) as call:
        call("add", dimacs(pigeonholes(3)))
        assert call("solve", 1000)[0] is False


def run_with_children(program, monkeypatch):
    """A run that needs SAT for its proof, whose children are this program. Gives its warnings and counts them."""
    started, popen = [], subprocess.Popen
    monkeypatch.setattr(subprocess, "Popen", lambda _, **options: started.append(1) or popen(program, **options))
    formula = random_formula(5, concrete=7, others=2)
    with warnings.catch_warnings(record=True) as told:
        warnings.simplefilter("always")
        result = solve(formula, tuned_task({"ExactParams.tiny_size": 0}, only("exact"), time_limit=PATIENCE, workers=2))
    assert_valid(result, formula)
    assert result.complete and result.lower_bound <= minimum_size(formula)
    return result, [str(warning.message) for warning in told], len(started)


@pytest.mark.parametrize(
    ("program", "cause"),
    [(["no-such-python"], "Errno 2|WinError 2"), ([sys.executable, "-c", "import no_pysat"], "named 'no_pysat'")],
)
def test_if_no_child_starts_that_is_said_once_and_the_proof_comes_all_the_same(program, cause, monkeypatch):
    result, (told,), started = run_with_children(program, monkeypatch)
    assert re.search(f"cannot start a process for the SAT solver .*({cause})", told)
    assert (result.optimal, started) == (True, 1)


def test_children_that_keep_dying_are_reported_once_and_given_up(monkeypatch):
    result, (told,), started = run_with_children([sys.executable, "-c", DYING], monkeypatch)
    assert f"{CADICAL} died (exit status 1: bad_alloc)" in told
    assert (result.optimal, started) == (False, MAX_DEATHS)


@needs_kissat
def test_an_error_in_a_child_is_named_and_costs_only_the_solver_that_had_it(backends):
    with pytest.warns(UserWarning, match=f"{KISSAT} died .*ValueError") as told:
        for _ in range(MAX_DEATHS):
            with pytest.raises(SolverLostError), backends.open(KISSAT, lambda: False) as call:
                call("add", b"odd")
    assert (len(told), backends.offers(KISSAT), backends.offers(CADICAL)) == (1, False, True)
