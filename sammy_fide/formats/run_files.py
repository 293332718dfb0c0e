"""The one place that knows every file that a run reads and writes, and refuses a run that would destroy one."""

import os
import stat
import unicodedata
from collections.abc import Hashable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import NamedTuple, Self

from sammy_fide.model.errors import InputError

PathLike = str | os.PathLike[str]

STANDARD_INPUT = "<stdin>"  # the path that stands for it, in messages too
STANDARD_OUTPUT = "<stdout>"
GIVEN_SAMPLE = "the given sample"

_DESCRIPTORS = {STANDARD_INPUT: 0, STANDARD_OUTPUT: 1}
_current: ContextVar["RunFiles | None"] = ContextVar("run_files", default=None)


class _Output(NamedTuple):
    path: str
    name: str
    may_replace: str | None
    suffixes: tuple[str, ...]


def note_read(path: PathLike) -> None:
    """Tell the run in progress on this thread, if there is one, that it reads this file."""
    if (files := _current.get()) is not None:
        files.reads(path)


class RunFiles:
    """Within its `with` block, every file that a reader opens is noted, imports and lists of names included.

    Files are told apart as the system does it, so neither a link nor another spelling hides a clash.
    """

    def __init__(self) -> None:
        self._roles: dict[Hashable, list[str]] = {}  # what each file that is read is to the run
        self._outputs: list[_Output] = []
        self._reading: tuple[Hashable, str] | None = None

    def __enter__(self) -> Self:
        self._token = _current.set(self)
        return self

    def __exit__(self, *_: object) -> None:
        _current.reset(self._token)

    @contextmanager
    def reading(self, path: PathLike, role: str) -> Iterator[None]:
        """Around the reading of an input that messages call `role`. Clashes are refused before it and after it."""
        identity = _identity(os.fspath(path))
        self._reading = identity, role
        self._roles.setdefault(identity, []).append(role)
        try:
            self.check()
            yield
        finally:
            self._reading = None
        self.check()

    def reads(self, path: PathLike) -> None:
        if (identity := _existing_identity(os.fspath(path))) is None:
            return
        main, role = self._reading or (None, None)
        if role is None:
            role = "a file that the run reads"
        elif identity != main:
            role = f"a file of {role}"
        self._roles.setdefault(identity, []).append(role)

    def writes(self, path: PathLike, name: str, may_replace: str | None = None, suffixes: tuple[str, ...] = ()) -> None:
        """Note an output, which messages call `name`. It may take the place of the input with the role `may_replace`.

        An output that is a folder claims the files in it that have one of `suffixes`.
        """
        self._outputs.append(_Output(os.fspath(path), name, may_replace, suffixes))

    def check(self) -> None:
        """Raise InputError if an output would replace an input, or a file of another output."""
        written: dict[Hashable, _Output] = {}
        folders = {_identity(output.path): output for output in self._outputs if output.suffixes}
        for output in self._outputs:
            if (identity := _identity(output.path)) is None:
                continue
            victims = [role for role in self._roles.get(identity, ()) if role != output.may_replace]
            if identity in written:
                victims.append(f"the output of {written[identity].name}")
            real = os.path.realpath(output.path)
            if (folder := folders.get(_identity(os.path.dirname(real)))) and real.lower().endswith(folder.suffixes):
                victims.append(f"a file of the output of {folder.name}")
            if victims:
                raise InputError(f"{output.name} would overwrite {victims[0]}", output.path)
            written[identity] = output


def is_same_file(one: PathLike, other: PathLike) -> bool:
    identity = _identity(os.fspath(one))
    return identity is not None and identity == _identity(os.fspath(other))


def scratch_name(folder: Path) -> Path:
    return folder / f".sammy-{os.urandom(6).hex()}.tmp"


def folded(name: str) -> str:
    """Names that some file system takes for one become equal."""
    return unicodedata.normalize("NFC", name).casefold()


def _identity(path: str) -> Hashable:
    """Like `_existing_identity`, and also for a file that is yet to be written."""
    if path in _DESCRIPTORS or os.path.exists(path):
        return _existing_identity(path)
    folder, name = os.path.split(os.path.realpath(path))
    return (_identity(folder), folded(name) if _ignores_case(folder) else name) if name else None


def _existing_identity(path: str) -> Hashable:
    """Equal for all paths of one file or folder. None if there is none, or only a device or a pipe."""
    try:
        status = os.fstat(_DESCRIPTORS[path]) if path in _DESCRIPTORS else os.stat(path)
    except OSError:
        return None
    if not (stat.S_ISREG(status.st_mode) or stat.S_ISDIR(status.st_mode)):
        return None
    # Some network drives give every file the number 0.
    return (status.st_dev, status.st_ino) if status.st_ino else os.path.normcase(os.path.realpath(path))


def _ignores_case(folder: str) -> bool:
    """Try it out, since one system can have disks of both kinds."""
    probe = scratch_name(Path(folder))
    with suppress(OSError):
        probe.touch(exist_ok=False)
        try:
            return os.path.exists(probe.with_name(probe.name.upper()))
        finally:
            probe.unlink()
    return False
