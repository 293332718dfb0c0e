import os

import numpy as np
import pytest

from sammy_fide.solver.kernels.checks import invalid_row


@pytest.mark.skipif(os.environ.get("SAMMY_CHECKED") != "1", reason="runs on the checked kernels: make test-checked")
def test_the_kernels_under_test_have_bounds_checks():
    with pytest.raises(IndexError):
        invalid_row(np.array([6, -1], np.int32), np.zeros((2, 1), np.uint64))
