"""Samples that list the selected features of each configuration on a line, as FeatJAR's `.list` files do."""

import csv
from contextlib import suppress
from itertools import chain

from sammy_fide.formats.files import plain_suffix
from sammy_fide.formats.samples.configurations import left_out_of_config
from sammy_fide.formats.samples.implied import Implications
from sammy_fide.formats.samples.rows import NamedRows, Spelling
from sammy_fide.formats.samples.table_cells import UNREADABLE, code_of
from sammy_fide.formats.source import Input
from sammy_fide.model.encoding.encode import TreeFormula
from sammy_fide.model.formula import Formula
from sammy_fide.model.sample import Sample

_DELIMITERS = ",;\t"
_HEAD_LINES = 20


def are_selections(file: Input, formula: Formula | None) -> bool:
    """Whether the first lines hold names, mostly the model's, and nothing that a table's cell would say."""
    spelling = Spelling.of_model(formula)
    rows = _head(file, _delimiter(file, spelling), spelling)
    names = list(chain.from_iterable(rows))
    strangers = [name for name in names if name not in spelling]
    if not names or any(len(set(row)) < len(row) for row in rows) or any(map(_is_cell, strangers)):
        return False
    if plain_suffix(file.file or "") == ".list":
        return len(strangers) < len(names) or not file.beginning.lstrip().startswith(("<", "{", "[", "#", "CONFIG_"))
    is_mostly_known = 2 * len(strangers) < len(names) and any(name in spelling for name in chain(*rows[1:]))
    return is_mostly_known and not _could_be_a_table(rows, formula)


def _is_cell(text: str) -> bool:
    return code_of(text) != UNREADABLE or not text.strip("-0123456789 ")


def _could_be_a_table(rows: list[list[str]], formula: Formula | None) -> bool:
    """A table's cells may be names too: a feature may be called `on`, and a column may choose among an alternative.

    A list names the parent of an alternative on the line of the member, and a table names it on an earlier one.
    """
    alternatives = formula.alternatives if isinstance(formula, TreeFormula) else {}
    for number, header in enumerate(rows):
        for parent in alternatives.keys() & header:
            members = set(chain(*alternatives[parent]))
            below = (row for row in rows[number + 1 :] if parent not in row)
            if members.isdisjoint(header) and not all(map(members.isdisjoint, below)):
                return True
    return all(map(_is_cell, chain(*rows[1:])))


def _delimiter(file: Input, spelling: Spelling) -> str:
    def evidence(delimiter: str) -> tuple[int, int]:
        names = list(chain.from_iterable(_head(file, delimiter, spelling)))
        return sum(name in spelling for name in names), len(names)

    return max(_DELIMITERS, key=evidence)


def _head(file: Input, delimiter: str, spelling: Spelling) -> list[list[str]]:
    lines = [line for line in file.beginning.split("\n") if line.strip()][:_HEAD_LINES]
    return [[spelling.in_any_case(cell) for cell in _cells(line, delimiter, spelling)] for line in lines]


def _cells(line: str, delimiter: str, spelling: Spelling) -> list[str]:
    """FeatJAR writes no quotes, but a spreadsheet may have added some."""
    cells = line.split(delimiter)
    if '"' in line and not all(cell in spelling for cell in cells):
        with suppress(csv.Error):
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    return [spelling(cell) if cell in spelling else cell.strip() for cell in cells if cell.strip()]


def read_selections(file: Input, formula: Formula | None) -> Sample:
    """A feature that a line does not name is deselected. If no line names an abstract one, those are undecided."""
    spelling = Spelling.of_model(formula)
    delimiter, table = _delimiter(file, spelling), NamedRows(formula.features if formula else ())
    abstract, names_abstract = left_out_of_config(formula), False
    allows_none = formula is not None and _allows_no_feature(formula._whole or formula)
    remarks: dict[str, int] = {}  # each with the first line that it is about
    for number, line in enumerate(file.lines(), 1):
        written = _cells(line.rstrip("\r\n"), delimiter, spelling)
        names = [spelling.in_any_case(name) for name in written]
        if names != written:
            remarks.setdefault("names in another letter case are taken for the model's", number)
        if names and all(map(spelling.lacks, names)):
            remarks.setdefault("a line that names no feature of the model is skipped", number)
        elif names or allows_none:
            if not names:
                remarks.setdefault("an empty line counts as the configuration with no feature selected", number)
            table.add(names, None)
            names_abstract = names_abstract or not abstract.isdisjoint(names)
    if not table:
        raise file.error("no line names a feature of the model")
    for remark, number in remarks.items():
        file.warn(remark, number)
    return table.sample(undecided=() if names_abstract else abstract)


def _allows_no_feature(formula: Formula) -> bool:
    return Implications(formula).allows([-literal for literal in formula.features.values()])
