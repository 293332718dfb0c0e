"""The `sammy` command as a batch runs it: the end of its standard input acts like SIGTERM."""

import os
import signal
import threading

from sammy_fide.cli import main


def _watch(lifeline: int) -> None:
    os.read(lifeline, 1)  # nothing is ever sent, so this returns when the parent closes its end or dies
    signal.raise_signal(signal.SIGTERM)


if __name__ == "__main__":
    # On Windows, a read that is pending on descriptor 0 blocks the loading of libraries.
    threading.Thread(target=_watch, args=(os.dup(0),), daemon=True).start()
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    main()
