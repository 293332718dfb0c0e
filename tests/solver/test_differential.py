import pytest

from tests.solver.differential import run_seed


@pytest.mark.parametrize("seed", range(140))
def test_a_run_with_random_options_agrees_with_brute_force(seed):
    assert run_seed(seed)
