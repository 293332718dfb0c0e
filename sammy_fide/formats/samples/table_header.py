"""Finding a table's header among its first lines, and telling what each column is."""

import csv
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from sammy_fide.formats.place import Place, listed, quoted
from sammy_fide.formats.samples.csv_writer import LABEL
from sammy_fide.formats.samples.rows import Spelling
from sammy_fide.formats.samples.table_cells import EMPTY, MARK, MINUS, ONE, PLUS, UNREADABLE, ZERO, code_of
from sammy_fide.formats.spreadsheet import unguarded

_LABELS = ("", "#", "build", "config", "id", "index", "label", "name", "no", "nr", "product", "row", "test", "variant")
DELIMITERS = ";,\t|"
_MOST_TITLES = 20  # records above a header that only the model's names give away


@dataclass(frozen=True)
class Header:
    delimiter: str
    cells: list[str]
    line: int  # on which it ends
    first_row: list[str]


def find_header(head: list[str], place: Place, spelling: Spelling) -> Header:
    """The first record with a `Configuration` column, or else the last record before the cells begin.

    A record with more of the model's names is preferred to the latter: the cells may be words that look like a header.
    """
    before_cells: list[Header] = []
    others: list[Header] = []
    alone = None  # the line of a header with nothing below it
    for delimiter in DELIMITERS:
        remaining = records(head, delimiter)
        seen: list[tuple[list[str], int]] = []
        for cells, line in remaining:
            filled = [cell for cell in cells if cell.strip()]
            if len(filled) > 1 and any(map(is_label, filled)):
                return Header(delimiter, cells, line, next(remaining, ([], 0))[0])
            seen.append((cells, line))
            if len(seen) > 1 and 2 * _count_readable(filled) >= len(filled):
                before_cells.append(Header(delimiter, *seen[-2], cells))
                break
        else:
            if seen and all(map(is_label, seen[-1][0])):
                before_cells.append(Header(delimiter, *seen[-1], []))
            elif seen and seen[0][0] == [LABEL] and not any(sign in line for line in head for sign in DELIMITERS):
                before_cells.append(Header(delimiter, *seen[0], seen[1][0]))  # labels, and no feature
        if len(seen) == 1 and any(cell in spelling for cell in seen[0][0]):
            alone = seen[0][1]
        others += [Header(delimiter, *record, below) for record, (below, _) in pairwise(seen[:_MOST_TITLES])]

    def known_names(header: Header) -> int:
        return len({name for name in map(spelling.in_any_case, header.cells) if name in spelling})

    found = max(before_cells, key=lambda header: len(header.first_row), default=None)
    named = max(others, key=known_names, default=None)
    if named and known_names(named) > (known_names(found) if found else 0):
        return named
    # With a few readable cells below it, a header is likely enough that the first other cell is the better message.
    likely = (h for h in others if len(h.cells) == len(h.first_row) > 1 and _count_readable(h.first_row))
    if found := found or next(likely, None):
        return found
    if alone:
        raise place.error("the table has a header, but no rows", alone)
    cause = f'this is not a sample: no header such as "{LABEL};A;B" stands above rows such as "0;+;-"'
    raise place.unknown_format(cause, 1)


def records(head: list[str], delimiter: str) -> Iterator[tuple[list[str], int]]:
    """The records that are not blank, each with its last line."""
    reader = csv.reader(head, delimiter=delimiter)
    try:
        yield from ((cells, reader.line_num) for cells in reader if any(cell.strip() for cell in cells))
    except csv.Error:
        return


def _count_readable(cells: list[str]) -> int:
    return sum(code_of(cell) not in (UNREADABLE, EMPTY) for cell in cells)


def is_label(cell: str) -> bool:
    return cell.strip().lower() == LABEL.lower()


def label_column(header: Header, spelling: Spelling, place: Place) -> int | None:
    """The column that names the rows. A feature may be called `Configuration` too, but its cells are signs."""
    cells = header.cells
    first_row = [*map(code_of, header.first_row), *[EMPTY] * len(cells)]
    named = [column for column, cell in enumerate(cells) if is_label(cell)]
    if len(named) == 1 and cells[named[0]] in spelling and first_row[named[0]] != UNREADABLE:
        numbered = first_row[named[0]] in (ZERO, ONE) and (PLUS in first_row or MINUS in first_row)
        named = named if numbered else []
    for column in named:
        if first_row[column] not in (PLUS, MINUS) or spelling.lacks(cells[column]):
            return column
    if cells[0] in spelling or first_row[0] in (PLUS, MINUS, MARK):
        return None
    if cells[0].strip().lower() in _LABELS:
        return 0
    if first_row[0] != UNREADABLE or spelling.in_any_case(cells[0]) in spelling:
        return None
    if not spelling.lacks(cells[0]):
        place.warn(f"without a model, the column {quoted(cells[0])} is taken for the names of the rows", header.line)
    return 0


def feature_names(header: Header, columns: list[int], spelling: Spelling, place: Place) -> list[str]:
    """The model's name for each of these columns. One in another letter case counts if nothing else could be meant."""
    written = [_written_name(header.cells[column], header.delimiter, spelling) for column in columns]
    for name, count in Counter(written).items():
        if count > 1:
            raise place.error(f"{count} columns are named {quoted(name)}", header.line)
    matched = [spelling.in_any_case(name) for name in written]
    claims = Counter(matched)
    names = [match if claims[match] == 1 else name for name, match in zip(written, matched, strict=True)]
    if recased := [name for name, was in zip(names, written, strict=True) if name != was]:
        place.warn(f"columns in another letter case are taken for the features {listed(recased)}", header.line)
    return names


def _written_name(cell: str, delimiter: str, spelling: Spelling) -> str:
    for name in (unguarded(cell, ";"), unguarded(cell, delimiter)):
        if name != cell and (cell not in spelling or name in spelling):
            return spelling(name)
    if delimiter != ";" and cell not in spelling:
        cell = cell.strip() or cell
    return spelling(cell)
