"""A Python with Sammy and its dependencies, which runs from whatever folder it is unpacked to. It needs the wheels.

python -m release.runtime [TARGET]...
"""

import shutil
import sys
from pathlib import Path

from release import cpython, downloads, licences, solvers
from release.parts import parts_of
from release.targets import LINUX, Target, chosen
from release.tools import BUILD, ROOT, emptied, run
from release.wheels import wheel_of

# Left out of the standard library. Hashes and decimals fall back on built-in code, so OpenSSL can go too.
_UNUSED_PACKAGES = "curses dbm ensurepip idlelib pydoc_data sqlite3 tkinter turtledemo unittest venv wsgiref xmlrpc"
_UNUSED_BINARIES = (
    "*test* xx* _bz2 _curses* _dbm _decimal _elementtree _gdbm _hashlib _interp* _remote_debugging _sqlite3 _ssl "
    "_tkinter _uuid _wmi _zstd pyexpat readline winsound libcrypto* libssl* pyshellext sqlite3 tcl* tk* zlib1"
)
_UNUSED_IN_PACKAGES = (
    "*.data numpy/**/tests numpy/f2py numpy/distutils numpy/_core/include numpy/_core/lib numpy/random/lib "
    "numpy/random/_examples numpy/_core/_simd.* lxml/includes lxml/html lxml/isoschematron lxml/objectify.* "
    "**/*.pyi **/*.pxd **/*.pxi **/*.pyx **/*.h *.dist-info/RECORD"
)
_NO_BYTECODE = {"PYTHONDONTWRITEBYTECODE": "1"}  # for children too, or the trial would leave files in the runtime


def folder_of(target: Target) -> Path:
    return BUILD / "runtimes" / target.name


def packages(target: Target, folder: Path) -> Path:
    return folder / cpython.library(target) / "site-packages"


def build(target: Target) -> None:
    """Make the runtime that a fragment carries. It holds the versions that parts.toml names, and nothing else."""
    folder, parts = emptied(folder_of(target)), parts_of(target)
    cpython.install(target, folder)
    site = emptied(packages(target, folder))
    pinned = [downloads.wheel(part.package, target, cpython.SERIES) for part in parts if part.package]
    for wheel in (wheel_of(target), *pinned):
        shutil.unpack_archive(wheel, site, "zip")
    solvers.install(target, site)
    places = {"site": site, "cpython": cpython.home(LINUX) / cpython.library(LINUX), "python-sat": solvers.source()}
    licences.write(folder / "licenses", parts, places)
    _trim(target, folder)
    _isolate(target, folder)
    if target == LINUX:
        _try_out(folder / "python")
    print(f"Built {folder.relative_to(ROOT)}", flush=True)


def _trim(target: Target, folder: Path) -> None:
    library = folder / cpython.library(target)
    binaries = library if target.windows else library / "lib-dynload"
    unused = [library / name for name in _UNUSED_PACKAGES.split()]
    for name in _UNUSED_BINARIES.split():
        unused += [file for file in binaries.glob(f"{name}.*") if file.suffix in (".so", ".pyd", ".dll")]
    for pattern in _UNUSED_IN_PACKAGES.split():
        unused += packages(target, folder).glob(pattern)
    for path in unused:
        if path.is_dir():
            shutil.rmtree(path)
        else:
            path.unlink(missing_ok=True)
    # The real one needs a library that Linuxes name differently, and so would keep some from importing PySAT.
    (library / "bz2.py").write_text('"""Left empty: PySAT imports bz2, but Sammy gives it no file to read."""\n')


def _isolate(target: Target, folder: Path) -> None:
    """With a ._pth file, Python imports from these folders alone, whatever PYTHONHOME or the registry say."""
    library = cpython.library(target)
    paths = [library, *([] if target.windows else [f"{library}/lib-dynload"]), f"{library}/site-packages"]
    (folder / "python._pth").write_text("\n".join(paths) + "\n")


def _try_out(python: Path) -> None:
    """All runtimes are trimmed alike, so the one that runs here shows whether something needed has gone."""
    script = Path(__file__).with_name("trial.py")
    run(python, script, ROOT / "sample-models", environment=_NO_BYTECODE)


if __name__ == "__main__":
    for named in chosen(sys.argv[1:]):
        build(named)
