import os
import signal
import threading
from itertools import count
from math import inf

import numpy as np
import psutil
import pytest

import sammy_fide
from sammy_fide.solver.board import Board
from sammy_fide.solver.cnf import Halt
from sammy_fide.solver.lineup import STRATEGIES
from sammy_fide.solver.portfolio import Account, Portfolio
from sammy_fide.solver.sat.backends import Backends, SolverLostError
from sammy_fide.solver.sat.engine import CADICAL, KISSAT
from sammy_fide.solver.solve import solve
from sammy_fide.solver.task import Task
from tests.solver.naive import assert_valid, pigeonholes, random_formula


def run(board, turns, workers=1, **strategies):
    """Give out so many turns among strategies of equal share, and count each one's."""
    taken = dict.fromkeys(strategies, 0)

    def steps(name):
        for turn in count():
            taken[name] += 1
            strategies[name](turn)
            yield 0.1

    accounts = [Account(name, lambda name=name: steps(name), lambda: 1.0) for name in strategies]
    Portfolio(accounts, board, Halt(), workers, lambda: sum(taken.values()) >= turns).run()
    return taken


def new_board(size=1000):
    return Board(np.zeros((size, 8), np.uint64), 0.0)


def test_time_flows_to_the_strategy_that_pays_off_and_none_starves():
    board = new_board()

    def shrink(turn):
        if turn % 3 == 0:
            board.post_sample(board.rows[1:])

    taken = run(board, 300, idle=lambda _: None, paying=shrink)
    assert taken["paying"] > 10 * taken["idle"] > 0


def test_equal_shares_get_equal_time():
    assert run(new_board(), 100, a=lambda _: None, b=lambda _: None) == {"a": 50, "b": 50}


@pytest.mark.parametrize("workers", [1, 2])
def test_a_strategy_that_runs_out_of_memory_costs_only_its_own_work(workers):
    board = new_board(5)

    def crash(_):
        crashed.set()
        raise MemoryError

    def shrink(_):
        if crashed.is_set():
            board.post_sample(board.rows[1:])

    crashed = threading.Event()
    with pytest.warns(UserWarning, match="'greedy' failed"):
        run(board, inf, workers, greedy=crash, sound=shrink)
    assert board.solved


def test_sixteen_workers_all_get_work():
    assert sum(1 + 16 // strategy.workers_per_copy for strategy in STRATEGIES.values()) >= 16 + 2
    formula = random_formula(3, concrete=9, others=2)
    result = sammy_fide.sample(formula, workers=16)
    assert_valid(result, formula)
    assert result.optimal


@pytest.mark.parametrize("omitted", STRATEGIES)
def test_no_single_strategy_is_needed_for_a_proof(omitted):
    formula = random_formula(5, concrete=7, others=2)
    assert solve(formula, Task(omit=frozenset([omitted]))).optimal


@pytest.fixture
def backends():
    before = set(psutil.Process().children())
    backends = Backends(separate=True)
    yield backends
    backends.close()
    assert set(psutil.Process().children()) <= before


def dimacs(clauses):
    return np.array([x for c in clauses for x in (*((-1) ** (y & 1) * (y // 2 + 1) for y in c), 0)], np.int32).tobytes()


@pytest.mark.parametrize("name", [CADICAL, KISSAT])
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


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
def test_a_child_ignores_ctrl_c_and_a_killed_one_is_replaced(backends):
    before = set(psutil.Process().children())
    with backends.open(CADICAL, lambda: False) as call:
        (child,) = set(psutil.Process().children()) - before
        child.send_signal(signal.SIGINT)
        call("add", dimacs([[0, 2], [1]]))
        assert call("solve", 100)[0] is True
        child.kill()
        with pytest.raises(SolverLostError):
            call("solve", 100)
    with backends.open(CADICAL, lambda: False) as call:
        call("add", dimacs(pigeonholes(3)))
        assert call("solve", 1000)[0] is False
