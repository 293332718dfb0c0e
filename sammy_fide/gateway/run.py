"""One call of `sammy_fide.sample`, as Java sees it. `sammy.client.Gateway` is the Java side of this class."""

import threading
import time
import traceback

from sammy_fide import InputError, Progress, Result, StoppedError, VoidModelError, sample
from sammy_fide.gateway import wire


class Run:
    """Searches on a thread of its own, so that Java can ask for progress and tell it to stop."""

    def __init__(self) -> None:
        self._stop = threading.Event()
        self._ended = threading.Event()
        self._state = "running 0 0 starting"
        self._result: Result | None = None

    def start(
        self,
        names: str,
        clauses: str,
        concrete: str,
        given: str,
        keep_given: bool,
        max_size: int,
        milliseconds: int,
        workers: int,
        seed: int,
    ) -> None:
        """Begin the search. A `max_size` or `workers` of 0 means that none was asked for."""
        deadline = time.monotonic() + milliseconds / 1000

        def search() -> Result:
            formula = wire.decode_formula(names, clauses, concrete)
            rows = wire.decode_rows(given, list(formula.features)) if given else None
            return sample(
                formula,
                time_limit=max(0.0, deadline - time.monotonic()),
                workers=workers or None,
                seed=seed,
                max_size=max_size or None,
                extend=rows if keep_given else None,
                resume=None if keep_given else rows,
                progress=self._note,
                stop=self._stop,
            )

        def conclude() -> None:
            try:
                self._result = search()
                self._state = wire.encode_summary(self._result)
            except Exception as error:
                self._state = _failure(error)
            self._ended.set()

        threading.Thread(target=conclude, daemon=True).start()

    def poll(self, stop: bool) -> str:
        """Wait a moment for the end. Gives `running SIZE BOUND PHASE`, `done ...` or `failed REASON MESSAGE`."""
        if stop:
            self._stop.set()
        self._ended.wait(0.1)
        return self._state

    def rows(self, start: int, stop: int) -> str:
        """These rows of the finished sample."""
        assert self._result is not None
        return wire.encode_rows(self._result.sample, start, stop)

    def _note(self, progress: Progress) -> None:
        self._state = f"running {progress.sample_size or 0} {progress.lower_bound} {progress.phase}"


def _failure(error: Exception) -> str:
    match error:
        case VoidModelError():
            return f"failed VOID_MODEL {error}"
        case StoppedError():
            return f"failed STOPPED {error}"
        case InputError():
            return f"failed BAD_INPUT {error}"
        case ImportError():
            return f"failed PACKAGE_MISSING sammy-fide is installed only in part ({error}). Install it again."
        case MemoryError():
            return "failed CRASHED Python ran out of memory. Free some, or cover fewer features."
        case _:
            details = "".join(traceback.format_exception(error))
            return f"failed CRASHED Sammy met an internal error. Please report it with this text:\n{details}"
