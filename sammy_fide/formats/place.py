"""Errors and warnings about a file, in the words that all readers and writers share."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from sammy_fide.formats.table import UnknownFormatError
from sammy_fide.model.errors import InputError, InputWarning
from sammy_fide.model.text import printable

_is_silent = ContextVar("is_silent", default=False)


@contextmanager
def without_warnings() -> Iterator[None]:
    """Keep readers on this thread from warning. Python's own filters are shared by all threads, so they stay as is."""
    token = _is_silent.set(True)
    try:
        yield
    finally:
        _is_silent.reset(token)


def quoted(text: str) -> str:
    """A name or a piece of input, for a message."""
    return f'"{text}"' if len(text) <= 80 else f'"{text[:77]}..."'


def listed(names: list[str], most: int = 3) -> str:
    """The first few of some names, for a message."""
    return ", ".join(map(quoted, names[:most])) + (f" and {len(names) - most:,} more" if len(names) > most else "")


@dataclass(frozen=True)
class Place:
    """A file that messages are about."""

    file: str | None

    def error(self, cause: str, line: int | None = None) -> InputError:
        return InputError(printable(cause), self.file and printable(self.file), line)

    def unknown_format(self, cause: str, line: int | None = None) -> InputError:
        """An error that `table.listing` completes with the formats that are read."""
        return UnknownFormatError(*self.error(cause, line).args)

    def warn(self, cause: str, line: int | None = None) -> None:
        if not _is_silent.get():
            warnings.warn(str(self.error(cause, line)), InputWarning, stacklevel=2)

    def check_name(self, name: object) -> str:
        """A name from JSON, which allows more than text."""
        if not isinstance(name, str) or not name or re.search("[\0\ud800-\udfff]", name):
            raise self.error(f"{quoted(str(name))} is not a feature name")
        return name
