"""How the solver reports that one of its own checks has failed."""

from collections.abc import Iterator
from contextlib import contextmanager

from sammy_fide.model.errors import InternalError, SammyError


class FaultError(Exception):
    """A sample or a proof is wrong. The message says how."""


def require(condition: object, complaint: str) -> None:
    if not condition:
        raise FaultError(complaint)


@contextmanager
def faults_as_internal() -> Iterator[None]:
    """A failed check, a broken invariant or a plain bug is no business of the caller's, and gets no traceback."""
    try:
        yield
    except (SammyError, MemoryError, Warning):
        raise
    except Exception as error:
        raise InternalError(str(error) if isinstance(error, FaultError) else repr(error)) from error
