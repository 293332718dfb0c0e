"""All text that the command prints. Names come from files, so none may act as markup or as an escape code."""

import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, ClassVar, Self, TextIO

from sammy_fide.cli import windows
from sammy_fide.model.text import printable

if TYPE_CHECKING:
    from rich.progress import Progress

_QUIET_SECONDS = 0.4  # a shorter run shows no status line, and does not pay for importing rich


def open_closed_streams() -> None:
    """Put the null device in place of each closed standard stream, or else the next file would get its number."""
    for number, name in enumerate(("stdin", "stdout", "stderr")):
        if getattr(sys, name) is None:
            if (null := os.open(os.devnull, os.O_RDWR)) != number:
                os.dup2(null, number)
            os.set_inheritable(number, True)
            setattr(sys, name, os.fdopen(number, "w" if number else "r", encoding="utf-8"))


def discard(stream: TextIO) -> None:
    """Nobody reads this stream any more. What its buffer holds would fail once more at exit."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def plain(text: str, stream: TextIO) -> str:
    """`text` with a backslash escape for whatever is not printable, or not in the stream's encoding."""
    visible = "\n".join(map(printable, text.split("\n")))
    return visible.encode(stream.encoding, "backslashreplace").decode(stream.encoding)


def show(text: str) -> None:
    """Print a result."""
    print(plain(text, sys.stdout), flush=True)


@contextmanager
def reader_may_leave() -> Iterator[None]:
    """For a result that the exit status tells too."""
    try:
        yield
    except OSError as fault:
        if not isinstance(fault, BrokenPipeError) and not windows.is_closed_pipe(fault):
            raise
        discard(sys.stdout)


def say(text: str) -> None:
    """Print a message. If nobody reads them any more, the run goes on all the same."""
    try:
        if StatusLine.visible is not None:
            StatusLine.visible.console.out(plain(text, sys.stderr), highlight=False)
        else:
            print(plain(text, sys.stderr), file=sys.stderr, flush=True)
    except OSError:
        discard(sys.stderr)


class StatusLine:
    """A live line on standard error, if that is a terminal, which vanishes at the end. It can hold a progress bar."""

    visible: ClassVar["Progress | None"] = None

    def __init__(self, text: str, bar: bool = False) -> None:
        self._text, self._bar, self._done = text, bar, 0
        self._total: int | None = None
        self._timer = threading.Timer(_QUIET_SECONDS, self._appear)

    def __enter__(self) -> Self:
        if sys.stderr.isatty():
            self._timer.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._timer.cancel()
        if self._timer.is_alive():
            self._timer.join()
        if (display := StatusLine.visible) is not None:
            StatusLine.visible = None
            with suppress(OSError):  # the terminal has been closed
                display.stop()

    def update(self, text: str, done: int = 0, total: int | None = None) -> None:
        self._text, self._done, self._total = text, done, total
        if (display := StatusLine.visible) is not None:
            display.update(display.task_ids[0], description=plain(text, sys.stderr), completed=done, total=total)

    def _appear(self) -> None:
        from rich.console import Console
        from rich.progress import BarColumn, Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

        display = Progress(
            SpinnerColumn("line"),
            TimeElapsedColumn(),
            *([BarColumn(20)] if self._bar else []),
            TextColumn("{task.description}", markup=False),
            console=Console(stderr=True),
            refresh_per_second=5,
            transient=True,
            redirect_stdout=False,
            redirect_stderr=False,
        )
        display.add_task("", total=None)
        StatusLine.visible = display
        self.update(self._text, self._done, self._total)
        display.start()
