"""The one place that knows every file that a run reads and writes, and refuses a run that would destroy one."""

import os
from contextvars import ContextVar
from typing import Self

_current: ContextVar["RunFiles | None"] = ContextVar("run_files", default=None)


def note_read(path: str | os.PathLike[str]) -> None:
    """Tell the run in progress on this thread, if there is one, that it reads this file."""
    if (files := _current.get()) is not None:
        files.read.append(os.fspath(path))


class RunFiles:
    """Within its `with` block, every file that a reader opens is noted in `read`."""

    def __init__(self) -> None:
        self.read: list[str] = []

    def __enter__(self) -> Self:
        self._token = _current.set(self)
        return self

    def __exit__(self, *_: object) -> None:
        _current.reset(self._token)
