"""What must hold of every build, be it from source or a wheel."""

import os
import sys

import pytest
from numpy._core._multiarray_umath import __cpu_features__ as cpu

from sammy_fide.solver.kernels import bits


@pytest.mark.skipif("SAMMY_SIMD" in os.environ, reason="the path is capped")
@pytest.mark.skipif(sys.platform == "darwin", reason="macOS announces AVX-512 only after its first use")
def test_the_kernels_use_the_widest_vectors_that_numpy_finds():
    widest = "avx512" if cpu["AVX512VPOPCNTDQ"] else "avx2" if cpu["AVX2"] else "portable"
    assert bits.vector_path() == widest
