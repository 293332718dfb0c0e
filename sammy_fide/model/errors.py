"""The errors and the warning that the library raises on purpose."""

from collections.abc import Sequence


class SammyError(Exception):
    """Base class. The message is complete and meant for the user."""


class InputError(SammyError):
    """A file or argument cannot be used. Reads as `file:line: cause`."""

    def __init__(self, cause: str, file: str | None = None, line: int | None = None) -> None:
        super().__init__(cause, file, line)
        self.cause, self.file, self.line = cause, file, line

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.file, self.line) if part is not None)
        return f"{place}: {self.cause}" if place else self.cause


class InputWarning(UserWarning):
    """A file or argument could be used, but not quite as it stands, or a conversion left something out."""


class VoidModelError(SammyError):
    """The model has no valid configuration. `conflict` describes a few rules that contradict each other."""

    def __init__(self, conflict: Sequence[str] = ()) -> None:
        super().__init__(tuple(conflict))
        self.conflict = tuple(conflict)

    def __str__(self) -> str:
        verdict = "the model is void: it has no valid configuration"
        if not self.conflict:
            return verdict
        return f"{verdict}. These rules conflict:" + "".join(f"\n  {rule}" for rule in self.conflict)


class StoppedError(SammyError):
    """The run was stopped before it had a first sample."""

    def __str__(self) -> str:
        return super().__str__() or "stopped before the first sample was ready"


class InternalError(SammyError):
    """Sammy's own checks found a fault in Sammy, so it gives no result. The input is not to blame."""

    def __str__(self) -> str:
        return (
            f"internal error: {super().__str__()}. This is a fault in Sammy, so there is no result. "
            "Please report it with the model and the options"
        )
