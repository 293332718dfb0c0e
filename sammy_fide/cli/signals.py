"""SIGINT, SIGTERM and Windows' Ctrl-Break end a command at once, unless it has a result to save first."""

import signal
import time
from collections.abc import Iterator
from contextlib import contextmanager

_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGBREAK") if hasattr(signal, name)]
_ECHO_SECONDS = 1.0  # `timeout` and `make` pass a signal on, so one request can arrive twice


class Signalled(BaseException):
    """Like KeyboardInterrupt, for all these signals, and not caught by typer."""

    def __init__(self, number: int) -> None:
        self.status = 128 + number


class Request:
    """The first signal, once it has come. A handler may take no lock, so this is no `threading.Event`."""

    def __init__(self) -> None:
        self.number: int | None = None
        self.deferring = False
        self._time = 0.0

    def receive(self, number: int, _frame: object) -> None:
        if self.number is None:
            self.number, self._time = number, time.monotonic()
            if not self.deferring:
                raise Signalled(number)
        elif time.monotonic() - self._time > _ECHO_SECONDS:
            raise Signalled(number)


_request = Request()


def install() -> None:
    for number in _SIGNALS:
        signal.signal(number, _request.receive)


def uninstall() -> None:
    for number in _SIGNALS:
        signal.signal(number, signal.default_int_handler if number == signal.SIGINT else signal.SIG_DFL)


@contextmanager
def deferred() -> Iterator[Request]:
    """Inside, the first signal is only noted. A later one still raises `Signalled`."""
    _request.deferring = True
    try:
        yield _request
    finally:
        _request.deferring = False
