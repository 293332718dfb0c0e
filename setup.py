"""Compile the solver's kernels. Everything else is declared in pyproject.toml.

SAMMY_CHECKED=1 builds with bounds checks and debug symbols (add --force to rebuild in place).
SAMMY_NO_KERNELS=1 builds nothing, for an editable install whose kernels are built in place anyway.
"""

import os
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

KERNELS = Path("sammy_fide/solver/kernels")
CHECKED = os.environ.get("SAMMY_CHECKED") == "1"

if sys.platform == "win32":
    FLAGS = ["/O2", "/std:c++17"]
else:
    FLAGS = ["-std=c++17", *(["-O1", "-g", "-D_GLIBCXX_ASSERTIONS"] if CHECKED else ["-O3", "-g0"])]

extensions = [
    Extension(
        ".".join(source.with_suffix("").parts),
        [source.as_posix()],
        language="c++",
        include_dirs=[KERNELS.as_posix()],
        depends=[header.as_posix() for header in KERNELS.glob("*.h")],
        extra_compile_args=FLAGS,
    )
    for source in sorted(KERNELS.glob("*.py"))
    if source.stem != "__init__" and os.environ.get("SAMMY_NO_KERNELS") != "1"
]

setup(
    ext_modules=cythonize(
        extensions,
        build_dir="build/checked" if CHECKED else "build/cython",
        compiler_directives={
            "language_level": 3,
            "boundscheck": CHECKED,
            "wraparound": False,
            "initializedcheck": False,
            "cdivision": True,
            "infer_types": True,
        },
    ),
    options={"build_ext": {"parallel": os.cpu_count() or 1}},
)
