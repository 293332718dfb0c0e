"""Run the tests against the Windows wheel, on Windows' CPython under Wine. `make test-windows` calls this.

python -m release.installs.wine [PYTEST ARGUMENT]...
"""

import os
import subprocess
import sys
from pathlib import Path

import pefile

from release import runtime
from release.forwarders import build_dll
from release.installs.suite import run_suite
from release.installs.wheel import install_wheel
from release.targets import WINDOWS
from release.tools import BUILD, CACHE

FOLDER = BUILD / "wine"
PREFIX = CACHE / "wine-prefix"  # outside the checkout: its link to / traps every tool that follows links
ENVIRONMENT = {name: value for name, value in os.environ.items() if not name.startswith(("PYTHON", "SAMMY_PYTHON"))} | {
    "WINEPREFIX": str(PREFIX),
    "WINEDEBUG": "-all",
    "WINEDLLOVERRIDES": "mscoree,mshtml=",  # or Wine offers to download them
    "LC_ALL": "C.UTF-8",  # the encoding of file names on this side
}
BEYOND_WINE = ["tests/gateway/test_server.py::test_it_listens_on_loopback_only"]  # it names no owners of sockets

MATH = "api-ms-win-crt-math-l1-1-0.dll"
STAND_IN = "math-that-wine-8-lacks-000.dll"  # as long as MATH, which it overwrites
COMPLEX_PARTS = """
typedef struct { double real, imaginary; } Double;
typedef struct { float real, imaginary; } Float;
double real(Double z) { return z.real; }
double imaginary(Double z) { return z.imaginary; }
float real_float(Float z) { return z.real; }
float imaginary_float(Float z) { return z.imaginary; }
"""
MISSING = {
    **dict.fromkeys(("creal", "creall"), "real"),
    **dict.fromkeys(("cimag", "cimagl"), "imaginary"),
    **{"crealf": "real_float", "cimagf": "imaginary_float"},
}


def start_windows() -> None:
    """A Windows 10 of our own, which leaves the user's Wine alone. Call this just before starting a program.

    Its services then start here. Started by that program, they would hold its pipes open after its end.
    """
    CACHE.mkdir(parents=True, exist_ok=True)
    null = subprocess.DEVNULL
    subprocess.run(["wine", "winecfg", "-v", "win10"], env=ENVIRONMENT, check=True, stdout=null, stderr=null)


def mend_numpy(home: Path) -> None:
    """Wine 8 lacks the functions for the parts of a complex number. Lead NumPy's import to a DLL that has them."""
    (core,) = runtime.packages(WINDOWS, home).glob("numpy/_core/_multiarray_umath.*.pyd")
    content = core.read_bytes()
    image = pefile.PE(data=content, fast_load=True)
    image.parse_data_directories([pefile.DIRECTORY_ENTRY["IMAGE_DIRECTORY_ENTRY_IMPORT"]])
    names = [
        used.name.decode() for dll in image.DIRECTORY_ENTRY_IMPORT if dll.dll.decode() == MATH for used in dll.imports
    ]
    build_dll(core.with_name(STAND_IN), {name: MISSING.get(name, f"ucrtbase.{name}") for name in names}, COMPLEX_PARTS)
    core.write_bytes(content.replace(MATH.encode(), STAND_IN.encode()))


def install_python() -> Path:
    home = FOLDER / "python"
    program = install_wheel(WINDOWS, home)
    mend_numpy(home)
    # Wine 8 also lacks what these two call. Python does without them.
    (home / "lib" / "_wmi.pyd").unlink()
    (runtime.packages(WINDOWS, home) / "sitecustomize.py").write_text("import _winapi\ndel _winapi.CopyFile2\n")
    return program


if __name__ == "__main__":
    python = install_python()
    start_windows()
    arguments = [*(f"--deselect={test}" for test in BEYOND_WINE), *sys.argv[1:]]
    sys.exit(run_suite(["wine", python], FOLDER / "suite", arguments, ENVIRONMENT))
