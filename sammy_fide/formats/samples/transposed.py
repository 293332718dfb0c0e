"""Tables with a row for each feature and a column for each product, as SPLCATool writes them."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice, pairwise

from sammy_fide.formats import limits
from sammy_fide.formats.place import Place, quoted
from sammy_fide.formats.samples.csv_reader import Table
from sammy_fide.formats.samples.csv_writer import LABEL
from sammy_fide.formats.samples.rows import Spelling
from sammy_fide.formats.samples.table_cells import UNREADABLE, code_of
from sammy_fide.formats.samples.table_header import DELIMITERS, Header, is_label, records
from sammy_fide.formats.source import Input
from sammy_fide.model.errors import InputError
from sammy_fide.model.formula import Formula
from sammy_fide.model.sample import Sample

_CORNER = re.compile(r"\s*features?\s*[\\/]\s*(?:product|configuration)s?\s*", re.IGNORECASE)
_RECORDS_TO_HEADER = 20


def is_transposed(file: Input, formula: Formula | None) -> bool:
    return _layout(file, Spelling.of_model(formula)) is not None


def _layout(file: Input, spelling: Spelling) -> tuple[str, int] | None:
    """The delimiter, and how many records stand above the header.

    SPLCATool's corner cell tells the header. So does a record that names no feature, above a feature and its cells.
    """
    for delimiter in DELIMITERS:
        head = [cells for cells, _ in islice(records(file.beginning.split("\n"), delimiter), _RECORDS_TO_HEADER)]
        for above, (cells, below) in enumerate(pairwise([*head, [""]])):
            if len(cells) > 1 and _CORNER.fullmatch(cells[0]):
                return delimiter, above
            if any(is_label(cell) or (spelling.in_any_case(cell) in spelling and not cell.isdigit()) for cell in cells):
                break
            is_feature = spelling.in_any_case(below[0]) in spelling and not below[0].strip().isdigit()
            if is_feature and any(cells[1:]) and len(below) > 1 and UNREADABLE not in map(code_of, below[1:]):
                return delimiter, above
    return None


def read_transposed(file: Input, formula: Formula | None) -> Sample:
    spelling = Spelling.of_model(formula)
    layout = _layout(file, spelling)
    assert layout is not None
    delimiter, above = layout
    (labels, header_line), *rows = islice(_records(file, delimiter), above, None)
    while len(labels) > 1 and not labels[-1].strip():  # SPLCATool ends each line with the delimiter.
        labels.pop()
    if not rows:
        raise file.error("the table has a header, but no rows", header_line)
    if len(labels) - 1 > limits.SAMPLE_LINES:
        raise file.error(limits.too_many_rows(), header_line)
    lines: dict[str, int] = {}
    for cells, line in rows:
        if len(cells) < len(labels) or any(cell.strip() for cell in cells[len(labels) :]):
            raise file.error(f"the row does not have one cell for each of the {len(labels) - 1} products", line)
        if not cells[0].strip():
            raise file.error("the row has cells, but names no feature", line)
        if lines.setdefault(cells[0], line) != line:
            raise file.error(f"{quoted(cells[0])} has a row already, on line {lines[cells[0]]}", line)
    table = _Turned(Header(delimiter, [LABEL, *lines], header_line, ["label"]), file, formula, list(lines.values()))
    for column in range(1, len(labels)):
        table.add([labels[column].strip() or str(column - 1), *(cells[column] for cells, _ in rows)], header_line)
    return table.sample()


def _records(file: Input, delimiter: str) -> Iterator[tuple[list[str], int]]:
    reader = csv.reader(io.StringIO(file.source().text), delimiter=delimiter)
    try:
        yield from ((cells, reader.line_num) for cells in reader if any(cell.strip() for cell in cells))
    except csv.Error as fault:
        raise file.error(f"malformed CSV: {fault}", reader.line_num) from None


class _Turned(Table):
    """It takes the file's columns as its rows, and finds a faulty cell on the line of the cell's feature."""

    def __init__(self, header: Header, place: Place, formula: Formula | None, lines: list[int]) -> None:
        super().__init__(header, place, Spelling.of_model(formula), formula, quiet=False)
        self._lines = lines

    def _cell_error(self, text: str, position: int, cause: str, line: int) -> InputError:
        where = f"in the row of {quoted(self.names[position])}"
        return self._place.error(f"the cell {quoted(text)} {where} {cause}", self._lines[position])
