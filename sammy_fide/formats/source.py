"""The one place where input is opened, decompressed and decoded, and where complaints about it are worded."""

import codecs
import gzip
import io
import json
import os
import re
import sys
import zlib
from collections import deque
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, field
from typing import Any, BinaryIO, cast

from sammy_fide.formats import limits, xz
from sammy_fide.formats.place import Place, quoted
from sammy_fide.formats.run_files import STANDARD_INPUT, PathLike, note_read

HEAD_BYTES = 1 << 16
_READ_AHEAD, _SHORT_LINE = 1 << 22, 160  # characters at first, and more for each line
_ZIP = (b"PK\3\4", b"PK\5\6")  # with files, and empty
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_DECLARED_ENCODING = re.compile(rb"""\s*<\?xml[^>]{0,100}?encoding\s*=\s*["']([\w.-]{1,40})["']""")
_LEGACY = [bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(256)]  # Latin-1, as Windows has it
_UNDECODED = re.compile("[\udc80-\udcff]")
_PYTHONS_OWN_ENCODINGS = ("unicode-escape", "raw-unicode-escape", "idna", "punycode")


@dataclass(frozen=True)
class Source(Place):
    """The whole text of a file, with plain line feeds."""

    text: str = field(repr=False)

    def json(self) -> Any:
        def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
            members = dict(pairs)
            if len(members) < len(pairs):
                seen: set[str] = set()
                for key, _ in pairs:
                    if key in seen:
                        raise self.error(f"the key {quoted(key)} occurs twice in one object")
                    seen.add(key)
            return members

        try:
            return json.loads(self.text, object_pairs_hook=without_repeats)
        except json.JSONDecodeError as fault:
            cause = "it ends too early" if fault.pos >= len(self.text.rstrip()) else fault.msg.removesuffix(" at")
            raise self.error(f"malformed JSON: {cause}", fault.lineno) from None
        except RecursionError:
            raise self.error("the JSON is nested too deeply") from None
        except ValueError:
            raise self.error("malformed JSON: a number has too many digits") from None


class Input(Place):
    """An open file, decompressed. It is read once from front to back, so it may be a pipe."""

    def __init__(self, file: str, stream: BinaryIO) -> None:
        super().__init__(file)
        self._head = stream.read(HEAD_BYTES)
        self._stream = io.BufferedReader(_Rejoined(self._head, stream), 1 << 20)
        self._marked = _marked_encoding(self._head)
        self.beginning = self._head.decode(self._marked or "utf-8", "replace").lstrip("\ufeff").replace("\r", "\n")
        self.encoding = self._marked or "utf-8"
        """The one to write the text in again, so that the program which saved it reads it rightly."""
        self.is_short = len(self._head) < HEAD_BYTES
        self.is_blank = self.is_short and not self.beginning.strip()
        if self._head.startswith((*_ZIP, b"\xd0\xcf\x11\xe0")):
            raise self.unknown_format("this is an archive or a workbook: unpack it, or save the sheet as CSV")
        if "\0" in self.beginning:
            raise self.unknown_format("this is not a text file")

    def source(self) -> Source:
        data = self._stream.read(limits.MODEL_BYTES + 1)
        if len(data) > limits.MODEL_BYTES:
            raise self.error(limits.too_large("the content"))
        text = self._decode(data).lstrip("\ufeff")
        if "\r" in text:
            text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
        if "\0" in text:
            raise self.error("this is not a text file: it holds a NUL byte", text.count("\n", 0, text.index("\0")) + 1)
        return Source(self.file, text)

    def lines(self) -> Iterator[str]:
        """The lines with their endings, for files that are too large to hold.

        Short lines are read ahead. Too many of them are then refused before the caller has spent time on any.
        """
        lines, ahead, size = self._lines_within_limits(), deque[str](), 0
        for line in lines:
            ahead.append(line)
            if (size := size + len(line)) > _READ_AHEAD + _SHORT_LINE * len(ahead):
                break
        while ahead:
            yield ahead.popleft()
        yield from lines

    def _lines_within_limits(self) -> Iterator[str]:
        stream = io.TextIOWrapper(self._stream, self._marked or "utf-8", "surrogateescape", newline="")
        number, total, warned = 0, 0, False
        try:
            while line := stream.readline(limits.LINE_CHARACTERS + 1):
                number, total = number + 1, total + len(line)
                if len(line) > limits.LINE_CHARACTERS:
                    raise self.error(f"the line is longer than the limit of {limits.LINE_CHARACTERS >> 20} MiB", number)
                if number > limits.SAMPLE_LINES or total > limits.SAMPLE_BYTES:
                    most = f"{limits.SAMPLE_LINES:,} lines and {limits.SAMPLE_BYTES >> 30} GiB"
                    raise self.error(f"the sample is larger than the limit of {most}", number)
                if not line.isascii() and _UNDECODED.search(line):
                    line = self._as_legacy(line.encode("utf-8", "surrogateescape"), None if warned else number)
                    warned, self.encoding = True, "utf-8-sig"
                yield line.lstrip("\ufeff") if number == 1 else line
        except UnicodeError:
            raise self.error(f"the text is not valid {self._marked}, or is cut off", number + 1) from None

    def _decode(self, data: bytes) -> str:
        encoding = self._marked
        if not encoding and (declared := _DECLARED_ENCODING.match(data)):
            # Editors change the encoding and leave the declaration, so one that cannot be true is passed over.
            with suppress(LookupError, ValueError):
                codec = codecs.lookup(declared[1].decode()).name
                text = "" if codec in _PYTHONS_OWN_ENCODINGS else data.decode(codec)
                if text.lstrip().startswith("<?xml") and text.encode():
                    return text
        try:
            return data.decode(encoding or "utf-8")
        except UnicodeDecodeError as fault:
            line = data[: fault.start].decode(encoding or "utf-8", "replace").count("\n") + 1
            if encoding or (fault.reason == "unexpected end of data" and not data[: fault.start].isascii()):
                raise self.error(f"the text is not valid {encoding or 'utf-8'}, or is cut off", line) from None
            return self._as_legacy(data, line)

    def _as_legacy(self, data: bytes, line: int | None) -> str:
        if line:
            self.warn("text that is not UTF-8 is read as Latin-1; if names look wrong, save the file as UTF-8", line)
        text = data.decode("utf-8", "ignore")
        strays, letters = len(data) - len(text.encode()), len(text) - len(text.encode("ascii", "ignore"))
        if letters >= strays:  # It is UTF-8 after all, with something pasted in.
            return _UNDECODED.sub(lambda byte: _LEGACY[ord(byte[0]) & 0xFF], data.decode("utf-8", "surrogateescape"))
        return data.decode("latin-1").translate(_LEGACY)


@contextmanager
def opened(path: PathLike) -> Iterator[Input]:
    """Open a file that may be compressed or in a zip. Whatever goes wrong in reading it becomes an InputError."""
    name = os.fspath(path)
    place = Place(name)
    if os.path.isdir(path):
        raise place.error("this is a folder, not a file")
    note_read(path)
    try:
        with ExitStack() as stack:
            file: Any = _standard_input(place) if name == STANDARD_INPUT else stack.enter_context(open(path, "rb"))
            if file.peek(4).startswith(_ZIP):
                from sammy_fide.formats.archive import only_member  # `zipfile` is slow to import

                inner, file = stack.enter_context(only_member(file, place))
                name = f"{name}/{inner}"
            magic, stream = file.peek(6), file
            if magic.startswith(b"\x1f\x8b"):
                stream = gzip.GzipFile(fileobj=file)
            elif magic.startswith(b"\xfd7zXZ\0"):
                stream = stack.enter_context(xz.unpacking(file))
            yield Input(name, cast(BinaryIO, stream))
    except EOFError:
        raise place.error("the compressed data is cut off") from None
    except xz.XzError as fault:
        raise place.error(str(fault)) from None
    except (gzip.BadGzipFile, zlib.error) as fault:
        raise place.error(f"the compressed data is damaged: {fault}") from None
    except FileNotFoundError:
        raise place.error("no such file") from None
    except OSError as fault:
        raise place.error(f"cannot be read: {fault.strerror or fault}") from None
    except MemoryError:
        raise place.error("there is not enough memory to read it") from None


def _standard_input(place: Place) -> BinaryIO:
    if sys.stdin is None or sys.stdin.isatty():
        raise place.error("nothing is piped in")
    return sys.stdin.buffer


def load(path: PathLike) -> Source:
    with opened(path) as file:
        return file.source()


def _marked_encoding(head: bytes) -> str | None:
    """The encoding that a byte-order mark shows, or the NUL bytes within the first characters of UTF-16."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    if re.match(rb"(?:[^\0]\0){2}", head):
        return "utf-16-le"
    return "utf-16-be" if re.match(rb"(?:\0[^\0]){2}", head) else None


class _Rejoined(io.RawIOBase):
    """A stream with the bytes put back that were taken from its front."""

    def __init__(self, head: bytes, rest: BinaryIO) -> None:
        self._head, self._rest = io.BytesIO(head), cast(io.BufferedIOBase, rest)

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        return self._head.readinto(buffer) or self._rest.readinto(buffer)
