"""`.xz` files. Some Pythons lack the module for them, or its library, and all other files must still work there."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import BinaryIO, cast

MISSING = "this Python has no working lzma module, which .xz files need; use .gz or no compression"


class XzError(Exception):
    """The message says why the data cannot be read."""


def is_available() -> bool:
    try:
        import lzma  # noqa: F401
    except ImportError:
        return False
    return True


@contextmanager
def unpacking(file: BinaryIO) -> Iterator[BinaryIO]:
    if not is_available():
        raise XzError(f"cannot be read: {MISSING}")
    import lzma

    try:
        yield cast(BinaryIO, lzma.LZMAFile(file))  # noqa: SIM115 - it holds nothing but the file
    except lzma.LZMAError as fault:
        raise XzError(f"the compressed data is damaged: {fault}") from None


def packing(file: BinaryIO) -> BinaryIO:
    """Ask `is_available` first."""
    import lzma

    return cast(BinaryIO, lzma.LZMAFile(file, "wb", preset=1))
