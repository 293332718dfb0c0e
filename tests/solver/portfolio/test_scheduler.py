import threading
from itertools import count
from math import inf
from types import SimpleNamespace

import numpy as np
import pytest

import sammy_fide
from sammy_fide.solver.cover.pairs.problem import PairProblem
from sammy_fide.solver.portfolio.board import Board
from sammy_fide.solver.portfolio.scheduler import Runner, Scheduler
from sammy_fide.solver.solve import solve
from sammy_fide.solver.steps import Halt
from sammy_fide.solver.strategies import STRATEGIES
from sammy_fide.solver.task import Task
from tests.commands import PATIENCE
from tests.solver.naive import assert_valid, random_formula
from tests.solver.tuning import without


def run(board, turns, workers=1, **strategies):
    """Give out so many turns among strategies of equal share, and count each one's."""
    taken = dict.fromkeys(strategies, 0)

    def steps(name):
        for turn in count():
            taken[name] += 1
            strategies[name](turn)
            yield 0.1

    runners = [Runner(name, lambda name=name: steps(name), lambda: 1.0) for name in strategies]
    Scheduler(runners, board, Halt(), workers, lambda: sum(taken.values()) >= turns).run()
    return taken


def new_board(size=1000):
    """One that accepts any sample."""
    return Board(
        SimpleNamespace(locks=(), universe=SimpleNamespace(width=2), check_sample=lambda rows: None),
        np.zeros((size, 8), np.uint64),
    )


def test_time_flows_to_the_strategy_that_pays_off_and_none_starves():
    board = new_board()

    def shrink(turn):
        if turn % 3 == 0:
            board.post_sample(board.rows[1:])

    taken = run(board, 300, idle=lambda _: None, paying=shrink)
    assert taken["paying"] > 10 * taken["idle"] > 0


def test_turns_are_timed_by_the_clock_that_is_given():
    def steps():
        yield 1.0

    account = Runner("only", steps, lambda: 0.5)
    Scheduler([account], new_board(), Halt(), 2, lambda: account.virtual_time > 0, count(step=7).__next__).run()
    assert account.virtual_time == 14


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


def test_sixteen_workers_all_get_work(monkeypatch):
    """Every turn waits until sixteen are under way, so the run ends only if each worker has a strategy at once."""
    together, take_turn, threads = threading.Barrier(16, timeout=PATIENCE), Scheduler._take_turn, set()

    def in_company(self, strategy):
        if threading.get_ident() not in threads:
            threads.add(threading.get_ident())
            together.wait()
        return take_turn(self, strategy)

    monkeypatch.setattr(Scheduler, "_take_turn", in_company)
    formula = random_formula(3, concrete=9, others=2)
    result = sammy_fide.sample(formula, workers=16)
    assert len(threads) == 16
    assert_valid(result, formula)
    assert result.optimal


@pytest.mark.parametrize("omitted", [row.name for row in STRATEGIES if row.works_on is PairProblem])
def test_no_single_strategy_is_needed_for_a_proof(omitted):
    formula = random_formula(5, concrete=7, others=2)
    assert not solve(formula, Task(time_limit=0)).optimal
    assert solve(formula, Task(strategies=without(omitted))).optimal
