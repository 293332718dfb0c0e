"""Reading a table of configurations, as FeatureIDE and other tools write it or a tester keeps it."""

import csv
from collections.abc import Iterator
from itertools import chain, islice

import numpy as np
from numpy.typing import NDArray

from sammy_fide.formats import limits
from sammy_fide.formats.place import Place, listed, quoted
from sammy_fide.formats.samples import table_cells as cell
from sammy_fide.formats.samples.rows import CHUNK_CELLS, Spelling, packed_sample
from sammy_fide.formats.samples.table_cells import ChoiceColumn, code_of
from sammy_fide.formats.samples.table_header import Header, feature_names, find_header, label_column
from sammy_fide.formats.source import Input
from sammy_fide.model.encoding.encode import TreeFormula
from sammy_fide.model.errors import InputError
from sammy_fide.model.formula import Formula
from sammy_fide.model.sample import Sample

_HEAD_LINES = 200
_LONGEST_LABEL = 80


def read_csv(file: Input, formula: Formula | None) -> Sample:
    lines = file.lines()
    head, size = [], 0
    for line in islice(lines, _HEAD_LINES):
        head.append(line)
        if (size := size + len(line)) > limits.LINE_CHARACTERS:
            break
    spelling = Spelling.of_model(formula)
    header = find_header(head, file, spelling)
    table = Table(header, file, spelling, formula)
    number = header.line
    rest = chain(head[number:], lines)
    for line in rest:
        number += 1
        if not table.add_plain(line) and (not line.isspace() or header.delimiter in line):
            reader = csv.reader(chain([line], rest), delimiter=header.delimiter, skipinitialspace=True)
            try:
                table.add(next(reader), number)
            except csv.Error as fault:
                raise file.error(f"malformed CSV: {fault}", number) from None
            number += reader.line_num - 1
    return table.sample()


class Table:
    """A row is a code for each column, and then one for each member of each choice column."""

    def __init__(self, header: Header, place: Place, spelling: Spelling, formula: Formula | None) -> None:
        self._place, self._delimiter, self._spelling = place, header.delimiter, spelling
        label = self._label = label_column(header, spelling, place)
        self._columns = [column for column, text in enumerate(header.cells) if text and column != label]
        self._names = feature_names(header, self._columns, spelling, place)
        self._choices = _choice_columns(self._names, formula)
        self._width = len(self._names) + sum(len(choice.members) for choice in self._choices.values())
        self._is_plain = label == 0 and self._columns == list(range(1, self._width + 1)) and bool(self._names)
        self._separators = header.delimiter.encode() * self._width
        # How the table says yes and no is told by the features' columns, not by one for remarks or test results.
        known = [not spelling.lacks(name) for name in self._names]
        self._telling = np.ones(self._width, np.bool_)
        self._telling[: len(known)] = known if any(known) else True
        self._chunk_rows = max(1, CHUNK_CELLS // (self._width + 32))

        self._labels: list[str] = []
        self._pending: list[bytes] = []
        self._chunks: list[list[NDArray[np.uint8]]] = []
        self._remarks: set[str] = set()
        self._has_ones = self._has_plus = self._has_minus = False
        # Whether these are faults is known only at the end.
        self._if_mixed: InputError | None = None  # the first mark
        self._if_unmarked: InputError | None = None  # the first row with a label and nothing else
        self._gap: int | None = None  # the line of the first empty row
        self._above_gap = 0  # rows

    def add_plain(self, line: str) -> bool:
        """The fast path, for a label followed by bare signs. It never looks at a single cell."""
        start = line.find(self._delimiter)
        if not self._is_plain or start < 0 or '"' in line:
            return False
        body = line[start:].rstrip("\r\n").encode()
        codes = body[1::2]
        if len(codes) != self._width or body[::2] != self._separators or codes.translate(None, b"+-01"):
            return False
        self._append(line[:start], codes)
        return True

    def add(self, cells: list[str], line: int) -> None:
        if not any(text.strip() for text in cells):
            if self._gap is None:
                self._gap, self._above_gap = line, len(self._labels)
            return
        if self._columns and len(cells) <= self._columns[-1]:
            if cells[0].startswith("#"):
                return
            raise self._place.error(f"the row has {len(cells)} cells, but the header {self._columns[-1] + 1}", line)
        codes = self._codes([cells[column] for column in self._columns], line)
        if len(cells) > len(self._columns) + (self._label is not None):
            for column in sorted(set(range(len(cells))) - {self._label, *self._columns}):
                if cells[column].strip():
                    cause = f"the cell {quoted(cells[column])} is in column {column + 1}, which has no name"
                    raise self._place.error(cause, line)
        if codes and not self._if_unmarked and not any(cells[column].strip() for column in self._columns):
            self._if_unmarked = self._place.error("the row has a label but no cells; write 0 for undecided", line)
        self._append("" if self._label is None else "".join(cells[self._label : self._label + 1]), codes)

    def _codes(self, texts: list[str], line: int) -> bytes:
        codes = bytearray(map(code_of, texts))
        for position, choice in self._choices.items():
            codes[position], members = choice.read(texts[position])
            codes += members
        for position in _positions(codes, cell.UNREADABLE):
            self._accept_remark(texts[position], position, line)
            codes[position] = cell.UNDECIDED
        for position in _positions(codes, cell.MARK):
            if not self._telling[position]:
                codes[position] = cell.UNDECIDED
            elif not self._if_mixed:
                cause = "is ambiguous: other cells say selected in another way"
                self._if_mixed = self._cell_error(texts[position], position, cause, line)
        return bytes(codes)

    def _cell_error(self, text: str, position: int, cause: str, line: int) -> InputError:
        return self._place.error(f"the cell {quoted(text)} in column {quoted(self._names[position])} {cause}", line)

    def _accept_remark(self, text: str, position: int, line: int) -> None:
        """Free text is harmless in a column that is known not to be a feature."""
        name = self._names[position]
        if not self._spelling.lacks(name):
            members = f", nor one of {listed(self._choices[position].members)}" if position in self._choices else ""
            raise self._cell_error(text, position, f"is not +, -, 0 (undecided) or a word such as on{members}", line)
        if name not in self._remarks:
            self._remarks.add(name)
            self._place.warn(f"the text in column {quoted(name)}, which is not a feature, is ignored", line)

    def _append(self, label: str, codes: bytes) -> None:
        label = label.strip()[:_LONGEST_LABEL]
        self._labels.append("" if label == str(len(self._labels)) else label)
        self._pending.append(codes)
        if len(self._pending) == self._chunk_rows:
            self._pack()

    def _pack(self) -> None:
        codes = np.frombuffer(b"".join(self._pending), np.uint8).reshape(len(self._pending), self._width)
        self._pending.clear()
        plus, minus, ones = codes == cell.PLUS, codes == cell.MINUS, codes == cell.ONE
        self._has_ones |= bool(ones.any(axis=0)[self._telling].any())
        self._has_plus |= bool(plus.any(axis=0)[self._telling].any())
        self._has_minus |= bool(minus.any(axis=0)[self._telling].any())
        selected = plus | ones
        if self._if_mixed or self._choices:
            selected |= (codes == cell.MARK) | (codes == cell.CHOSEN)
            minus |= codes == cell.NOT_CHOSEN
        planes = (selected, selected | minus, codes == cell.ZERO, codes == cell.EMPTY)
        self._chunks.append([np.packbits(plane, axis=1, bitorder="little") for plane in planes])

    def sample(self) -> Sample:
        self._pack()
        selected, decided, zeros, empty = map(np.concatenate, zip(*self._chunks, strict=True))
        if self._if_mixed and (self._has_plus or self._has_ones):
            raise self._if_mixed
        if self._if_mixed and not self._has_minus and not zeros.any():  # Marks, and nothing else that says no.
            decided |= empty
            if self._label is None and self._gap and self._above_gap < len(self._labels):
                cause = "an empty row is skipped; for a product with no mark, add a column of labels"
                self._place.warn(cause, self._gap)
        elif self._if_unmarked:
            raise self._if_unmarked
        if (self._has_ones or self._if_mixed) and not (self._has_plus or self._has_minus):
            decided |= zeros
        elif self._has_ones and zeros.any():
            self._place.warn("the cells mix 1 with signs, so 0 is read as undecided, not as deselected")
        return self._without_unused_members(selected, decided)

    def _without_unused_members(self, selected: NDArray[np.uint8], decided: NDArray[np.uint8]) -> Sample:
        names, kept = list(self._names), [True] * len(self._names)
        for choice in self._choices.values():
            names += choice.members if choice.is_used else []
            kept += [choice.is_used] * len(choice.members)
        if not all(kept):
            tables = (np.unpackbits(bits, axis=1, count=self._width, bitorder="little") for bits in (selected, decided))
            selected, decided = (np.packbits(table[:, kept], axis=1, bitorder="little") for table in tables)
        return packed_sample(names, selected, decided, self._labels)


def _positions(codes: bytearray, code: int) -> Iterator[int]:
    position = -1
    while (position := codes.find(code, position + 1)) >= 0:
        yield position


def _choice_columns(names: list[str], formula: Formula | None) -> dict[int, ChoiceColumn]:
    alternatives = formula.alternatives if isinstance(formula, TreeFormula) else {}
    present, columns = set(names), {}
    for position, name in enumerate(names):
        if groups := [members for members in alternatives.get(name, ()) if present.isdisjoint(members)]:
            columns[position] = ChoiceColumn(groups)
    return columns
