"""The `sammy` command. docs/cli.md is its manual.

This module imports next to nothing: until `main` runs, Ctrl-C gives a traceback.
"""

import sys
import time

STARTED = time.monotonic()
"""The time limit counts from here, before the slow imports."""


def main() -> None:
    """Run the command in `sys.argv`, and exit with the status that says how it went."""
    try:
        from sammy_fide.cli.process import run
    except KeyboardInterrupt:
        sys.exit(130)
    run()
