"""Samples without names, as SAT-based tools write them: a line of signed literals, or of 0 and 1, for each row."""

import re

import numpy as np

from sammy_fide.formats.place import quoted
from sammy_fide.formats.samples.rows import BitRows, packed_sample
from sammy_fide.formats.source import Input
from sammy_fide.model.formula import Formula
from sammy_fide.model.sample import Sample

_ROW = re.compile(r"\s*+(?:v\s++)?(?>(?:-?[0-9]{1,9}(?:[ \t,;]++|\s*+\Z))+)\s*+")
_INDEX = re.compile(r"\s*+[0-9]++[ \t]*+[,;](?=[^,;]*+\Z)")  # the only comma of its row
_COMMENT = re.compile(r"\s*+(?:#|c\s|\Z)")


def are_numbers(file: Input, formula: Formula | None) -> bool:
    """Whether the first line is a row, not a header. Features may well be named by their numbers."""
    lines = [line for line in file.beginning.split("\n") if not _COMMENT.match(line)][:2]
    if not lines or not _ROW.fullmatch(lines[0].rstrip("-")):
        return False
    words = re.split("[,;]", lines[0].strip())
    return not (formula and len(words) > 1 and all(word in formula.features for word in words) and words[0] != words[1])


def read_numbers(file: Input, formula: Formula | None) -> Sample:
    if formula is None:
        raise file.error("this sample numbers its variables instead of naming them, so it needs its model")
    literals = np.array(list(formula.features.values()), np.int64)
    variables = np.abs(literals)
    widths = {formula.num_variables, int(variables.max(initial=0))}
    selected, decided = BitRows(), BitRows()
    as_bits = is_indexed = None
    for number, line in enumerate(file.lines(), 1):
        if _COMMENT.match(line):
            continue
        if not _ROW.fullmatch(line):
            raise file.error(f"expected a row of numbers, not {quoted(line.strip())}", number)
        row = np.array(re.findall("-?[0-9]+", line), np.int64)
        if is_indexed is None:  # Baital and ddnnife number their rows: `1, 1 -2`. Two numbers alone may be two cells.
            is_indexed = _INDEX.match(line) is not None and (len(row) > 2 or widths == {1})
        if is_indexed:
            if not _INDEX.match(line) or len(row) < 2:
                raise file.error("expected an index, a comma and a row of numbers, as in the first row", number)
            row = row[1:]
        are_bits = bool(((row == 0) | (row == 1)).all())
        if as_bits is None:
            as_bits = are_bits and (len(row) > 2 or len(row) in widths)
        values = np.zeros(formula.num_variables + 1, np.int8)
        if as_bits:
            if not are_bits or len(row) not in widths:
                raise file.error(f"expected a 0 or 1 for each of the {min(widths):,} variables", number)
            values[1 : len(row) + 1] = 2 * row - 1
        else:
            row = row[:-1] if row[-1] == 0 else row
            if ((row == 0) | (np.abs(row) > formula.num_variables)).any():
                raise file.error(f"expected literals of the model's {formula.num_variables:,} variables", number)
            values[np.abs(row)] = np.sign(row)
            if (values[np.abs(row)] != np.sign(row)).any():
                raise file.error("the row holds a literal and its opposite", number)
        cells = values[variables] * np.sign(literals)
        selected.append(cells > 0)
        decided.append(cells != 0)
    return packed_sample(list(formula.features), selected.packed(len(literals)), decided.packed(len(literals)))
