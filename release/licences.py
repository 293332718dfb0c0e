"""Writes the folder of licences that a runtime or a wheel carries."""

import re
import shutil
import sys
import tarfile
import textwrap
from collections.abc import Iterable, Mapping
from importlib.metadata import distribution
from pathlib import Path

from release import downloads
from release.parts import Part

STANDARD_TEXTS = ("spdx", "0.13.8")
"""A crate with the text of every licence in the SPDX list."""

OFFER = (
    "Offer of source code: for three years from the day on which you received this runtime, the publisher of this "
    'release of Sammy will give anyone the complete source code of each part that has a line "Source" below, for no '
    "more than the cost of sending it. Ask in the issue tracker of the repository where the release is published. "
    "Those parts are unchanged. You may modify them, and reverse engineer what links them in order to debug your "
    "changes. To run Sammy with your own build of one, install that build and Sammy's wheel into a Python, and name "
    "the Python under Preferences > Sammy."
)

_OPENING_COMMENTS = {".py": r"(?:#.*\n|\n)+", ".c": r"(?s:\s*/\*.*?\*/)+", ".h": r"(?s:\s*/\*.*?\*/)+"}


def write(folder: Path, parts: list[Part], places: Mapping[str, Path]) -> None:
    """Give each part a folder of texts, and list the parts in README.txt. `places` are those that `texts` name."""
    places = {"zig": Path(str(distribution("ziglang").locate_file("ziglang"))), **places}
    for part in parts:
        own = folder / part.folder
        own.mkdir(parents=True)
        for text in part.texts:
            place, _, pattern = text.partition(":")
            _copy(next(places[place].glob(pattern), None) or sys.exit(f"error: {part.name} lacks {text}"), own)
        if part.copyright:
            notice = f"Copyright (c) {part.copyright}\n\n{_standard_text(part.licence)}\n"
            (own / "LICENSE.txt").write_text(notice, encoding="utf-8")
        if part.note:
            (own / "NOTE.txt").write_text(_paragraphs([part.note]), encoding="utf-8")
    opening = ["Besides Sammy, this holds the following parts. The folder named with each has its licence."]
    opening += [OFFER] * any(part.source for part in parts)
    (folder / "README.txt").write_text(_paragraphs(opening) + "".join(map(_entry, parts)), encoding="utf-8")


def _copy(text: Path, folder: Path) -> None:
    if text.is_dir():
        shutil.copytree(text, folder, dirs_exist_ok=True)
    elif text.suffix in _OPENING_COMMENTS:
        comments = re.findall(rf"\A{_OPENING_COMMENTS[text.suffix]}", text.read_text(encoding="utf-8"))[0]
        (folder / f"{text.stem}.txt").write_text(comments.strip() + "\n", encoding="utf-8")
    else:
        shutil.copy(text, folder)


def _standard_text(licence: str) -> str:
    """Without the line that leaves a blank for the holders."""
    name = f"{'-'.join(STANDARD_TEXTS)}/src/text/licenses/{licence.removesuffix('-or-later')}"
    with tarfile.open(downloads.crate(*STANDARD_TEXTS)) as crate:
        literal = (crate.extractfile(name) or sys.exit(f"error: {name} is no file")).read().decode()
    text = literal.strip().removeprefix('r#"').removesuffix('"#')
    return re.sub(r"(?im)^Copyright \(c\) (<year>|YEAR) .*\n+", "", text).strip()


def _entry(part: Part) -> str:
    facts = {"Package": part.package, "Licence": part.licence, "Folder": part.folder, "Source": part.source}
    return f"\n{part.name}\n" + "".join(f"  {key}: {value}\n" for key, value in facts.items() if value)


def _paragraphs(texts: Iterable[str]) -> str:
    return "\n\n".join(textwrap.fill(text, 100) for text in texts) + "\n"
