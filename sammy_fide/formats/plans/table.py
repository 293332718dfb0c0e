"""A plan that is a table. It is written again with its own separator, spellings, columns and other lines."""

import csv
import io
import re
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from itertools import count

import numpy as np

from sammy_fide.formats.place import Place, quoted, without_warnings
from sammy_fide.formats.samples import table_cells as cell
from sammy_fide.formats.samples.csv_reader import read_table
from sammy_fide.formats.samples.csv_writer import LABEL
from sammy_fide.formats.samples.rows import with_columns
from sammy_fide.formats.spreadsheet import guarded
from sammy_fide.model.errors import InputError
from sammy_fide.model.formula import Formula
from sammy_fide.model.result import Update
from sammy_fide.model.sample import Sample

_FATES = {"", *cell.FATES}
_OPPOSITES = {"yes": "no", "y": "n", "true": "false", "on": "off", "enabled": "disabled", "ja": "nein", "1": "0"}
_TELLING_ROWS = 200  # show how the table spells its cells

Record = list[str]


def as_lines(records: Iterable[Record], delimiter: str, ending: str) -> list[str]:
    """One text for each record. The writer quotes only the line breaks that it ends lines with, so it gets both."""
    lines = []
    for record in records:
        csv.writer(text := io.StringIO(), delimiter=delimiter, lineterminator="\r\n").writerow(record)
        lines.append(text.getvalue().removesuffix("\r\n") + ending)
    return lines


class PlanTable:
    """`sample` and `formula` have the features under the table's names, which `renames` maps to the model's."""

    def __init__(
        self, lines: list[str], encoding: str, place: Place, formula: Formula, renames: Mapping[str, str]
    ) -> None:
        self._lines, self.encoding, self._place, self._renames = lines, encoding, place, renames
        self._table = table = read_table(iter(lines), place, formula, is_plan=True)
        self.sample, self.delimiter = table.sample(), table.header.delimiter
        self.ending = "\r\n" if lines[0].endswith("\r\n") else "\n"
        readers = (csv.reader(lines[span], delimiter=self.delimiter, skipinitialspace=True) for span in table.spans)
        padding = [""] * len(table.header.cells)
        self._records = [(next(reader) + padding)[: len(padding)] for reader in readers]
        columns = zip(table.columns, table.names, strict=True)
        # For each column of a feature: the table's name for it, and the model's.
        self._features = {own: (name, renames.get(name, name)) for own, name in columns if name in formula.features}
        self._texts = Counter(row[own].strip() for row in self._records[:_TELLING_ROWS] for own in self._features)
        self._refuse_repeated_labels()

    def _refuse_repeated_labels(self) -> None:
        lines: dict[str, int] = {}
        for label, span in zip(self.sample.labels, self._table.spans, strict=True):
            if lines.setdefault(label, line := span.start + 1) != line:
                raise self._place.error(f"the label {quoted(label)} is already used on line {lines[label]}", line)

    def former_features(self) -> list[str]:
        """The columns that the model lacks, and that are filled in like its features' columns and unlike notes.

        An update leaves such a column empty in its new rows. From then on it counts as a note.
        """
        spellings, found = {*self._texts, "+", "-"}, []
        for column, name in zip(self._table.columns, self._table.names, strict=True):
            if column not in self._features and name not in self._table.remarks:
                texts = {record[column].strip() for record in self._records}
                found += [name] * (texts <= spellings and any(texts))
        return found

    def retired(self, labels: Iterable[str]) -> tuple[Record, list[Record]]:
        """The header and the records of these rows as they were, with the word for their fate."""
        rows = {label: row for row, label in enumerate(self.sample.labels)}
        frame = _Frame(self._titles(), self._table.label, self._records, self._features, [], self.delimiter)
        return frame.header, [frame.record(self._records[rows[label]], label, [], "retired") for label in labels]

    def updated(self, update: Update, formula: Formula) -> str:
        """The table with the update's rows.

        Its own spellings cannot say everything: a column that names the chosen member has no word for two of them. So
        the text is read back, and if it differs from the update, each feature gets a column of signs.
        """
        text = self._text(update, formula, plain=False)
        if any(choice.is_used for choice in self._table.choices.values()) or self._spellings() != ("-", "+"):
            with suppress(InputError), without_warnings():
                back = read_table(io.StringIO(text, newline=""), self._place, formula).sample()
                wanted = [name for name in formula.features if name not in formula._structural]
                if set(wanted) <= set(back.features) and _only(back, wanted) == _only(update.sample, wanted):
                    return text
            return self._text(update, formula, plain=True)
        return text

    def _titles(self) -> Record:
        titles = list(self._table.header.cells)
        for column, (old, name) in self._features.items():
            if name != old:
                titles[column] = guarded(name, self.delimiter)
        return titles

    def _spellings(self) -> tuple[str, str]:
        """How the table says deselected, and selected."""

        def commonest(*codes: int) -> str | None:
            return next((text for text, _ in self._texts.most_common() if cell.code_of(text) in codes), None)

        on, off = commonest(cell.PLUS, cell.ONE, cell.MARK), commonest(cell.MINUS)
        if on is None:
            on = next((yes for yes, no in _OPPOSITES.items() if no == (off or "").lower()), "+")
        if off is None and cell.code_of(on) != cell.PLUS:
            off = commonest(cell.ZERO) or ("" if cell.code_of(on) == cell.MARK else None)
        return _OPPOSITES.get(on.lower(), "-") if off is None else off, on

    def _text(self, update: Update, formula: Formula, *, plain: bool) -> str:
        table, sample, spellings = self._table, update.sample, ("-", "+") if plain else self._spellings()
        place = {name: column for column, name in enumerate(sample.features)}
        groups = {  # by the column that names the chosen member
            table.columns[at]: [self._renames.get(member, member) for member in choice.members]
            for at, choice in table.choices.items()
            if choice.is_used and not plain
        }
        present = {name for _, name in self._features.values()}.union(*groups.values()) | formula._structural
        added = [name for name in sample.features if name not in present]
        frame = _Frame(self._titles(), table.label, self._records, self._features, added, self.delimiter)
        columns, added_places = np.array(list(self._features), np.intp), [place[name] for name in added]
        old_place = {name: column for column, name in enumerate(self.sample.features)}
        old_places = [old_place[old] for old, _ in self._features.values()]
        new_places = [place[name] for _, name in self._features.values()]
        rows = {label: row for row, label in enumerate(self.sample.labels)}

        records: dict[str, Record] = {}
        for number, (label, fate) in enumerate(zip(sample.labels, update._fates(), strict=True)):
            selected, row = sample.selected(number, number + 1)[0], rows.get(label)
            cells = [""] * len(table.header.cells) if row is None else self._records[row].copy()
            values, is_stale = selected[new_places], np.ones(len(columns), np.bool_)
            if row is not None and not plain:
                is_stale = self.sample[row : row + 1]._chunk(0)[0, old_places] != values
            for column, is_on in zip(columns[is_stale].tolist(), values[is_stale].tolist(), strict=True):
                cells[column] = spellings[is_on]
            for column, members in groups.items():
                if chosen := [member for member in members if selected[place[member]]]:
                    is_same = cells[column].strip().casefold() == chosen[0].casefold()
                    cells[column] = cells[column] if is_same else guarded(chosen[0], self.delimiter)
                elif row is None or fate == "changed":
                    cells[column] = spellings[1] if selected[place[self._features[column][1]]] else "none"
            records[label] = frame.record(cells, label, [spellings[on] for on in selected[added_places].tolist()], fate)
        return self._with_other_lines(frame.header, records)

    def _with_other_lines(self, header: Record, records: dict[str, Record]) -> str:
        """The records in the places of the old ones, between the titles and comments, and the new ones after them."""
        lines, table = list(self._lines), self._table
        texts = dict(zip(records, as_lines(records.values(), self.delimiter, self.ending), strict=True))
        breaks = len(re.findall(r"\r\n?|\n", " ".join(table.header.cells)))
        spans = [slice(table.header.line - 1 - breaks, table.header.line), *table.spans]
        own = as_lines([header], self.delimiter, self.ending) + [texts.pop(label, "") for label in self.sample.labels]
        own[-1] += "".join(texts.values())
        for span, text in zip(spans, own, strict=True):
            lines[span] = [text] + [""] * (span.stop - span.start - 1)
        return "".join(lines)


class _Frame:
    """Puts the label, the cells of added features and the word for the row's fate into a record."""

    def __init__(
        self,
        titles: Record,
        label: int | None,
        records: list[Record],
        features: Collection[int],
        added: Sequence[str],
        delimiter: str,
    ) -> None:
        self._label, self._delimiter, self._after_features = label, delimiter, max(features, default=label or 0) + 1
        others = set(range(len(titles))).difference(features, [label])
        free = {titles[at].strip(): at for at in others if all(own[at].strip() in _FATES for own in records)}
        taken = {*map(str.strip, titles), *added}
        names = (cell.CHANGE if number == 1 else f"{cell.CHANGE} {number}" for number in count(1))
        title = next(name for name in names if name in free or name not in taken)
        self._fate = free.get(title)
        self.header = self.record(titles, LABEL, [guarded(name, delimiter) for name in added], title)

    def record(self, cells: Record, label: str, added: Record, fate: str) -> Record:
        cells = cells.copy()
        if self._fate is None:
            cells.append(fate)
        else:
            cells[self._fate] = fate
        if self._label is not None and not cells[self._label].strip():
            cells[self._label] = guarded(label, self._delimiter)
        cells[self._after_features : self._after_features] = added
        return cells if self._label is not None else [label, *cells]


def _only(sample: Sample, names: Sequence[str]) -> Sample:
    place = {name: column for column, name in enumerate(sample.features)}
    return with_columns(sample, [place[name] for name in names])
