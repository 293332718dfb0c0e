"""The last write of a finished result, which must survive an output that has become unwritable since the start."""

import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path

from sammy_fide.formats.files import is_stream, nearby_name
from sammy_fide.model.errors import InputError

_PATIENCE_SECONDS = 2.0  # long enough for a backup or a preview to let go, too short for a person to notice
_PAUSE_SECONDS = 0.25


def write_or_rescue(path: Path, write: Callable[[Path], None]) -> str | None:
    """Call `write` for the path, and if that keeps failing, for a new name: `plan.csv` becomes `plan-new.csv`.

    Returns None if the path was written. Otherwise it returns a message with the cause and the result's whereabouts.
    """
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while True:
        try:
            write(path)
        except InputError as error:
            if is_stream(path) and not path.is_dir():  # what went into a pipe cannot be taken back
                return str(error)
            if time.monotonic() >= deadline:
                return f"{error}. {_rescue(path, write)}"
            time.sleep(_PAUSE_SECONDS)
        else:
            return None


def _rescue(path: Path, write: Callable[[Path], None]) -> str:
    for folder in _refuges(path):
        spare = nearby_name(path, "new", folder)
        with suppress(InputError):
            write(spare)
            return f"The result is in {spare} instead"
    return "No other place could take the result either"


def _refuges(path: Path) -> Iterator[Path]:
    """The output's own folder, and two for the case that it is gone or its disk is full."""
    yield path.parent
    with suppress(OSError):
        yield Path.cwd()
    with suppress(OSError):
        yield Path(tempfile.gettempdir())
