"""The kernels and how Cython translates them, for setup.py and for the wheels alike. Run from the repository's root."""

from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension

FOLDER = Path("sammy_fide/solver/kernels")
SUPPORT = "sammy_fide.solver.kernels._cython"
"""Cython's own code for memoryviews and functions. It is most of a kernel's size, so all kernels share one copy."""


def headers() -> list[Path]:
    return sorted(FOLDER.rglob("*.h"))


def translated(checked: bool = False) -> list[Extension]:
    """An extension for each module under FOLDER, its C++ source up to date. `checked` adds bounds checks."""
    kernels = [
        Extension(
            ".".join(source.with_suffix("").parts),
            [source.as_posix()],
            language="c++",
            include_dirs=sorted({header.parent.as_posix() for header in headers()}),
            depends=[header.as_posix() for header in headers()],
        )
        for source in sorted(FOLDER.rglob("*.py"))
        if source.stem != "__init__"
    ]
    support = Extension(SUPPORT, [SUPPORT.replace(".", "/") + ".cpp"])  # Cython writes it, and fails on a `language`
    extensions: list[Extension] = cythonize(  # type: ignore[no-untyped-call]
        [support, *kernels],
        build_dir="build/checked" if checked else "build/cython",
        shared_utility_qualified_name=SUPPORT,
        compiler_directives={
            "language_level": 3,
            "boundscheck": checked,
            "wraparound": False,
            "initializedcheck": False,
            "cdivision": True,
            "infer_types": True,
        },
    )
    return extensions
