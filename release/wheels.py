"""Cross-compile a wheel for each target with zig, on the stable ABI, so that it serves every Python from 3.11.

python -m release.wheels [TARGET]...
"""

import os
import shutil
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from importlib.metadata import distribution, version
from pathlib import Path

from setuptools import Extension

from release import cpython, kernels
from release.targets import Target, chosen
from release.tools import DIST, VERSION, cached, digest, run, zig

OLDEST_PYTHON = "cp311"
FLAGS = (
    "-std=c++17",
    "-O3",
    "-s",
    "-shared",
    "-fPIC",
    "-fvisibility=hidden",
    "-DNDEBUG",
    "-DPy_LIMITED_API=0x030B0000",
)


def wheel_of(target: Target) -> Path:
    return DIST / f"sammy_fide-{VERSION}-{OLDEST_PYTHON}-abi3-{target.wheel}.whl"


def build(targets: list[Target]) -> None:
    """Leave each target's wheel in dist/. SAMMY_JOBS caps the number of compilers that run at once."""
    extensions = kernels.translated()
    DIST.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        pure = _without_kernels(scratch)
        for target in targets:
            tree = shutil.copytree(pure, scratch / target.name)
            _add_kernels(tree, extensions, target)
            _describe(tree / f"sammy_fide-{VERSION}.dist-info", target)
            run(sys.executable, "-m", "wheel", "pack", tree, "--dest-dir", DIST)
            print(f"Built dist/{wheel_of(target).name}", flush=True)


def _without_kernels(scratch: Path) -> Path:
    """The unpacked wheel of all that is not compiled. It is made from the source archive, so nothing stale gets in."""
    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", scratch, environment={"SAMMY_NO_KERNELS": "1"})
    shutil.unpack_archive(next(scratch.glob("*.whl")), scratch / "pure", "zip")
    return scratch / "pure"


def _add_kernels(tree: Path, extensions: list[Extension], target: Target) -> None:
    flags = [*FLAGS, "-target", target.zig]
    if target.system == "macosx":
        flags += ["-undefined", "dynamic_lookup"]  # Python's own symbols come from whichever Python loads it
    outside = [f"-I{cpython.headers(target)}", *([str(cpython.stable_import_library(target))] * target.windows)]
    setting = digest(
        version("ziglang"), cpython.RELEASE, *flags, *(header.read_bytes() for header in kernels.headers())
    )

    def add(extension: Extension) -> None:
        (source,) = extension.sources
        binary = Path(extension.name.replace(".", "/") + (".pyd" if target.windows else ".abi3.so"))

        def compile_into(folder: Path) -> None:
            print(f"Compiling {extension.name} for {target.name}", flush=True)
            includes = [f"-I{include}" for include in extension.include_dirs]
            zig("c++", *flags, *includes, str(source), *outside, "-o", folder / binary.name)

        built = cached(f"kernels/{digest(setting, Path(source).read_bytes())}", compile_into)
        shutil.copy(built / binary.name, tree / binary)

    with ThreadPoolExecutor(int(os.environ.get("SAMMY_JOBS") or os.cpu_count() or 1)) as pool:
        list(pool.map(add, extensions))


def _describe(metadata: Path, target: Target) -> None:
    """Name the platform, and add the licences of what zig links in. `wheel pack` then lists the files anew."""
    (metadata / "WHEEL").write_text(
        f"Wheel-Version: 1.0\nGenerator: sammy-fide\nRoot-Is-Purelib: false\nTag: {OLDEST_PYTHON}-abi3-{target.wheel}\n"
    )
    linked = {"libc++": "libcxx/LICENSE.TXT"} | ({"mingw-w64": "libc/mingw/COPYING"} if target.windows else {})
    for name, licence in linked.items():
        shutil.copy(str(distribution("ziglang").locate_file(f"ziglang/lib/{licence}")), metadata / "licenses" / name)


if __name__ == "__main__":
    build(chosen(sys.argv[1:]))
