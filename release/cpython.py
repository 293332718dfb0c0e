"""A whole CPython for each target, as the JavaCPP project builds it: headers to compile against, and one to ship."""

import re
import shutil
from pathlib import Path

from release import downloads
from release.forwarders import build_dll
from release.targets import Target
from release.tools import cached

RELEASE = "3.14.3-1.5.13"
SERIES = "3.14"
_CORE = "python" + SERIES.replace(".", "")  # the DLL on Windows


def home(target: Target) -> Path:
    def unpack(folder: Path) -> None:
        shutil.unpack_archive(downloads.jar(f"org.bytedeco:cpython:{RELEASE}:jar:{target.cpython}"), folder, "zip")

    return cached(f"cpython/{RELEASE}-{target.cpython}", unpack) / "org/bytedeco/cpython" / target.cpython


def headers(target: Target) -> Path:
    return home(target) / ("include" if target.windows else f"include/python{SERIES}")


def stable_import_library(target: Target) -> Path:
    """On Windows, what links an extension to python3.dll."""
    return home(target) / "libs/python3.lib"


def extension_flags(target: Target, module: str, stable: bool) -> list[str]:
    """What compiles and links an extension: for the stable ABI, or for this series of Python alone."""
    flags = [f"-I{headers(target)}"]
    if target.windows:
        return [*flags, str(stable_import_library(target) if stable else home(target) / f"libs/{_CORE}.lib")]
    if target.system == "macosx":
        # Python's own symbols come from whichever Python loads the extension. Its name would be a temporary path.
        return [*flags, "-undefined", "dynamic_lookup", f"-Wl,-install_name,{module}"]
    return flags


def library(target: Target) -> str:
    """The folder of the standard library, relative to the interpreter's."""
    return "lib" if target.windows else f"lib/python{SERIES}"


def install(target: Target, folder: Path) -> Path:
    """Lay out the interpreter and its standard library, without pip, in an empty folder. Returns the program."""
    source, modules = home(target), folder / library(target)
    unwanted = shutil.ignore_patterns("__pycache__", "pip", "pip-*", "test", "config-*")
    shutil.copytree(source / library(target), modules, ignore=unwanted)
    if target.windows:
        return _install_on_windows(target, folder)
    shutil.copy(next(source.glob("libpython*")), folder)
    if target.system == "linux":
        shutil.copy(source / "libffi.so.8", modules / "lib-dynload")  # where _ctypes looks for it
    program = folder / "python"
    shutil.copy(source / f"python{SERIES}", program)
    program.chmod(0o755)
    return program


def _install_on_windows(target: Target, folder: Path) -> Path:
    for name in ("python.exe", f"{_CORE}.dll"):
        shutil.copy(home(target) / name, folder)
    for runtime in list(folder.glob("lib/vcruntime*.dll")):  # a fresh Windows has none, and python.exe needs them
        runtime.rename(folder / runtime.name)
    # This build lacks python3.dll, which only forwards the stable ABI. Its import library lists the names.
    names = re.findall(r"__imp_(\w+)\0", stable_import_library(target).read_text("latin-1"), re.ASCII)
    build_dll(folder / "python3.dll", {name: f"{_CORE}.{name}" for name in sorted(set(names))})
    return folder / "python.exe"
