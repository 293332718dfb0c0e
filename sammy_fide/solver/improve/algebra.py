"""Starts from orthogonal arrays, which a search does not find: they have no slack, so no near miss leads to one."""

from collections.abc import Generator
from dataclasses import replace

import numpy as np

from sammy_fide.solver.arrays import Literals, Matrix
from sammy_fide.solver.cover.pairs.construct import Builder
from sammy_fide.solver.cover.pairs.layouts import BLANK, independent_groups, layouts, templates
from sammy_fide.solver.cover.pairs.orthogonal import Table
from sammy_fide.solver.cover.pairs.problem import PairProblem
from sammy_fide.solver.improve.local_search import search_locally
from sammy_fide.solver.portfolio.board import Board
from sammy_fide.solver.portfolio.strategy import Context
from sammy_fide.solver.steps import Steps

LEAST_SHARE = 0.4  # of the best sample's size: a smaller array is not what makes the model hard
HOPELESS_SHARE = 1.4  # likewise: from a larger start, no search has caught up
FIRST_ALLOWANCE = 0.1  # nominal seconds of local search for each start; it doubles as the worse half drops out


def start_from_arrays(context: Context[PairProblem]) -> Steps:
    """Complete each layout, and let the local search mend it, each on a board of its own, until one takes the lead."""
    board, trials = context.board, []
    for start in [] if len(context.problem.locks) else (yield from _starts(context)):
        own = Board(board.inspector, start, 0.0)
        own.inherit_bound(board.bound)
        trials.append((own, search_locally(replace(context, board=own))))
    allowance = FIRST_ALLOWANCE
    while trials:
        sizes = [own.size for own, _ in trials]
        for own, search in trials:
            yield from _for_a_while(search, allowance)
            if own.size < board.size:
                board.post_sample(own.rows)
        hopeful = [
            trial
            for trial, size in zip(trials, sizes, strict=True)
            if board.size < trial[0].size < min(size, HOPELESS_SHARE * board.size)
        ]
        trials, allowance = sorted(hopeful, key=lambda trial: trial[0].size)[: (len(trials) + 1) // 2], 2 * allowance


def _for_a_while(search: Steps, allowance: float) -> Steps:
    for seconds in search:
        yield seconds
        if (allowance := allowance - seconds) <= 0:
            return


def _starts(context: Context[PairProblem]) -> Generator[float, None, list[Matrix]]:
    """Complete samples. Each is posted as it comes, so that larger layouts need no try."""
    problem, board, rng = context.problem, context.board, context.rng
    builder, tried, starts = Builder(problem.cnf, rng), [], []
    for whole in (True, False):
        groups = independent_groups(problem.feasible, whole=whole)
        yield problem.goal.sweep_seconds(0)
        sizes = [len(group) for group in groups]
        if len(groups) < 3 or sizes in tried or sizes[0] * sizes[1] < LEAST_SHARE * board.size / 2:
            continue
        tried.append(sizes)
        members = templates(problem.cnf, problem.feasible, groups, builder.propagator)
        for table in layouts(sizes):
            if LEAST_SHARE * board.size <= len(table) < board.size:
                built = yield from builder.build(problem.wanted, sketches=_sketches(table, members))
                board.post_sample(built.rows)
                starts.append(built.rows)
    return [rows for rows in starts if board.size < len(rows) < HOPELESS_SHARE * board.size]


def _sketches(table: Table, members: list[list[Literals]]) -> list[Literals]:
    return [
        np.concatenate([own[symbol] for own, symbol in zip(members, line, strict=True) if symbol != BLANK])
        for line in table.tolist()
    ]
