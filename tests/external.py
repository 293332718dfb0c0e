"""Where the optional outside material lies.

SAMMY_SHARED names a folder of reference models with known answers, and of an independent checker of samples.
SAMMY_FULL_CORPUS=1 makes the tests convert its large models too.
"""

import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
SHARED = Path(os.environ.get("SAMMY_SHARED", ROOT.parent / "shared"))

needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the reference models are absent: set SAMMY_SHARED")
