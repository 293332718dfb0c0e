"""Windows libraries that only pass their names on to another."""

import tempfile
from collections.abc import Mapping
from pathlib import Path

from release.targets import WINDOWS
from release.tools import zig


def build_dll(dll: Path, exports: Mapping[str, str], source: str = "") -> None:
    """Each export leads to `library.name` in another DLL, or to a function of the C source."""
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        lines = [f"LIBRARY {dll.name}", "EXPORTS", *(f"{export} = {origin}" for export, origin in exports.items())]
        (scratch / "exports.def").write_text("\n".join(lines) + "\n")
        (scratch / "code.c").write_text(source)
        inputs = (scratch / "code.c", scratch / "exports.def")
        zig("cc", "-shared", "-O2", "-s", "-target", WINDOWS.zig, *inputs, "-o", scratch / dll.name)
        dll.write_bytes((scratch / dll.name).read_bytes())
