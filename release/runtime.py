"""A Python with Sammy and its dependencies, which runs from whatever folder it is unpacked to."""

import shutil
import sys
from collections.abc import Iterable
from importlib.metadata import Distribution, PackagePath, distributions
from pathlib import Path

from release import cpython
from release.targets import LINUX, Target
from release.tools import ROOT, emptied, run
from release.wheels import wheel_of

# Left out of the standard library. Hashes and decimals fall back on built-in code, so OpenSSL can go too.
_UNUSED_PACKAGES = "curses dbm ensurepip idlelib pydoc_data sqlite3 tkinter turtledemo unittest venv wsgiref xmlrpc"
_UNUSED_BINARIES = (
    "*test* xx* _bz2 _curses* _dbm _decimal _elementtree _gdbm _hashlib _interp* _remote_debugging _sqlite3 _ssl "
    "_tkinter _uuid _wmi _zstd pyexpat readline winsound libcrypto* libssl* pyshellext sqlite3 tcl* tk* zlib1"
)
_UNUSED_IN_PACKAGES = (
    "bin share numpy/**/tests numpy/f2py numpy/distutils numpy/_core/include numpy/_core/lib numpy/random/lib "
    "numpy/random/_examples numpy/_core/_simd.* lxml/includes lxml/html lxml/isoschematron lxml/objectify.* "
    "**/*.pyi **/*.pxd **/*.pxi **/*.pyx **/*.h **/direct_url.json"
)
_LIBFFI_LICENCE = Path("/usr/share/doc/libffi8/copyright")  # CPython's jar has the library, but not its licence
_NO_BYTECODE = {"PYTHONDONTWRITEBYTECODE": "1"}  # for children too, or the trial would leave files in the runtime


def install(target: Target, folder: Path, also: Iterable[str] = ()) -> Path:
    """Make `folder` a whole CPython with the target's wheel from dist/, and `also` these. Returns the program."""
    program = cpython.install(target, emptied(folder))
    if target.windows:
        also = [*also, "colorama"]  # pip judges "only on Windows" by the system that it runs on
    options = ["--quiet", "--no-compile", "--only-binary=:all:", f"--python-version={cpython.SERIES}"]
    options += [f"--platform={platform}" for platform in target.accepted]
    run(sys.executable, "-m", "pip", "install", *options, "--target", packages(target, folder), wheel_of(target), *also)
    return program


def packages(target: Target, folder: Path) -> Path:
    return folder / cpython.library(target) / "site-packages"


def build(target: Target, folder: Path) -> None:
    """Make `folder` the runtime that a fragment carries."""
    install(target, folder)
    _trim(target, folder)
    _isolate(target, folder)
    _credit(target, folder)
    if target == LINUX:
        _try_out(folder / "python")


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


def _credit(target: Target, folder: Path) -> None:
    """Gather all licences in one folder, with a list of what they cover."""
    licences = emptied(folder / "licenses")
    shutil.copy(cpython.home(LINUX) / cpython.library(LINUX) / "LICENSE.txt", licences / "CPython.txt")
    lines = [f"CPython {cpython.RELEASE}, as built by the JavaCPP Presets: CPython.txt"]
    if target.system != "macosx":
        if not _LIBFFI_LICENCE.exists():
            sys.exit(f"error: {_LIBFFI_LICENCE} is missing. On Debian: sudo apt-get install --reinstall libffi8")
        shutil.copy(_LIBFFI_LICENCE, licences / "libffi.txt")
        lines.append("libffi: libffi.txt")
    if target.windows:
        lines.append("vcruntime140*.dll and msvcp140*.dll: Microsoft's Distributable Code, for use on Windows only")
    for package in sorted(distributions(path=[str(packages(target, folder))]), key=lambda found: found.name.lower()):
        for text in licences_of(package):
            name = "-".join(part for part in text.parts[1:] if part != "licenses")
            (licences / package.name).mkdir(exist_ok=True)
            shutil.copy(str(text.locate()), licences / package.name / name)
        lines.append(f"{package.name} {package.version}: {package.name}/")
    (licences / "README.txt").write_text(
        "This runtime holds, each under its own licence:\n\n" + "\n".join(lines) + "\n"
    )


def _try_out(python: Path) -> None:
    """All runtimes are trimmed alike, so the one that runs here shows whether something needed has gone."""
    script = Path(__file__).with_name("trial.py")
    run(python, script, ROOT / "sample-models", environment=_NO_BYTECODE)


def licences_of(package: Distribution) -> list[PackagePath]:
    described = (file for file in package.files or () if file.parts[0].endswith(".dist-info"))
    texts = [file for file in described if file.parts[1].lower().startswith(("licen", "copying", "notice"))]
    return texts or sys.exit(f"error: {package.name} comes without its licence")
