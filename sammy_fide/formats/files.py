"""Writing a file so that a reader, or a crash, finds either the old content or all of the new."""

import errno
import gzip
import os
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import BinaryIO, cast

from sammy_fide.formats import xz
from sammy_fide.formats.place import Place
from sammy_fide.formats.run_files import PathLike, scratch_name

Stamp = tuple[int, int, int] | None

_PAUSES = (0.01, 0.02, 0.05, 0.1)  # seconds between tries to replace a file that is in use
_LONGEST_NAME = 255


@contextmanager
def writing_to(path: PathLike) -> Iterator[None]:
    """Turn what the system says against writing there into an InputError."""
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as fault:
        raise Place(os.fspath(path)).error(f"cannot be written: {fault.strerror or fault}") from None


def replace_file(source: Path, target: Path) -> None:
    """`os.replace`, with a few more tries: on Windows it fails while a virus scanner or an indexer reads either."""
    for pause in _PAUSES:
        try:
            return os.replace(source, target)
        except OSError as fault:
            if fault.errno not in (errno.EACCES, errno.EPERM, errno.EBUSY):
                raise
            time.sleep(pause)
    return os.replace(source, target)


def check_folder_writable(folder: Path, output: PathLike) -> None:
    """Try it out, since permission bits do not tell of read-only mounts and the like."""
    if not folder.is_dir():
        raise Place(os.fspath(output)).error(f"cannot be written: there is no folder {folder}")
    if len(Path(output).name) > _LONGEST_NAME:
        raise Place(os.fspath(output)).error("cannot be written: the name is too long")
    with suppress(FileNotFoundError):
        os.stat(output)  # unlike `exists`, this objects to a name that the system refuses, such as a?.csv on Windows
    probe = scratch_name(folder)
    probe.touch(exist_ok=False)
    probe.unlink()


def check_writable(path: PathLike) -> None:
    """Raise InputError if `atomic_write` would fail for this path, and leave no trace."""
    place = Place(os.fspath(path))
    with writing_to(path):
        if os.path.isdir(path) or os.fspath(path).endswith(("/", os.sep)):
            raise place.error("cannot be written: it is a folder, and a file name is needed")
        if Path(path).exists() and not os.access(path, os.W_OK):
            raise place.error("cannot be written: the file is read-only")
        if Path(path).suffix.lower() == ".xz" and not xz.is_available():
            raise place.error(f"cannot be written: {xz.MISSING}")
        if not is_stream(path):
            check_folder_writable(Path(os.path.realpath(path)).parent, path)


@contextmanager
def atomic_write(path: PathLike) -> Iterator[BinaryIO]:
    """A stream whose content replaces the file once the block ends without an error.

    Links are followed and permissions kept. A device or pipe cannot be replaced, so it is written to directly.
    """
    check_writable(path)
    with writing_to(path):
        if is_stream(path):
            with open(path, "ab") as stream:
                yield stream
            return
        target = Path(os.path.realpath(path))
        scratch = scratch_name(target.parent)
        try:
            with open(scratch, "xb") as stream:
                with suppress(OSError):
                    shutil.copymode(target, scratch)
                yield stream
                stream.flush()
                os.fsync(stream.fileno())
            replace_file(scratch, target)
        finally:
            scratch.unlink(missing_ok=True)


@contextmanager
def packed_write(path: PathLike) -> Iterator[BinaryIO]:
    """Like `atomic_write`, and compressed if the name ends in .gz or .xz."""
    suffix = Path(path).suffix.lower()
    with atomic_write(path) as stream:
        if suffix == ".gz":
            with gzip.GzipFile("", "wb", 6, stream, mtime=0) as gz:
                yield cast(BinaryIO, gz)
        elif suffix == ".xz":
            with xz.packing(stream) as packed:
                yield packed
        else:
            yield stream


def plain_suffix(path: PathLike) -> str:
    """The suffix in lower case, looking past .gz and .xz. A bare `.config` counts as one."""
    name = Path(path).name.lower().removesuffix(".gz").removesuffix(".xz")
    return name[name.rindex(".") :] if "." in name else ""


def nearby_name(path: Path, word: str, folder: Path) -> Path:
    """A free name in the folder, such as `plan-WORD.csv` for `plan.csv`. The suffixes stay, as they tell the format."""
    name = os.path.basename(os.path.abspath(path))
    cut = name.lower().rfind(suffix) if (suffix := plain_suffix(name)) else len(name)
    tags = (word if number == 1 else f"{word}-{number}" for number in count(1))
    return next(spare for tag in tags if not os.path.lexists(spare := folder / f"{name[:cut]}-{tag}{name[cut:]}"))


def stamp(path: PathLike) -> Stamp:
    """It changes whenever somebody writes or replaces the file. None if there is no file."""
    try:
        status = os.stat(path)
    except OSError:
        return None
    return status.st_ino, status.st_size, status.st_mtime_ns


def is_stream(path: PathLike) -> bool:
    """Whether the path is a device or pipe, which is written to but cannot be replaced."""
    named = os.path.abspath(path).startswith(("/dev/stdout", "/dev/stderr", "/dev/fd/"))
    return named or (os.path.exists(path) and not os.path.isfile(path))
