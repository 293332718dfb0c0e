"""Starts the local search from orthogonal arrays, laid over the model's largest at-most-one groups.

A search does not find such arrays by itself: they have no slack, so no near miss leads to one. For the same reason a
walk would take an array apart long before it has learnt that the array's pairs are hard to cover again. So those pairs
start out heavy, the more so the fewer rows there are to spare for them.
"""

from collections.abc import Generator
from dataclasses import dataclass, field
from itertools import chain, combinations

import numpy as np

from sammy_fide.solver.cover.pairs.layouts import BLANK, independent_groups, layouts, templates, without_blanking
from sammy_fide.solver.cover.pairs.orthogonal import Table
from sammy_fide.solver.cover.pairs.problem import PairProblem
from sammy_fide.solver.cover.pairs.trail_heuristic import TrailHeuristic
from sammy_fide.solver.improve.local_search import HeadStart, LocalSearch, LocalSearchParams
from sammy_fide.solver.interactions import Literals, holds
from sammy_fide.solver.portfolio.board import Board
from sammy_fide.solver.portfolio.strategy import Context
from sammy_fide.solver.steps import Steps


@dataclass(frozen=True)
class ArraysParams:
    least_share: float = 0.4  # of the best sample's size: a smaller array is not what makes the model hard
    promising_share: float = 0.9  # of the first sample's size: a start that is no better owes nothing to its array
    hopeless_share: float = 1.15  # of the best sample's size: from further behind, no search has caught up
    first_allowance: float = 0.15  # nominal seconds of search for each start; doubled as the worse half drops out
    fruitless_rounds: int = 2  # in a row, after which a start drops out
    full_weight: int = 100  # the head start of a pair that the array holds just once
    max_weighted: int = 1_000_000  # pairs that get a head start; the largest groups go first
    max_columns: int = 600  # groups in an array; each is compared with all the others
    search: LocalSearchParams = field(default_factory=LocalSearchParams)


@dataclass
class _Trial:
    """A local search from one array. It has a board of its own, so that another's lead does not make it start over."""

    board: Board
    search: Steps
    fruitless: int = 0

    def go_on(self, allowance: float) -> Steps:
        """Search for so many nominal seconds."""
        size = self.board.size
        for seconds in self.search:
            yield seconds
            if (allowance := allowance - seconds) <= 0:
                break
        self.fruitless = 0 if self.board.size < size else self.fruitless + 1


def start_from_arrays(context: Context[PairProblem], params: ArraysParams) -> Steps:
    """Search from each promising array in rounds. After each round the worse half drops out, and the time doubles."""
    board, allowance = context.board, params.first_allowance
    trials = [] if len(context.problem.locks) else (yield from _trials(context, params))
    while trials:
        for trial in trials:
            trial.board.inherit_bound(board.bound)
            for seconds in chain(trial.go_on(allowance), [0.0]):  # a search may post as it ends
                if trial.board.size < board.size:
                    board.post_sample(trial.board.rows)
                yield seconds
        going = [
            own
            for own in trials
            if own.fruitless < params.fruitless_rounds and own.board.size < params.hopeless_share * board.size
        ]
        trials, allowance = sorted(going, key=lambda own: own.board.size)[: (len(trials) + 1) // 2], 2 * allowance


def _trials(context: Context[PairProblem], params: ArraysParams) -> Generator[float, None, list[_Trial]]:
    """Complete each layout to a sample and post it, so that larger layouts need no try. Returns the promising ones."""
    problem, board, rng = context.problem, context.board, context.rng
    heuristic, tried, trials = TrailHeuristic(problem.cnf, rng), [], []
    whole = independent_groups(problem.feasible, params.max_columns)
    for groups in (without_blanking(problem.feasible, whole), whole):
        yield problem.goal.sweep_seconds(0)
        sizes = [len(group) for group in groups]
        if len(groups) < 3 or sizes in tried or 2 * sizes[0] * sizes[1] < params.least_share * board.size:
            continue
        tried.append(sizes)
        members = templates(problem.cnf, problem.feasible, groups, heuristic.propagator)
        for table in layouts(sizes):
            if params.least_share * board.size <= len(table) < board.size:
                rows = (yield from heuristic.build(problem.wanted, sketches=_sketches(table, members))).rows
                board.post_sample(rows)
                if len(rows) < params.promising_share * board.history[0].sample_size and problem.closure is not None:
                    search = LocalSearch(problem, rng, params.search, _head_start(problem, groups, len(table), params))
                    own = Board(board.checker, rows)
                    trials.append(_Trial(own, search.shrink(own)))
    return sorted(trials, key=lambda trial: trial.board.size)


def _sketches(table: Table, members: list[list[Literals]]) -> list[Literals]:
    """For each line of the layout, the literals that its row should get."""
    return [
        np.concatenate([own[symbol] for own, symbol in zip(members, line, strict=True) if symbol != BLANK])
        for line in table.tolist()
    ]


def _head_start(problem: PairProblem, groups: list[Literals], num_rows: int, params: ArraysParams) -> HeadStart:
    """The wanted pairs between the groups, each with a weight that grows with the share of the rows that they fill."""
    pairs, weights, room = [], [], params.max_weighted
    for first, second in combinations(groups, 2):
        cells = np.stack(np.meshgrid(first, second), axis=-1).reshape(-1, 2)
        pairs.append(cells[holds(problem.wanted, cells)])
        weights.append(np.full(len(pairs[-1]), params.full_weight * min(1, len(cells) / num_rows) ** 2, np.int32))
        if (room := room - len(cells)) < 0:
            break
    return np.concatenate(pairs), np.concatenate(weights)
