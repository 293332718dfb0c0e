"""The command's process: how it is set up, and how each way of ending becomes a message and an exit status."""

import gc
import os
import sys
import threading
import warnings

from sammy_fide.cli import signals, windows
from sammy_fide.cli.terminal import discard, open_closed_streams, say
from sammy_fide.model.errors import InternalError, SammyError, VoidModelError


def run() -> None:
    try:
        signals.install()
        open_closed_streams()
        windows.use_utf8()
        warnings.showwarning = lambda message, *_, **__: say(f"warning: {message}")
        # On a small model, starting and ending Python is most of the time.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # NumPy's pool of threads would go unused
        gc.set_threshold(100_000)
        from sammy_fide.cli.app import app

        app(windows.arguments(), prog_name="sammy")
    except BaseException as ending:
        signals.ignore()
        status = _status_of(ending)
    else:
        status = 0
    _exit(status)


def _status_of(ending: BaseException) -> int | str | None:
    """Tell the user what went wrong, if anything did."""
    if isinstance(ending, SystemExit):
        return ending.code
    if isinstance(ending, InternalError):
        say(str(ending))
        return 4
    if isinstance(ending, SammyError):
        say(f"error: {ending}")
        return 3 if isinstance(ending, VoidModelError) else 2
    if isinstance(ending, MemoryError):
        say("error: out of memory")
        return 2
    if isinstance(ending, OSError):  # such as a full disk behind standard output
        reader_left = windows.is_closed_pipe(ending)  # elsewhere typer sees that, and ends in silence with status 1
        if not reader_left:
            say(f"error: {f'{ending.filename}: ' if ending.filename else ''}{ending.strerror or ending}")
        discard(sys.stdout)
        return 1 if reader_left else 2
    if (status := signals.status_after(ending)) is None:
        raise ending
    say("Stopped.")
    return status


def _exit(status: int | str | None) -> None:
    """Work that a signal cut short may still be in a long step on a side thread. Python would wait for that."""
    if isinstance(status, int) and any(thread.name.startswith("sammy") for thread in threading.enumerate()):
        os._exit(status)  # all output has been flushed
    gc.freeze()  # spares the search for cycles at exit
    sys.exit(status)
