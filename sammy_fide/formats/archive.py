"""The one file that counts in a `.zip`, as model repositories offer them. Nothing is ever unpacked to disk."""

import io
import re
import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import BinaryIO, cast

from sammy_fide.formats import limits
from sammy_fide.formats.place import Place, listed, quoted
from sammy_fide.formats.table import MODEL_SUFFIXES, has_suffix

_WORKBOOK_PARTS = {"[Content_Types].xml", "META-INF/manifest.xml"}  # of Microsoft's and of OpenDocument files
_MODEL_ROOT = re.compile(rb"<(?:featureModel|extendedFeatureModel|feature_model)\b")
_ROOT_WITHIN = 1 << 14  # bytes
_MOST_INSPECTED = 10_000  # members
# What `zipfile` lets out on damaged data. A wrong offset is a ValueError, and so is a name that cannot be decoded.
_DAMAGE = (zipfile.BadZipFile, zlib.error, struct.error, EOFError, NotImplementedError, ValueError, OverflowError)


@contextmanager
def only_member(file: BinaryIO, place: Place) -> Iterator[tuple[str, BinaryIO]]:
    """The name and content of the archive's only file, or else of its only model."""
    packed = file.read(limits.MODEL_BYTES + 1)  # The directory is at the end, and a pipe cannot go back.
    if len(packed) > limits.MODEL_BYTES:
        raise place.error(limits.too_large("the archive"))
    with _naming_damage(place):
        archive = zipfile.ZipFile(io.BytesIO(packed))
        member = _choose(archive, place)
        stream = _open(archive, member, place)
    yield member.filename, cast(BinaryIO, io.BufferedReader(_Member(stream, place)))


@contextmanager
def _naming_damage(place: Place) -> Iterator[None]:
    try:
        yield
    except _DAMAGE as fault:
        raise place.error(f"the archive is damaged or cut off: {str(fault) or 'it ends too early'}") from None


class _Member(io.RawIOBase):
    """Damage that shows only while reading is reported like any other."""

    def __init__(self, stream: BinaryIO, place: Place) -> None:
        self._stream, self._place = stream, place

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: memoryview) -> int:  # type: ignore[override]
        with _naming_damage(self._place):
            data = self._stream.read(len(buffer))
        buffer[: len(data)] = data
        return len(data)


def _choose(archive: zipfile.ZipFile, place: Place) -> zipfile.ZipInfo:
    files = [member for member in archive.infolist() if not _is_litter(member.filename)]
    if any(member.filename in _WORKBOOK_PARTS for member in files):
        raise place.unknown_format("this is a workbook or an office document: save a sheet as CSV")
    if len(files) == 1:
        return files[0]
    if len(files) > _MOST_INSPECTED:
        raise place.error(f"the archive holds more than the limit of {_MOST_INSPECTED:,} files: unpack it")
    models = [member for member in files if _is_model(archive, member, place)]
    if len(models) != 1:
        what = f"{len(models):,} models" if models else f"{len(files):,} files and no model"
        names = listed([member.filename for member in models or files])
        raise place.error(f"the archive holds {what} ({names}): unpack it" if files else "the archive is empty")
    others = [member.filename for member in files if member is not models[0]]
    place.warn(f"only the model {quoted(models[0].filename)} is read, not {listed(others)}")
    return models[0]


def _is_litter(name: str) -> bool:
    """A folder, or what a file manager adds unasked."""
    last = name.replace("\\", "/").rpartition("/")[2]
    return last in ("", ".DS_Store", "Thumbs.db", "desktop.ini") or last.startswith("._")


def _is_model(archive: zipfile.ZipFile, member: zipfile.ZipInfo, place: Place) -> bool:
    if not member.filename.lower().endswith(".xml"):
        return has_suffix(member.filename, MODEL_SUFFIXES)
    head = _open(archive, member, place).read(_ROOT_WITHIN)
    return _MODEL_ROOT.search(head.replace(b"\0", b"")) is not None  # Without its NUL bytes, UTF-16 matches too.


def _open(archive: zipfile.ZipFile, member: zipfile.ZipInfo, place: Place) -> BinaryIO:
    if member.flag_bits & 1:
        raise place.error(f"{quoted(member.filename)} in the archive needs a password: unpack it")
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):  # Others are unpacked without bound.
        raise place.error(f"{quoted(member.filename)} in the archive is not packed with Deflate: unpack it")
    return cast(BinaryIO, archive.open(member))
