"""Reading a table of configurations, as FeatureIDE and other tools write it or a tester keeps it."""

import csv
from collections.abc import Iterator
from itertools import chain, islice

import numpy as np
from numpy.typing import NDArray

from sammy_fide.formats import limits
from sammy_fide.formats.place import Place, listed, quoted
from sammy_fide.formats.samples import table_cells as cell
from sammy_fide.formats.samples.rows import CHUNK_CELLS, Spelling, packed_sample, with_columns
from sammy_fide.formats.samples.table_cells import ChoiceColumn, code_of
from sammy_fide.formats.samples.table_header import Header, feature_names, find_header, label_column
from sammy_fide.formats.source import Input
from sammy_fide.formats.spreadsheet import unguarded
from sammy_fide.model.encoding.encode import TreeFormula
from sammy_fide.model.errors import InputError
from sammy_fide.model.formula import Formula
from sammy_fide.model.sample import Sample

_HEAD_LINES = 200


def read_csv(file: Input, formula: Formula | None) -> Sample:
    return read_table(file.lines(), file, formula).sample()


def read_table(lines: Iterator[str], place: Place, formula: Formula | None, is_plan: bool = False) -> "Table":
    """A table that `is_plan` will be written again, so it notes the lines of each row, and does not warn of remarks."""
    head, size = [], 0
    for line in islice(lines, _HEAD_LINES):
        head.append(line)
        if (size := size + len(line)) > limits.LINE_CHARACTERS:
            break
    spelling = Spelling.of_model(formula)
    header = find_header(head, place, spelling)
    table = Table(header, place, spelling, formula, is_plan)
    number = header.line
    rest = chain(head[number:], lines)
    for line in rest:
        first, number, size = number, number + 1, len(table.labels)
        if not table.add_plain(line) and (not line.isspace() or header.delimiter in line):
            reader = csv.reader(chain([line], rest), delimiter=header.delimiter, skipinitialspace=True)
            try:
                table.add(next(reader), number)
            except csv.Error as fault:
                raise place.error(f"malformed CSV: {fault}", number) from None
            number += reader.line_num - 1
        if is_plan and len(table.labels) > size:
            table.spans.append(slice(first, number))
    return table


class Table:
    """A row is a code for each column, and then one for each member of each choice column.

    `label` is the number of the column that names the rows. `columns` are the numbers of the others that have a title,
    and `names` their names. `choices` goes by position in `names`. `remarks` names the columns that hold free text.
    """

    def __init__(self, header: Header, place: Place, spelling: Spelling, formula: Formula | None, quiet: bool) -> None:
        self.header, self._place, self._delimiter, self._spelling = header, place, header.delimiter, spelling
        self._is_quiet = quiet
        self.spans: list[slice] = []  # the lines of each row, counted from 0
        label = self.label = label_column(header, spelling, place)
        self.columns = [column for column, text in enumerate(header.cells) if text and column != label]
        self.names = feature_names(header, self.columns, spelling, place)
        self.choices = _choice_columns(self.names, formula)
        self._width = len(self.names) + sum(len(choice.members) for choice in self.choices.values())
        self._is_plain = label == 0 and self.columns == list(range(1, self._width + 1)) and bool(self.names)
        self._separators = header.delimiter.encode() * self._width
        # How the table says yes and no is told by the features' columns, not by one for remarks or test results.
        known = [not spelling.lacks(name) for name in self.names]
        self._telling = np.ones(self._width, np.bool_)
        self._telling[: len(known)] = known if any(known) else True
        self._chunk_rows = max(1, CHUNK_CELLS // (self._width + 32))

        self.labels: list[str] = []
        self._pending: list[bytes] = []
        self._chunks: list[list[NDArray[np.uint8]]] = []
        self.remarks: set[str] = set()
        self._fate_columns: set[str] = set()  # which an update has written, and which are no part of the sample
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
                self._gap, self._above_gap = line, len(self.labels)
            return
        if self.columns and len(cells) <= self.columns[-1]:
            if cells[0].startswith("#"):
                return
            raise self._place.error(f"the row has {len(cells)} cells, but the header {self.columns[-1] + 1}", line)
        codes = self._codes([cells[column] for column in self.columns], line)
        if len(cells) > len(self.columns) + (self.label is not None):
            for column in sorted(set(range(len(cells))) - {self.label, *self.columns}):
                if cells[column].strip():
                    cause = f"the cell {quoted(cells[column])} is in column {column + 1}, which has no name"
                    raise self._place.error(cause, line)
        if codes and not self._if_unmarked and not any(cells[column].strip() for column in self.columns):
            self._if_unmarked = self._place.error("the row has a label but no cells; write 0 for undecided", line)
        self._append("" if self.label is None else "".join(cells[self.label : self.label + 1]), codes)

    def _codes(self, texts: list[str], line: int) -> bytes:
        codes = bytearray(map(code_of, texts))
        for position, choice in self.choices.items():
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
        return self._place.error(f"the cell {quoted(text)} in column {quoted(self.names[position])} {cause}", line)

    def _accept_remark(self, text: str, position: int, line: int) -> None:
        """Free text is harmless in a column that is known not to be a feature."""
        name = self.names[position]
        if text in cell.FATES and name.startswith(cell.CHANGE) and name not in self._spelling:
            self._fate_columns.add(name)
            return
        if not self._spelling.lacks(name):
            members = f", nor one of {listed(self.choices[position].members)}" if position in self.choices else ""
            raise self._cell_error(text, position, f"is not +, -, 0 (undecided) or a word such as on{members}", line)
        if name not in self.remarks:
            self.remarks.add(name)
            if not self._is_quiet:
                self._place.warn(f"the text in column {quoted(name)}, which is not a feature, is ignored", line)

    def _append(self, label: str, codes: bytes) -> None:
        label = unguarded(label.strip(), self._delimiter)
        self.labels.append("" if label == str(len(self.labels)) else label)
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
        if self._if_mixed or self.choices:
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
            if self.label is None and self._gap and self._above_gap < len(self.labels):
                cause = "an empty row is skipped; for a product with no mark, add a column of labels"
                self._place.warn(cause, self._gap)
        elif self._if_unmarked:
            raise self._if_unmarked
        if (self._has_ones or self._if_mixed) and not (self._has_plus or self._has_minus):
            decided |= zeros
        elif self._has_ones and zeros.any():
            self._place.warn("the cells mix 1 with signs, so 0 is read as undecided, not as deselected")
        return self._without_unused_columns(selected, decided)

    def _without_unused_columns(self, selected: NDArray[np.uint8], decided: NDArray[np.uint8]) -> Sample:
        names, kept = list(self.names), [name not in self._fate_columns for name in self.names]
        for choice in self.choices.values():
            names += choice.members
            kept += [choice.is_used] * len(choice.members)
        sample = packed_sample(names, selected, decided, self.labels)
        return sample if all(kept) else with_columns(sample, np.flatnonzero(kept).tolist())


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
