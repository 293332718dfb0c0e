"""All text that the command prints. Names come from files, so none may act as markup or as an escape code."""

import sys
import threading
from contextlib import suppress
from typing import TYPE_CHECKING, ClassVar, Self, TextIO

from sammy_fide.model.rules import printable

if TYPE_CHECKING:
    from rich.progress import Progress

_QUIET_SECONDS = 0.4  # a shorter run shows no status line, and does not pay for importing rich


def plain(text: str, stream: TextIO) -> str:
    """`text` with a backslash escape for whatever is not printable, or not in the stream's encoding."""
    visible = "\n".join(map(printable, text.split("\n")))
    return visible.encode(stream.encoding, "backslashreplace").decode(stream.encoding)


def show(text: str) -> None:
    """Print a result."""
    print(plain(text, sys.stdout), flush=True)


def say(text: str) -> None:
    """Print a message. If nobody reads them any more, the run goes on all the same."""
    with suppress(OSError):
        if StatusLine.visible is not None:
            StatusLine.visible.console.out(plain(text, sys.stderr), highlight=False)
        else:
            print(plain(text, sys.stderr), file=sys.stderr, flush=True)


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
