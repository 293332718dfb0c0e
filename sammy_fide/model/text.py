"""A user's names and values, made fit for a message."""

import reprlib
from contextlib import suppress


def printable(text: str) -> str:
    """The text with line breaks, escape codes and other invisible characters spelt out."""
    return text if text.isprintable() else "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def shown(name: str) -> str:
    """A name within a rule: bare if it is one word, otherwise in quotes."""
    return name if name.isidentifier() else f'"{name}"'


def described(value: object) -> str:
    """For a message: short, whatever the value's size."""
    with suppress(ValueError):  # Python refuses to print a huge number
        return " ".join(reprlib.repr(value).split())
    return "so large a number"
