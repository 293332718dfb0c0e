"""What a POSIX shell and its pipes do for a command, and Windows does not. Elsewhere, all of this changes nothing."""

import errno
import glob
import io
import os
import stat
import sys
from pathlib import Path

_ON_WINDOWS = sys.platform == "win32"


def use_utf8() -> None:
    """Write to pipes and files in UTF-8, as the samples are, and not in a code page that lacks most letters."""
    if _ON_WINDOWS and not os.environ.get("PYTHONIOENCODING"):
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(encoding="utf-8", errors=stream.errors)


def is_closed_pipe(error: OSError) -> bool:
    """Whether the reader of standard output has left. Windows calls that an invalid argument."""
    return _ON_WINDOWS and error.errno == errno.EINVAL and not error.filename and stat.S_ISFIFO(os.fstat(1).st_mode)


def arguments() -> list[str]:
    """The command line, with a leading `~/` spelt out. Left to typer, `a[1].xml` would turn into `a1.xml`."""
    return [os.path.expanduser(word) if _ON_WINDOWS and word[:2] in ("~/", "~\\") else word for word in sys.argv[1:]]


def expand_wildcards(paths: list[Path]) -> list[Path]:
    """Only `*` and `?` are wildcards, which no name on Windows can hold. A pattern that matches nothing stays."""
    if not _ON_WINDOWS:
        return paths
    matches = (sorted(glob.glob(str(path).replace("[", "[[]"), recursive=True)) or [str(path)] for path in paths)
    return [Path(name) for names in matches for name in names]
