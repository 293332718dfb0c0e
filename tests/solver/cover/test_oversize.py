"""Models whose complete sample is beyond the limits, which are lowered here."""

import random

import pytest

import sammy_fide
from sammy_fide import InputError, Sample, _system
from sammy_fide.solver.solve import solve
from tests.solver.generators import alternatives, pigeons
from tests.solver.naive import all_concrete, assert_valid
from tests.solver.tuning import BLOCKS, PORTIONS, patched, tuned_task

GROUPS = alternatives(30, 20, optional=3)


@pytest.mark.parametrize(
    ("limit", "cause"),
    [({"model.sample.MOST_ROWS": 599}, "may have 599"), ({"model.sample.MOST_CELLS": 30_000}, "file")],
)
def test_the_refusal_names_the_bound_the_limit_and_the_way_out(limit, cause):
    with patched(limit), pytest.raises(InputError, match=f"about 600 .* 30 and 20 .*{cause}.* with --max-size N"):
        sammy_fide.sample(GROUPS)
    with patched(limit), pytest.raises(InputError, match="a lower --max-size"):
        sammy_fide.sample(GROUPS, max_size=700)


def test_a_sample_at_the_limit_is_made():
    with patched({"model.sample.MOST_ROWS": 600}):
        assert len(sammy_fide.sample(GROUPS, time_limit=0).sample) == 600


def test_the_memory_check_counts_rows(monkeypatch):
    monkeypatch.setattr(_system, "memory_bytes", lambda: 1 << 28)
    with pytest.raises(InputError, match=r"about 250,000 configurations.*GiB of memory"):
        sammy_fide.sample(alternatives(500, 500))


def test_cells_that_only_search_refutes_do_not_count():
    formula = pigeons(random.Random(1))
    cells = sammy_fide.sample(formula, time_limit=0).lower_bound
    with patched({"model.sample.MOST_ROWS": cells}):
        assert sammy_fide.sample(formula, time_limit=0).complete


@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.parametrize("seed", range(6))
def test_with_a_size_limit_the_counts_and_the_bound_are_true_all_the_same(seed, workers):
    """Some groups are joined by clauses, and others are not."""
    formula = (
        pigeons(random.Random(seed)) if seed % 2 else all_concrete(10, [*alternatives(4, 3).clauses, [8, -seed - 1]])
    )
    with patched({"model.sample.MOST_ROWS": 3} | (BLOCKS if seed > 1 else {})):
        result = solve(formula, tuned_task(PORTIONS if seed > 1 else {}, max_size=2, workers=workers, time_limit=1))
        assert sammy_fide.info(formula).feasible_interactions == result.feasible_interactions
        with pytest.raises(InputError, match="extended or resumed"):
            sammy_fide.sample(formula, max_size=2, extend=Sample.from_configurations(["F1"], [{"F1": True}]))
    assert_valid(result, formula)
    assert len(result.sample) == 2 < result.lower_bound <= len(sammy_fide.sample(formula, time_limit=0).sample)
    assert not result.complete
    assert sammy_fide.verify(formula, result.sample, report=result).lower_bound == result.lower_bound
