"""The sizes at which the solver and the verifier change course, each with a value that small models get past."""

import importlib
from contextlib import ExitStack, contextmanager
from unittest.mock import patch

SWITCHES = {
    "solver.simplify.preprocess.MANY_VARIABLES": 0,
    "solver.cover.pairs.construct.MANY_SEEDS": 2,
    "solver.cover.universe.MAX_CLOSURE_VARIABLES": 0,
    "solver.bounds.cut_and_price.MAX_ROWS": 0,
    "solver.bounds.exclusive_search.MAX_POOL": 8,
    "solver.bounds.twins.MAX_VARIABLES": 0,
    "solver.bounds.twins.MAX_CELLS": 0,
    "solver.improve.exact.MAX_LITERALS": 0,
    "solver.improve.hard_first.MAX_CELLS": 0,
    "solver.improve.exact.TINY_SIZE": 0,
    "solver.improve.max_coverage.MAX_CELLS": 0,
    "solver.improve.max_coverage.MAX_UNCOVERED": 0,
    "solver.improve.repair.MAX_DEMAND_CELLS": 30,
    "solver.improve.restarts.MAX_POOL": 0,
    "solver.sat.question.MAX_CELLS": 30,
    "solver.improve.list_search.MAX_CELLS": 0,
    "solver.improve.max_coverage.MAX_LISTED": 12,
    "solver.sat.second_opinion.MAX_LITERALS": 0,
    "verifier.twins._MOST_VARIABLES": 0,
}
"""Each is compared with a size, and another branch is taken."""

PORTIONS = {
    "solver.cover.census.LITERALS_PER_THREAD": 1,
    "solver.audit.ROWS_PER_CHUNK": 2,
    "solver.audit.SEARCH_TICKS": 0,
    "solver.portfolio.board.MAX_SPAWNERS": 2,
    "solver.cover.pairs.team.FIRST_QUEUE": 1,
    "solver.cover.pairs.team.MAX_QUEUE": 2,
    "solver.cover.pairs.team.PAIRS_PER_SLICE": 2,
    "solver.cover.pairs.team.PAIRS_PER_LINE": 0,
    "solver.cover.pairs.construct.CELLS_PER_THREAD": 1,
    "solver.cover.pairs.construct.ROWS_PER_THREAD": 1,
    "solver.cover.pairs.construct.MOST_PASSING_ROWS": 1,
    "solver.cover.pairs.layouts.MAX_COLUMNS": 3,
    "solver.cover.pairs.oversize.TRIED_CELLS": 3,
    "solver.cover.pairs.universe.EXCERPT_ROWS": 1,
    "solver.bounds.capacity.MAX_COUNTED": 0,
    "solver.bounds.capacity.MAX_MEMBERS": 3,
    "solver.bounds.capacity.MAX_SELECTED": 4,
    "solver.cover.pairs.coverage.WORDS_PER_THREAD": 1,
    "solver.simplify.given_rows.MAX_RETRIES": 0,
    "solver.simplify.given_rows.MAX_TIE_SEARCHES": 1,
    "solver.cover.ordering.MAX_DRAWN": 4,
    "solver.cover.ordering.MAX_INCIDENCES": 5,
    "solver.simplify.preprocess.EFFORT": 10,
    "solver.simplify.preprocess.BACKBONE_PATIENCE": 0,
    "solver.cover.pairs.problem.RULE_TWO_TICKS": 30,
    "solver.cover.pairs.worth.LINES_PER_CHUNK": 3,
    "solver.bounds.cut_and_price.MAX_PAIRS": 5,
    "solver.bounds.cut_and_price.MAX_COVER": 0,
    "solver.bounds.cut_and_price.PRICING_CHUNK": 20,
    "solver.bounds.cut_and_price.PRICING_INTERVAL": 1,
    "solver.bounds.cut_and_price.SEPARATION_PUSHES": 2,
    "solver.bounds.exclusive_search.POOL": 0,
    "solver.cover.pairs.independent.LINES_PER_CHUNK": 2,
    "solver.cover.pairs.products.MAX_GROUPS": 2,
    "solver.bounds.relaxation.CELLS_PER_CHUNK": 64,
    "solver.bounds.relaxation.ITERATIONS_PER_SLICE": 1,
    "solver.improve.algebra.MAX_WEIGHTED": 0,
    "solver.improve.hard_first.FIRST_CORE": 2,
    "solver.improve.hard_first.MAX_CORE": 8,
    "solver.improve.destroy.MAX_CLIQUES": 1,
    "solver.improve.lns.CLIQUE_POOL": 2,
    "solver.improve.local_search.FIRST_PATIENCE": 1000,
    "solver.improve.walks.MAX_HARD": 1,
    "solver.improve.local_search.LEAST_MOVING": 3,
    "solver.improve.local_search.MAX_CELLS": 1,
    "solver.sat.question.LEAST_GROWTH": 1,
    "solver.bounds.sums.MAX_PARTS": 3,
    "solver.cover.census.MAX_UNSETTLED": 1,
    "solver.cover.tuples.construct.MAX_OFFERED": 3,
    "solver.cover.tuples.construct.ROWS_PER_BATCH": 1,
    "solver.cover.tuples.problem.RARE_POOL": 4,
    "solver.cover.tuples.space.LINES_PER_THREAD": 1,
    "solver.cover.tuples.universe.MAX_POOL": 3,
    "solver.cover.tuples.worth.MAX_WORTH": 2,
    "solver.improve.list_search.MAX_EXCEPTIONS": 1,
    "solver.improve.list_search.MAX_LISTED": 16,
    "solver.improve.list_search.MAX_PROMOTED": 0,
    "solver.improve.list_search.MAX_SOLE": 60,
    "solver.improve.list_search.MAX_TIMES": 3,
    "solver.sat.question.MAX_MISSING": 2,
    "solver.sat.cover_model.LITERALS_PER_SLICE": 1,
    "solver.sat.cover_model.ORDERED_VARIABLES": 2,
    "verifier.oracle._SLICE": 1,
    "verifier.packed._LEAST_GROUPS": 1,
    "verifier.packed._WORDS_PER_STEP": 1,
    "verifier.pairs._BLOCK": 8,
    "verifier.pairs._FIRST_BATCH": 1,
    "verifier.refutation._MOST_ORDERED": 1,
    "verifier.table._BLOCK": 8,
}
"""Each cuts work into pieces or cuts it short, which a small model otherwise never sees."""

LOWERED = SWITCHES | PORTIONS

NOT_SIZES = (
    r"SECONDS|SHARE|ALLOWANCE|FRUITLESS|GROWTH$|EPSILON|TICK$|second_opinion.TICKS|steps.SLICE|NO_LIMIT|_WEIGHT"
    r"|MAX_(CRASHES|DEATHS)|STALE_POLLS|LAST_WORDS|(POST|CHECK|REDRAW)_INTERVAL|IDLE_STEPS|LP_ITERATIONS|GREEDY_CLIQUES|NEW_CONSTRAINTS"
    r"|SWEEPS|RESOLUTION|GROUP_FAMILIES|tuples.effort|"
    r"ROUNDS|MATRICES|SAMPLE_COPIES|random_fill.BATCH|_RELAXED_SLICES|_MOST_(LISTED|RULES|LITERALS|EXPLAINED)"
)
"""Times, counts of tries and lengths of messages, which a model's size does not set off. The kernels' thresholds are
compiled in, so test_kernels.py and test_preprocess.py reach them with inputs of the real size. The limits at
which a task is refused have their tests in test_strengths.py and test_oversize.py."""


def home_of(threshold):
    module, name = threshold.rsplit(".", 1)
    return importlib.import_module(f"sammy_fide.{module}"), name


@contextmanager
def replaced(values):
    with ExitStack() as patches:
        for threshold, value in values.items():
            patches.enter_context(patch.object(*home_of(threshold), value))
        yield
