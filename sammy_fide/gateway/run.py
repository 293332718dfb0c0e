"""One search or one check, as Java sees it. `sammy.client.Gateway` is the Java side of this class."""

import threading
import traceback
import warnings

from sammy_fide import InputError, InternalError, Progress, Result, StoppedError, VoidModelError
from sammy_fide.gateway import wire
from sammy_fide.gateway.checking import check
from sammy_fide.gateway.order import Order
from sammy_fide.gateway.sampling import fulfil
from sammy_fide.wording import activity


class Run:
    """Works on a thread of its own, so that Java can ask for progress and tell it to stop."""

    def __init__(self) -> None:
        self._stop = threading.Event()
        self._ended = threading.Event()
        self._state = "running 0 0 starting"
        self._result: Result | None = None
        self._warnings: list[str] = []
        self._fields: dict[str, str] = {}

    def put(self, field: str, value: str) -> None:
        """Set a field of the `Order`, before the start."""
        self._fields[field] = value

    def start(self, task: str) -> None:
        """Begin to `sample` or to `check`."""
        work = {"sample": self._sample, "check": _check}[task]

        def conclude() -> None:
            try:
                # The process serves one run, so every warning of every thread belongs to it.
                with warnings.catch_warnings():
                    warnings.simplefilter("always", UserWarning)
                    warnings.showwarning = lambda message, *_, **__: self._warnings.append(str(message))
                    self._state = work(Order.decode(self._fields))
            except Exception as error:
                self._state = _failure(error)
            self._ended.set()

        threading.Thread(target=conclude, daemon=True).start()

    def poll(self, stop: bool) -> str:
        """Wait a moment for the end. Gives `running SIZE BOUND PHASE`, `done ...` or `failed REASON MESSAGE`.

        A search is done with `wire.encode_summary`, and a check with `done true` or `done false` and lines of text.
        """
        if stop:
            self._stop.set()
        self._ended.wait(0.1)
        return self._state

    def rows(self, start: int, stop: int) -> str:
        """These rows of the finished sample."""
        assert self._result is not None
        return wire.encode_rows(self._result.sample, start, stop)

    def warnings(self) -> str:
        """Each different warning of the run so far."""
        return wire.encode_texts(dict.fromkeys(self._warnings.copy()))

    def _sample(self, order: Order) -> str:
        self._result = fulfil(order, self._note, self._stop)
        return wire.encode_summary(self._result)

    def _note(self, progress: Progress) -> None:
        self._state = f"running {progress.sample_size or 0} {progress._task_bound} {activity(progress)}"


def _check(order: Order) -> str:
    ok, text = check(order)
    return f"done {str(ok).lower()}\n{text}"


def _failure(error: Exception) -> str:
    match error:
        case VoidModelError():
            return f"failed VOID_MODEL {error}"
        case StoppedError():
            return f"failed STOPPED {error}"
        case InputError():
            return f"failed BAD_INPUT {error}"
        case InternalError():
            return f"failed CRASHED {error}"
        case ImportError():
            return f"failed PACKAGE_MISSING sammy-fide is installed only in part ({error}). Install it again."
        case MemoryError():
            return "failed CRASHED Python ran out of memory. Free some, or cover fewer features."
        case _:
            details = "".join(traceback.format_exception(error))
            return f"failed CRASHED Sammy met an internal error. Please report it with this text:\n{details}"
