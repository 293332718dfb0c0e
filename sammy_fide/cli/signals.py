"""SIGINT, SIGTERM, SIGHUP and Windows' Ctrl-Break end a command at once, unless it has a result to save first."""

import _thread
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

GRACE_SECONDS = 5.0  # for ordering and auditing the best sample after a signal

_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK") if hasattr(signal, name)]
_ECHO_SECONDS = 1.0  # `timeout` and `make` pass a signal on, so one request can arrive twice


class Signalled(BaseException):
    """Like KeyboardInterrupt, for all these signals, and not caught by typer."""

    def __init__(self, number: int) -> None:
        self.status = 128 + number


class GraceOver(Signalled):
    """The result was not ready in time after a signal."""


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
        elif time.monotonic() - self._time > _ECHO_SECONDS and signal.Signals(number).name != "SIGHUP":
            raise Signalled(number)  # a closing terminal and its shell both hang up, and neither is impatient

    def check_grace(self) -> None:
        if self.number is not None and time.monotonic() - self._time > GRACE_SECONDS:
            raise GraceOver(self.number)


_request = Request()


def install() -> None:
    """SIGHUP stays ignored if it was, as under `nohup`."""
    for number in _SIGNALS:
        if number.name != "SIGHUP" or signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, _request.receive)
    sys.unraisablehook = _repeat_lost_signal


def uninstall() -> None:
    for number in _handled():
        signal.signal(number, signal.default_int_handler if number == signal.SIGINT else signal.SIG_DFL)


def ignore() -> None:
    """The command is ending anyway."""
    for number in _handled():
        signal.signal(number, signal.SIG_IGN)


def status_after(ending: BaseException) -> int | None:
    """The exit status if a signal is the cause. Compiled modules that are being imported turn it into other errors."""
    if isinstance(ending, Signalled):
        return ending.status
    number = signal.SIGINT if isinstance(ending, KeyboardInterrupt) else _request.number
    return None if number is None else 128 + number


@contextmanager
def deferred() -> Iterator[Request]:
    """Inside, the first signal is only noted. A later one still raises `Signalled`."""
    _request.deferring = True
    try:
        yield _request
    finally:
        _request.deferring = False


def _handled() -> list[signal.Signals]:
    return [number for number in _SIGNALS if signal.getsignal(number) == _request.receive]


def _repeat_lost_signal(lost: "sys.UnraisableHookArgs") -> None:
    """Python drops an exception that is raised inside a finaliser, as one from a signal's handler can be."""
    if isinstance(lost.exc_value, Signalled):
        _request.number = None
        threading.Timer(0.01, _thread.interrupt_main, [lost.exc_value.status - 128]).start()
    else:
        sys.__unraisablehook__(lost)
