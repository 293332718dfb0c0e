"""A configuration as a C header, with a `#define` for each selected feature."""

import re
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from sammy_fide.formats.place import Place, listed, quoted
from sammy_fide.formats.samples.rows import rows
from sammy_fide.formats.source import Input, Source
from sammy_fide.model.formula import Formula
from sammy_fide.model.sample import Sample

FIRST_LINE = "/* A configuration from sammy-fide. */"
"""It tells our headers from the others in a folder."""

_DEFINE = re.compile(r"\s*#\s*define\s+(\w+)(?:\s+1)?\s*(?://.*|/\*.*\*/\s*)?")
_COMMENT = re.compile(r"\s*(?://.*|/\*.*\*/\s*)?")


def macro(name: str) -> str:
    """The name as an identifier. Nothing of a name can then end the line, or open a comment."""
    plain = re.sub(r"[^A-Za-z0-9_]", "_", name)
    return f"_{plain}" if plain[0].isdigit() or plain == "defined" else plain


def check_header_names(names: Sequence[str], target: Place) -> None:
    owners: dict[str, str] = {}
    for name in names:
        if (other := owners.setdefault(macro(name), name)) != name:
            raise target.error(f"{quoted(other)} and {quoted(name)} would both be the macro {macro(name)}: rename one")
    if altered := [name for name in names if macro(name) != name]:
        target.warn(f"names that are no identifiers get underscores, as in {macro(altered[0])}: {listed(altered)}")


def header_files(sample: Sample, formula: Formula | None) -> Iterator[bytes]:
    lines = np.array([f"#define {macro(name)} 1\n".encode() for name in sample.features], object)
    for selected, _ in rows(sample):
        yield f"{FIRST_LINE}\n".encode() + b"".join(lines[selected].tolist())


def is_header(file: Input, formula: Formula | None) -> bool:
    return file.beginning.startswith(FIRST_LINE)


def defined_names(source: Source, features: Iterable[str]) -> Iterator[str]:
    """The features that the header selects. A macro that stands for none of them is given as it is."""
    names = {macro(name): name for name in features}
    for number, line in enumerate(source.text.split("\n"), 1):
        if found := _DEFINE.fullmatch(line):
            yield names.get(found[1], found[1])
        elif not _COMMENT.fullmatch(line):
            raise source.error(f'expected "#define NAME 1", but found {quoted(line)}', number)
