"""Writing FeatureIDE's sample list: a header of names, then a labelled row of `+` and `-` for each configuration."""

import re
from collections.abc import Sequence
from typing import BinaryIO

import numpy as np

from sammy_fide.formats import limits
from sammy_fide.formats.place import Place, listed
from sammy_fide.formats.spreadsheet import guarded
from sammy_fide.model.sample import Sample

LABEL = "Configuration"

_NEEDS_QUOTES = re.compile(r'[;\r\n]|^"')
_EIGHT_CELLS = np.array([b"".join(b";+" if byte >> i & 1 else b";-" for i in range(8)) for byte in range(256)])


def write_csv(sample: Sample, stream: BinaryIO) -> None:
    stream.write(";".join([LABEL, *map(_text_cell, sample.features)]).encode() + b"\n")
    width = 2 * len(sample.features)
    for number, packed in enumerate(sample._selected):
        cells = _EIGHT_CELLS.take(packed).view(np.uint8)[:width]
        if sample._decided is not None:
            cells[1::2][~sample.decided(number, number + 1)[0]] = ord("0")
        label = _text_cell(sample.labels[number]) if sample._labels else str(number)
        stream.write(b"%b%b\n" % (label.encode(errors="backslashreplace"), cells.data))


def _text_cell(name: str) -> str:
    name = guarded(name, ";")
    return '"' + name.replace('"', '""') + '"' if _NEEDS_QUOTES.search(name) else name


def check_csv_names(names: Sequence[str], target: Place) -> None:
    if len(longest := max(names, key=len, default="")) > limits.NAME_CHARACTERS:
        raise target.error(limits.too_long(longest))
    if altered := [name for name in names if guarded(name, ";") != name]:
        target.warn(f"names that a spreadsheet would run as formulas get an apostrophe in front: {listed(altered)}")
    if split := [name for name in names if re.search("[;\r\n]", name)]:
        cause = "FeatureIDE cannot read this CSV, as some names need quotes; the xml format holds them"
        target.warn(f"{cause}: {listed(split)}")
