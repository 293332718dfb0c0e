import pytest

from tests.solver.differential import referee, run_seed


@pytest.mark.parametrize("seed", range(140))
def test_a_run_with_random_options_agrees_with_brute_force(seed):
    assert run_seed(seed)


def test_the_outside_referee_takes_part():
    if referee() is None:
        pytest.skip("the differential test runs against brute force alone, with no outside referee: set SAMMY_SHARED")
    assert any("refereed" in run_seed(seed) for seed in range(10))
