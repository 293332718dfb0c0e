"""Values of the solver's parameters at which small models take the paths of large ones, and tasks with such values.

A value is named by its class and field, as in "ExactParams.max_literals".
"""

import dataclasses
import importlib
from contextlib import ExitStack, contextmanager
from unittest.mock import patch

from sammy_fide.solver.params import DEFAULT_PARAMS
from sammy_fide.solver.strategies import STRATEGIES
from sammy_fide.solver.task import Task

SWITCHES = {
    "Params.many_variables": 0,
    "Params.many_seeds": 2,
    "Params.max_closure_variables": 0,
    "Params.max_walk_cells": 0,
    "Params.max_uncovered": 0,
    "Params.max_listed": 12,
    "Params.max_sat_cells": 30,
    "Params.second_opinion_literals": 0,
    "CutAndPriceParams.max_rows": 0,
    "ExclusiveSearchParams.max_pool": 8,
    "TwinsParams.max_variables": 0,
    "TwinsParams.max_cells": 0,
    "ExactParams.max_literals": 0,
    "ExactParams.tiny_size": 0,
    "HardFirstParams.max_cells": 0,
    "RepairParams.max_demand_cells": 30,
    "RestartParams.max_pool": 0,
    "ListSearchParams.max_cells": 0,
}
"""Each is compared with a size, and another branch is taken."""

PORTIONS = {
    "Params.simplify_ticks": 10,
    "Params.backbone_patience": 0,
    "Params.repair_searches": 0,
    "Params.tie_searches": 1,
    "Params.max_groups": 2,
    "Params.cells_per_thread": 1,
    "Params.rows_per_thread": 1,
    "Params.first_queue": 1,
    "Params.max_queue": 2,
    "Params.pairs_per_line": 0,
    "Params.pairs_per_slice": 2,
    "Params.tried_cells": 3,
    "Params.passing_rows": 1,
    "Params.excerpt_rows": 1,
    "Params.tuple_pool": 3,
    "Params.offered_per_row": 3,
    "Params.rows_per_batch": 1,
    "Params.reduction_ticks": 30,
    "Params.max_spawners": 2,
    "Params.max_hard": 1,
    "Params.rare_pool": 4,
    "Params.max_missing": 2,
    "Params.least_demand": 1,
    "Params.ordered_variables": 2,
    "Params.literals_per_slice": 1,
    "Params.ordering_draw": 4,
    "Params.ordering_incidences": 5,
    "Params.open_trials": 1,
    "Params.decided_trials": 1,
    "Params.random_choices": 3,
    "Params.branching_rows": 1,
    "Params.scoring_draw": 0,
    "Params.audit_ticks": 0,
    "Params.audit_draw": 1,
    "Params.audit_literals_per_thread": 1,
    "ArraysParams.max_columns": 3,
    "ArraysParams.max_weighted": 0,
    "CapacityParams.max_counted": 0,
    "CapacityParams.max_members": 3,
    "CapacityParams.max_selected": 4,
    "CutAndPriceParams.max_pairs": 5,
    "CutAndPriceParams.max_cover": 0,
    "CutAndPriceParams.pricing_chunk": 20,
    "CutAndPriceParams.pricing_interval": 1,
    "CutAndPriceParams.separation_pushes": 2,
    "ExclusiveSearchParams.pool": 0,
    "HardFirstParams.first_core": 2,
    "HardFirstParams.max_core": 8,
    "DestroyParams.remembered_sets": 1,
    "NeighbourhoodParams.pin_pool": 2,
    "LocalSearchParams.first_patience": 1000,
    "LocalSearchParams.least_moving": 3,
    "LocalSearchParams.max_cells": 1,
    "SumsParams.max_parts": 3,
    "ListSearchParams.max_exceptions": 1,
    "ListSearchParams.max_listed": 16,
    "ListSearchParams.max_promoted": 0,
    "ListSearchParams.max_sole": 60,
    "ListSearchParams.max_times": 3,
}
"""Each cuts work into pieces or cuts it short, which a small model otherwise never sees."""

BLOCKS = {
    "solver.bounds.relaxation.CELLS_PER_CHUNK": 64,
    "solver.bounds.relaxation.ITERATIONS_PER_SLICE": 1,
    "solver.checks.audit.ROWS_PER_CHUNK": 2,
    "solver.cover.pairs.coverage.WORDS_PER_THREAD": 1,
    "solver.cover.pairs.independent.LINES_PER_CHUNK": 2,
    "solver.cover.pairs.multiplicity.LINES_PER_CHUNK": 3,
    "solver.cover.tuples.multiplicity.MAX_MULTIPLICITY": 2,
    "solver.cover.tuples.sweeper.LINES_PER_THREAD": 1,
    "verifier.coverage._LEAST_MERGED": 1,
    "verifier.oracle._SLICE": 1,
    "verifier.packed._LEAST_GROUPS": 1,
    "verifier.packed._WORDS_PER_STEP": 1,
    "verifier.pairs._BLOCK": 8,
    "verifier.pairs._FIRST_BATCH": 1,
    "verifier.refutation._MOST_ORDERED": 1,
    "verifier.cells._BLOCK": 8,
}
"""Sizes of blocks in plain array code. They are constants, since nobody tunes them, and so they are `patched`."""

NOT_SIZES = (
    r"(?i)seconds|share|allowance|fruitless|growth|weight|interval|rounds|sweeps|attempts|tries|hints|repairs|idle_steps"
    r"|lp_iterations|new_constraints|group_families|second_opinion_ticks"
    r"|EPSILON|TICK$|SLICE|NO_LIMIT|RESOLUTION|DELAY|MAX_(CRASHES|DEATHS)|STALE_POLLS|LAST_WORDS|MATRICES|SAMPLE_COPIES"
    r"|random_fill.BATCH|NEAR|NOISE|FIRST_STEPS|MOST_SHOWN|_MOST_(RULES|LITERALS|EXPLAINED|VARIABLES)"
)
"""Times, counts of tries and lengths of messages, which a model's size does not set off. The kernels' thresholds are
compiled in, so the tests of the kernels reach them with inputs of the real size."""


def values_of(params):
    """Every value in these parameters, and in those that they contain, by name."""
    found = {}
    for name, value in vars(params).items():
        found |= values_of(value) if dataclasses.is_dataclass(value) else {f"{type(params).__name__}.{name}": value}
    return found


def tuned(params, values):
    """The parameters, and those that they contain, with the values that belong to them."""
    changes = {
        name: tuned(own, values)
        if dataclasses.is_dataclass(own)
        else values.get(f"{type(params).__name__}.{name}", own)
        for name, own in vars(params).items()
    }
    return dataclasses.replace(params, **changes)


def tuned_task(values, strategies=STRATEGIES, **options):
    strategies = [dataclasses.replace(strategy, params=tuned(strategy.params, values)) for strategy in strategies]
    return Task(params=tuned(DEFAULT_PARAMS, values), strategies=strategies, **options)


def only(*names):
    return [strategy for strategy in STRATEGIES if strategy.name in names]


def without(*names):
    return [strategy for strategy in STRATEGIES if strategy.name not in names]


def first_with(name, run):
    """All strategies, of which the one with this name gets the first turn and runs this function instead."""
    return [dataclasses.replace(own, run=run, delay=-1) if own.name == name else own for own in STRATEGIES]


@contextmanager
def patched(constants):
    with ExitStack() as patches:
        for path, value in constants.items():
            module, name = path.rsplit(".", 1)
            patches.enter_context(patch.object(importlib.import_module(f"sammy_fide.{module}"), name, value))
        yield
