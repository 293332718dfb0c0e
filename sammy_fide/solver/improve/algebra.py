"""Starts from orthogonal arrays, which a search does not find: they have no slack, so no near miss leads to one.

For the same reason a walk must not take them apart, which it would long before it has learnt their worth. So the pairs
of the groups start out heavy, the more so the fewer rows there are to spare for them.
"""

from collections.abc import Generator
from dataclasses import dataclass
from itertools import chain, combinations

import numpy as np

from sammy_fide.solver.arrays import Literals, holds
from sammy_fide.solver.cover.pairs.construct import Builder
from sammy_fide.solver.cover.pairs.layouts import BLANK, independent_groups, layouts, templates, without_blanking
from sammy_fide.solver.cover.pairs.orthogonal import Table
from sammy_fide.solver.cover.pairs.problem import PairProblem
from sammy_fide.solver.improve.local_search import HeadStart, LocalSearch
from sammy_fide.solver.portfolio.board import Board
from sammy_fide.solver.portfolio.strategy import Context
from sammy_fide.solver.steps import Steps

LEAST_SHARE = 0.4  # of the best sample's size: a smaller array is not what makes the model hard
PROMISING_SHARE = 0.9  # of the first sample's size: a start that is no better owes nothing to its array
HOPELESS_SHARE = 1.15  # of the best sample's size: from further behind, no search has caught up
FIRST_ALLOWANCE = 0.15  # nominal seconds of local search for each start; it doubles as the worse half drops out
FRUITLESS_ROUNDS = 2
FULL_WEIGHT = 100  # of a pair that the array holds just once
MAX_WEIGHTED = 1_000_000  # pairs; the largest groups go first


@dataclass
class _Trial:
    """A start with a board of its own, on which its search is not disturbed by the others' lead."""

    board: Board
    search: Steps
    fruitless: int = 0

    def go_on(self, allowance: float) -> Steps:
        size = self.board.size
        for seconds in self.search:
            yield seconds
            if (allowance := allowance - seconds) <= 0:
                break
        self.fruitless = 0 if self.board.size < size else self.fruitless + 1


def start_from_arrays(context: Context[PairProblem]) -> Steps:
    board, allowance = context.board, FIRST_ALLOWANCE
    trials = [] if len(context.problem.locks) else (yield from _trials(context))
    while trials:
        for trial in trials:
            trial.board.inherit_bound(board.bound)
            for seconds in chain(trial.go_on(allowance), [0.0]):  # a search may post as it ends
                if trial.board.size < board.size:
                    board.post_sample(trial.board.rows)
                yield seconds
        going = [
            own for own in trials if own.fruitless < FRUITLESS_ROUNDS and own.board.size < HOPELESS_SHARE * board.size
        ]
        trials, allowance = sorted(going, key=lambda own: own.board.size)[: (len(trials) + 1) // 2], 2 * allowance


def _trials(context: Context[PairProblem]) -> Generator[float, None, list[_Trial]]:
    """Complete each layout, and post it at once, so that larger ones need no try."""
    problem, board, rng = context.problem, context.board, context.rng
    builder, tried, trials = Builder(problem.cnf, rng), [], []
    whole = independent_groups(problem.feasible)
    for groups in (without_blanking(problem.feasible, whole), whole):
        yield problem.goal.sweep_seconds(0)
        sizes = [len(group) for group in groups]
        if len(groups) < 3 or sizes in tried or 2 * sizes[0] * sizes[1] < LEAST_SHARE * board.size:
            continue
        tried.append(sizes)
        members = templates(problem.cnf, problem.feasible, groups, builder.propagator)
        for table in layouts(sizes):
            if LEAST_SHARE * board.size <= len(table) < board.size:
                rows = (yield from builder.build(problem.wanted, sketches=_sketches(table, members))).rows
                board.post_sample(rows)
                if len(rows) < PROMISING_SHARE * board.history[0].sample_size and problem.closure is not None:
                    search = LocalSearch(problem, rng, _head_start(problem, groups, len(table)))
                    own = Board(board.inspector, rows)
                    trials.append(_Trial(own, search.shrink(own)))
    return sorted(trials, key=lambda trial: trial.board.size)


def _sketches(table: Table, members: list[list[Literals]]) -> list[Literals]:
    return [
        np.concatenate([own[symbol] for own, symbol in zip(members, line, strict=True) if symbol != BLANK])
        for line in table.tolist()
    ]


def _head_start(problem: PairProblem, groups: list[Literals], num_rows: int) -> HeadStart:
    pairs, weights, room = [], [], MAX_WEIGHTED
    for first, second in combinations(groups, 2):
        cells = np.stack(np.meshgrid(first, second), axis=-1).reshape(-1, 2)
        pairs.append(cells[holds(problem.wanted, cells)])
        weights.append(np.full(len(pairs[-1]), FULL_WEIGHT * min(1, len(cells) / num_rows) ** 2, np.int32))
        if (room := room - len(cells)) < 0:
            break
    return np.concatenate(pairs), np.concatenate(weights)
