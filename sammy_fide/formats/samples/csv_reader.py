"""Reading a table of configurations, as FeatureIDE and other tools write it or a spreadsheet saves it."""

import csv
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, islice

import numpy as np
from numpy.typing import NDArray

from sammy_fide.formats import limits
from sammy_fide.formats.samples.csv_writer import FORMULA, LABEL
from sammy_fide.formats.samples.rows import CHUNK_CELLS, Spelling, packed_sample
from sammy_fide.formats.source import Place, quoted
from sammy_fide.model.formula import Formula
from sammy_fide.model.sample import Sample

# What a cell can say. Whether 0 is "no" or "undecided" depends on what the other cells of the table say.
_PLUS, _MINUS, _ZERO, _ONE, _BLANK = b"+-01?"
_CELLS = {
    **dict.fromkeys(("+", "'+", "+1", "true", "yes", "selected", "wahr"), _PLUS),
    **dict.fromkeys(("-", "'-", "-1", "false", "no", "unselected", "deselected", "falsch", "\u2212", "\u2013"), _MINUS),
    **dict.fromkeys(("", "?", "*", "undefined", "undecided"), _BLANK),
    **dict.fromkeys(("0", "0.0"), _ZERO),
    **dict.fromkeys(("1", "1.0"), _ONE),
}
_LABELS = ("", "#", "config", "id", "index", "name", "no", "nr", "product", "row", "test")
_DELIMITERS = ";,\t|"
_HEAD_LINES = 200


@dataclass(frozen=True)
class _Header:
    delimiter: str
    cells: list[str]
    line: int  # on which it ends
    first_row: list[str]


def read_csv(lines: Iterator[str], place: Place, formula: Formula | None) -> Sample:
    head, size = [], 0
    for line in islice(lines, _HEAD_LINES):
        head.append(line)
        if (size := size + len(line)) > limits.LINE_CHARACTERS:
            break
    header = _find_header(head, place)
    table = _Table(header, place, Spelling(formula))
    number = header.line
    rest = chain(head[number:], lines)
    for line in rest:
        number += 1
        if not table.add_plain(line) and not line.isspace():
            reader = csv.reader(chain([line], rest), delimiter=header.delimiter, skipinitialspace=True)
            try:
                table.add(next(reader), number)
            except csv.Error as fault:
                raise place.error(f"malformed CSV: {fault}", number) from None
            number += reader.line_num - 1
    return table.sample()


def _records(head: list[str], delimiter: str) -> Iterator[tuple[list[str], int]]:
    """The records that are not blank, each with its last line."""
    reader = csv.reader(head, delimiter=delimiter)
    try:
        yield from ((cells, reader.line_num) for cells in reader if any(cell.strip() for cell in cells))
    except csv.Error:
        return


def _is_label(cell: str) -> bool:
    return cell.strip().lower() == LABEL.lower()


def _find_header(head: list[str], place: Place) -> _Header:
    """The first record with a `Configuration` column, or else the last one before the cells begin."""
    found = []
    for delimiter in _DELIMITERS:
        before: tuple[list[str], int] | None = None
        records = _records(head, delimiter)
        for cells, line in records:
            filled = [cell.strip().lower() for cell in cells if cell.strip()]
            if len(filled) > 1 and LABEL.lower() in filled:
                return _Header(delimiter, cells, line, next(records, ([], 0))[0])
            if before and 2 * sum(cell in _CELLS for cell in filled) >= len(filled):
                found.append(_Header(delimiter, *before, cells))
                break
            before = cells, line
        else:
            if before and all(map(_is_label, before[0])):
                found.append(_Header(delimiter, *before, []))
    if not found:
        cause = f'this is not a sample: no header such as "{LABEL};A;B" stands above rows such as "0;+;-"'
        raise place.unknown_format(cause, 1)
    return max(found, key=lambda header: len(header.first_row))


class _Table:
    def __init__(self, header: _Header, place: Place, spelling: Spelling) -> None:
        self._place, self._header, self._spelling = place, header, spelling
        self._remarks: set[str] = set()
        label = self._label = _label_column(header, spelling)
        self._columns = [column for column, cell in enumerate(header.cells) if cell and column != label]
        self._names = [_feature_name(header.cells[column], header.delimiter, spelling) for column in self._columns]
        for name, count in Counter(self._names).items():
            if count > 1:
                raise place.error(f"{count} columns are named {quoted(name)}", header.line)
        self._is_plain = label == 0 and self._columns == list(range(1, len(self._names) + 1)) and bool(self._names)
        self._separators = header.delimiter.encode() * len(self._names)
        self._pending: list[bytes] = []
        self._chunk_rows = max(1, CHUNK_CELLS // (len(self._names) + 32))
        self._chunks: list[list[NDArray[np.uint8]]] = []
        self._has_ones = self._has_signs = False

    def add_plain(self, line: str) -> bool:
        """The fast path, for a label followed by bare signs. It never looks at a single cell."""
        start = line.find(self._header.delimiter)
        if not self._is_plain or start < 0 or '"' in line:
            return False
        body = line[start:].rstrip("\r\n").encode()
        codes = body[1::2]
        if len(codes) != len(self._names) or body[::2] != self._separators or codes.translate(None, b"+-01"):
            return False
        self._append(codes)
        return True

    def add(self, cells: list[str], line: int) -> None:
        if not any(cell.strip() for cell in cells):
            return
        if self._columns and len(cells) <= self._columns[-1]:
            if cells[0].startswith("#"):
                return
            raise self._place.error(f"the row has {len(cells)} cells, but the header {self._columns[-1] + 1}", line)
        codes = bytearray(_CELLS.get(cells[column].strip().lower(), 0) for column in self._columns)
        while (position := codes.find(0)) >= 0:
            self._accept_remark(cells[self._columns[position]], self._names[position], line)
            codes[position] = _BLANK
        if len(cells) > len(self._columns) + (self._label is not None):
            for column in sorted(set(range(len(cells))) - {self._label, *self._columns}):
                if cells[column].strip():
                    cause = f"the cell {quoted(cells[column])} is in column {column + 1}, which has no name"
                    raise self._place.error(cause, line)
        if codes and not any(cells[c].strip() for c in self._columns):
            raise self._place.error("the row has a label but no cells; write 0 for undecided", line)
        self._append(bytes(codes))

    def _accept_remark(self, cell: str, name: str, line: int) -> None:
        """Free text is harmless in a column that is known not to be a feature."""
        if not self._spelling.lacks(name):
            cause = f"the cell {quoted(cell)} in column {quoted(name)} is not +, - or 0 (undecided)"
            raise self._place.error(cause, line)
        if name not in self._remarks:
            self._remarks.add(name)
            self._place.warn(f"the text in column {quoted(name)}, which is not a feature, is ignored", line)

    def _append(self, codes: bytes) -> None:
        self._pending.append(codes)
        if len(self._pending) == self._chunk_rows:
            self._pack()

    def _pack(self) -> None:
        codes = np.frombuffer(b"".join(self._pending), np.uint8).reshape(len(self._pending), len(self._names))
        self._pending.clear()
        plus, ones = codes == _PLUS, codes == _ONE
        signs = plus | (codes == _MINUS)
        self._has_ones |= bool(ones.any())
        self._has_signs |= bool(signs.any())
        planes = (plus | ones, signs | ones, codes == _ZERO)
        self._chunks.append([np.packbits(plane, axis=1, bitorder="little") for plane in planes])

    def sample(self) -> Sample:
        self._pack()
        selected, decided, zeros = map(np.concatenate, zip(*self._chunks, strict=True))
        if self._has_ones and not self._has_signs:
            decided |= zeros
        elif self._has_ones and zeros.any():
            self._place.warn("the cells mix 1 with signs, so 0 is read as undecided, not as deselected")
        return packed_sample(self._names, selected, decided)


def _label_column(header: _Header, spelling: Spelling) -> int | None:
    """The column that numbers the rows. A feature may be called `Configuration` too, but its cells are signs."""
    cells = header.cells
    first_row = [_CELLS.get(cell.strip().lower()) for cell in header.first_row] + [_BLANK] * len(cells)
    named = [column for column, cell in enumerate(cells) if _is_label(cell)]
    if len(named) == 1 and cells[named[0]] in spelling and first_row[named[0]] is not None:
        numbered = first_row[named[0]] in (_ZERO, _ONE) and (_PLUS in first_row or _MINUS in first_row)
        named = named if numbered else []
    for column in named:
        if first_row[column] not in (_PLUS, _MINUS) or spelling.lacks(cells[column]):
            return column
    if cells[0] in spelling or first_row[0] in (_PLUS, _MINUS):
        return None
    return 0 if first_row[0] is None or cells[0].strip().lower() in _LABELS else None


def _feature_name(cell: str, delimiter: str, spelling: Spelling) -> str:
    if cell.startswith("'") and FORMULA.match(cell) and (cell not in spelling or cell[1:] in spelling):
        cell = cell[1:]
    elif delimiter != ";" and cell not in spelling:
        cell = cell.strip() or cell
    return spelling(cell)
