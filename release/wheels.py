"""Cross-compile a wheel for each target with zig, on the stable ABI, so that it serves every Python from 3.11.

python -m release.wheels [TARGET]...
"""

import shutil
import sys
import tempfile
from importlib.metadata import version
from pathlib import Path

from setuptools import Extension

from release import cpython, kernels, licences
from release.parts import parts_of
from release.targets import Target, chosen
from release.tools import DIST, VERSION, cached, digest, in_parallel, run, zig

OLDEST_PYTHON = "cp311"
FLAGS = (
    "-std=c++17",
    "-O3",
    "-ffp-contract=off",  # as in setup.py, so that a seeded run does not depend on the processor
    *("-mllvm", "-inline-threshold=1500"),  # by default clang inlines less than GCC, which slows unit propagation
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
    """Leave each target's wheel in dist/."""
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
    setting = digest(
        version("ziglang"), cpython.RELEASE, *flags, *(header.read_bytes() for header in kernels.headers())
    )

    def add(extension: Extension) -> None:
        (source,) = extension.sources
        binary = Path(extension.name.replace(".", "/") + (".pyd" if target.windows else ".abi3.so"))

        def compile_into(folder: Path) -> None:
            print(f"Compiling {extension.name} for {target.name}", flush=True)
            includes = [f"-I{include}" for include in extension.include_dirs]
            python = cpython.extension_flags(target, extension.name, stable=True)
            zig("c++", *flags, *includes, str(source), *python, "-o", folder / binary.name)

        built = cached(f"kernels/{digest(setting, Path(source).read_bytes())}", compile_into)
        shutil.copy(built / binary.name, tree / binary)

    in_parallel(add, extensions)


def _describe(metadata: Path, target: Target) -> None:
    """Name the platform, and add the licences of what zig links in. `wheel pack` then lists the files anew."""
    (metadata / "WHEEL").write_text(
        f"Wheel-Version: 1.0\nGenerator: sammy-fide\nRoot-Is-Purelib: false\nTag: {OLDEST_PYTHON}-abi3-{target.wheel}\n"
    )
    linked, folder = [part for part in parts_of(target) if part.in_wheel], metadata / "licenses"
    licences.write(folder, linked, {})
    terms = dict.fromkeys(["MIT", *(term for part in linked for term in part.licence.split(" AND "))])
    texts = sorted(file.relative_to(folder).as_posix() for file in folder.rglob("*") if file.is_file())
    fields = f"License-Expression: {' AND '.join(terms)}\n" + "".join(f"License-File: {text}\n" for text in texts)
    before, after = (metadata / "METADATA").read_text(encoding="utf-8").split("License-Expression: MIT\n")
    (metadata / "METADATA").write_text(before + fields + after.replace("License-File: LICENSE\n", ""), encoding="utf-8")


if __name__ == "__main__":
    build(chosen(sys.argv[1:]))
