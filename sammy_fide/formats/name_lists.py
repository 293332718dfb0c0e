"""The file behind `@FILE`: a name or pattern on each line."""

import json
from collections.abc import Iterable, Iterator
from contextlib import suppress

from sammy_fide.formats.run_files import PathLike
from sammy_fide.formats.source import load


def read_name_list(path: PathLike) -> Iterator[str]:
    """Blank lines and those that start with # are skipped. A line in double quotes is a JSON string."""
    for line in map(str.strip, load(path).text.split("\n")):
        if line and not line.startswith("#"):
            yield _unquoted(line)


def _unquoted(line: str) -> str:
    with suppress(ValueError):
        return str(json.loads(line)) if line.startswith('"') else line
    return line


def name_list(names: Iterable[str]) -> bytes:
    return "".join(f"{json.dumps(name)}\n" for name in names).encode()
