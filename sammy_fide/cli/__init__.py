"""The `sammy` command. docs/cli.md is its manual."""

import gc
import os
import sys
import time
import warnings

from sammy_fide.cli import signals, windows
from sammy_fide.cli.terminal import say
from sammy_fide.model.errors import InternalError, SammyError, VoidModelError

STARTED = time.monotonic()
"""The time limit counts from here, before the slow imports."""


def main() -> None:
    """Run the command in `sys.argv`, and exit with the status that says how it went."""
    signals.install()
    windows.use_utf8()
    warnings.showwarning = lambda message, *_, **__: say(f"warning: {message}")
    # On a small model, starting and ending Python is most of the time.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # NumPy's pool of threads would go unused
    gc.set_threshold(100_000)
    try:
        from sammy_fide.cli.app import app

        app(windows.arguments(), prog_name="sammy")
    except signals.Signalled as signalled:
        say("Stopped.")
        sys.exit(signalled.status)
    except InternalError as error:
        say(str(error))
        sys.exit(4)
    except SammyError as error:
        say(f"error: {error}")
        sys.exit(3 if isinstance(error, VoidModelError) else 2)
    except MemoryError:
        say("error: out of memory")
        sys.exit(2)
    except OSError as error:  # such as a full disk behind standard output
        reader_left = windows.is_closed_pipe(error)  # elsewhere typer sees that, and ends in silence with status 1
        if not reader_left:
            say(f"error: {f'{error.filename}: ' if error.filename else ''}{error.strerror or error}")
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # or flushing it fails once more at exit
        sys.exit(1 if reader_left else 2)
    finally:
        gc.freeze()  # spares the search for cycles at exit
