"""The third-party parts of the runtimes and wheels, as parts.toml lists them."""

import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from release.targets import Target


@dataclass(frozen=True)
class Part:
    name: str
    licence: str
    """An SPDX expression."""
    files: Sequence[str]
    """Patterns for the files that hold the part. `site/` stands for site-packages, `lib/` for the standard library."""
    on: Sequence[str] = ("",)
    """How the names of the targets begin that have the part."""
    package: str = ""
    """NAME==VERSION, if the part is a wheel to unpack. checksums.txt pins its content."""
    in_wheel: bool = False
    """Whether Sammy's own wheel holds the part too."""
    texts: Sequence[str] = ()
    """PLACE:PATTERN for each file or folder of licence texts. Of a source file, the opening comments count."""
    copyright: str = ""
    """The holders, for a part that comes without a text. It gets the standard text of its licence."""
    source: str = ""
    """Where the source is, if the licence demands an offer of it."""
    mark: str = ""
    """Text that shows the part in a stripped binary, and that its mere callers lack."""
    note: str = ""

    @property
    def folder(self) -> str:
        """Where its texts go, within the folder of licences."""
        return self.name.replace(",", "").replace(" ", "-")


def _read() -> list[Part]:
    listed = tomllib.loads(Path(__file__).with_name("parts.toml").read_text(encoding="utf-8"))
    return [Part(name, **keys) for name, keys in listed.items()]


PARTS = _read()


def parts_of(target: Target) -> list[Part]:
    """The parts of the target's runtime."""
    return [part for part in PARTS if target.name.startswith(tuple(part.on))]
