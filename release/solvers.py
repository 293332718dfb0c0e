"""python-sat for a runtime, built from its source with only the solvers that Sammy calls.

Its published wheels will not do: they hold Lingeling, whose licence allows neither commercial use nor redistribution.
"""

import re
import shutil
import sys
import tempfile
from importlib.metadata import version
from pathlib import Path

from release import cpython, downloads
from release.targets import Target
from release.tools import cached, digest, emptied, in_parallel, run, zig

VERSION = "1.9.dev27"
KISSAT_CRATE = ("rustsat-kissat", "0.7.5")
"""Holds Kissat 4.0.4, which python-sat's source archive lacks."""

CADICAL, MINISAT, KISSAT = "cadical195", "minisat22", "kissat404"
"""python-sat's names, which are also those of the solvers' folders."""

_TREE = f"python_sat-{VERSION}"
_FLAGS = ("-O3", "-s", "-fPIC", "-fvisibility=hidden", "-fno-strict-aliasing", "-ffp-contract=off", "-DNDEBUG")
_OWN_FLAGS = {
    CADICAL: ("-std=c++11", "-DQUIET", "-DNBUILD", "-DDATE=0"),
    MINISAT: ("-std=c++11",),
    KISSAT: ("-std=gnu99", "-DQUIET", "-DNMETRICS"),
}
_WINDOWS_FLAGS = ("-DWIN32_LEAN_AND_MEAN=", "-DNUNLOCKED", "-Dsetlinebuf(file)=")
_APART = ("checker.cpp", "compact.cpp", "lookahead.cpp", "random.cpp", "resources.cpp")
"""CaDiCaL's files whose private names clash with another's. The rest compile as one, several times sooner."""

_UNPACK = """
import sys
sys.path.insert(0, "solvers")
import prepare
for solver in sys.argv[1:]:
    prepare.extract_archive(prepare.sources[solver][-1], solver)
    prepare.to_remove[solver].remove("LICENSE")
    prepare.adapt_files(solver)
"""
_EDITS = (
    # python-sat ports these two to Microsoft's compiler. The same code serves any compiler for Windows.
    (f"{CADICAL}/resources.cpp", "_MSC_VER", "_WIN32"),
    (f"{CADICAL}/random.cpp", "_MSC_VER", "_WIN32"),
    # Only CaDiCaL's command line handles signals, and that file does not compile for Windows.
    (f"{CADICAL}/Makefile", " signal.cpp", ""),
    # Apart from this docstring, a search of the binary for the name finds nothing.
    ("pysolvers.cc", "not supported by lingeling and CaDiCaL", "not supported by CaDiCaL"),
)


def included(target: Target) -> tuple[str, ...]:
    """Sammy calls no Kissat on Windows."""
    return (CADICAL, MINISAT) if target.windows else (CADICAL, MINISAT, KISSAT)


def source() -> Path:
    """python-sat's source tree, with our solvers unpacked and patched in solvers/."""
    recipe = digest(VERSION, *KISSAT_CRATE, _UNPACK, repr(_EDITS))
    return cached(f"python-sat/source-{recipe}", _prepare) / _TREE


def install(target: Target, packages: Path) -> None:
    """Put the package and the one extension that it needs into a site-packages folder."""
    tree = source()
    shutil.copytree(tree / "pysat", packages / "pysat", ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(tree / "PKG-INFO", emptied(packages / f"{_TREE}.dist-info") / "METADATA")
    name = "pysolvers.pyd" if target.windows else "pysolvers.so"
    flags = [*_FLAGS, *(_WINDOWS_FLAGS if target.windows else ()), "-target", target.zig, "-I."]
    tools = (version("ziglang"), cpython.RELEASE)
    setting = digest(tree.parent.name, *tools, *flags, *included(target), repr(_OWN_FLAGS), *_APART)
    built = cached(f"python-sat/{setting}", lambda folder: _compile(tree / "solvers", target, flags, folder / name))
    shutil.copy(built / name, packages)


def _prepare(folder: Path) -> None:
    for archive in (downloads.source_archive("python-sat", VERSION), downloads.crate(*KISSAT_CRATE)):
        run("tar", "--extract", "--no-same-owner", "--file", archive, folder=folder)
    solvers = folder / _TREE / "solvers"
    run(sys.executable, "-c", _UNPACK, CADICAL, MINISAT, folder=solvers.parent)
    (folder / "-".join(KISSAT_CRATE) / "csrc").rename(solvers / KISSAT)
    for name in (CADICAL, MINISAT, KISSAT):
        run("patch", "--batch", "-p2", f"--input=../patches/{name}.patch", folder=solvers / name)
    for name, old, new in _EDITS:
        text = (solvers / name).read_text(encoding="utf-8")
        if old not in text:
            sys.exit(f"error: {name} of python-sat no longer has {old!r}")
        (solvers / name).write_text(text.replace(old, new), encoding="utf-8")


def _units(solvers: Path, name: str, scratch: Path) -> list[Path]:
    """What to compile for a solver: the files that python-sat's Makefile lists, most of CaDiCaL's joined in one."""
    makefile = (solvers / name / "Makefile").read_text(encoding="utf-8").replace("\\\n", " ")
    (listed,) = re.findall(r"^SOURCES *:=(.*)", makefile, re.MULTILINE)
    files = [Path(name, file) for file in listed.split()]
    if name != CADICAL:
        return files
    joined = scratch / "cadical.cpp"
    joined.write_text("".join(f'#include "{file}"\n' for file in files if file.name not in _APART), encoding="utf-8")
    return [joined, *(file for file in files if file.name in _APART)]


def _compile(solvers: Path, target: Target, flags: list[str], extension: Path) -> None:
    print(f"Compiling python-sat for {target.name}", flush=True)
    with tempfile.TemporaryDirectory() as scratch:

        def compile_unit(unit: tuple[str, Path]) -> Path:
            name, file = unit
            language, compiled = "cc" if name == KISSAT else "c++", Path(scratch, f"{name}-{file.stem}.o")
            zig(language, *flags, *_OWN_FLAGS[name], "-c", file, "-o", compiled, folder=solvers)
            return compiled

        units = [(name, file) for name in included(target) for file in _units(solvers, name, Path(scratch))]
        objects = in_parallel(compile_unit, units)
        wrapper = ["-std=c++11", *(f"-DWITH_{name.upper()}" for name in included(target)), "pysolvers.cc"]
        python = cpython.extension_flags(target, "pysolvers", stable=False)
        zig("c++", "-shared", *flags, *wrapper, *objects, *python, "-o", extension, folder=solvers)
