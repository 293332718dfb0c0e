"""Compile the solver's kernels with this machine's compiler. Everything else is declared in pyproject.toml.

SAMMY_CHECKED=1 builds with bounds checks and debug symbols: see `make test-checked`.
SAMMY_NO_KERNELS=1 builds nothing, for an editable install or a wheel whose kernels are built apart.
"""

import os
import sys
from pathlib import Path

from setuptools import setup

sys.path.insert(0, str(Path(__file__).parent))  # pip runs this file without its folder on the path
from release import kernels

CHECKED = os.environ.get("SAMMY_CHECKED") == "1"

if sys.platform == "win32":
    FLAGS = ["/O2", "/std:c++17"]
else:
    # A fused multiply-add rounds once less, so a seeded run would depend on the processor.
    FLAGS = ["-std=c++17", "-ffp-contract=off"]
    FLAGS += ["-O0", "-g1", "-D_GLIBCXX_ASSERTIONS"] if CHECKED else ["-O3", "-g0"]

extensions = [] if os.environ.get("SAMMY_NO_KERNELS") == "1" else kernels.translated(CHECKED)
for extension in extensions:
    extension.extra_compile_args = FLAGS

setup(ext_modules=extensions, options={"build_ext": {"parallel": os.cpu_count() or 1}})
