"""Reading a plan under today's names, with all that is needed to write it again."""

import io
import os
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import numpy as np

from sammy_fide.formats import limits, table
from sammy_fide.formats.place import Place, quoted, without_warnings
from sammy_fide.formats.plans.folder import PlanFolder
from sammy_fide.formats.plans.labels import fresh_labels
from sammy_fide.formats.plans.table import PlanTable
from sammy_fide.formats.samples.configurations import LIST_SUFFIXES
from sammy_fide.formats.samples.csv_writer import write_csv
from sammy_fide.formats.samples.reading import parse_sample, read_sample
from sammy_fide.formats.samples.rows import decided_somewhere
from sammy_fide.formats.source import Input, opened
from sammy_fide.model.formula import Formula
from sammy_fide.model.narrowing import unknown_name
from sammy_fide.model.renaming import changed_prefix, under_old_names
from sammy_fide.model.sample import Sample

Layout = PlanTable | PlanFolder | None
Reader = Callable[[Formula, Mapping[str, str]], tuple[Sample, Layout]]
"""Takes the formula under the plan's names, and the renames."""


@dataclass
class Plan:
    """`sample` has the model's names. `known` are the features that the plan says something of, in its order.

    `removed` are those of them that the model lacks. `used` has the labels of the rows that have retired earlier.
    """

    sample: Sample
    layout: Layout
    known: list[str]
    removed: list[str]
    used: list[str] = field(default_factory=list)

    def new_labels(self) -> Iterator[str]:
        suffix = self.layout.suffix if isinstance(self.layout, PlanFolder) else ""
        return fresh_labels(self.sample.labels, self.used, suffix)

    def as_table(self, formula: Formula) -> PlanTable:
        """The plan's own table, or one as Sammy writes it."""
        if isinstance(self.layout, PlanTable):
            return self.layout
        write_csv(self.sample, stream := io.BytesIO())
        return PlanTable(list(io.StringIO(stream.getvalue().decode(), newline="")), "utf-8", Place(None), formula, {})


def read_plan(given: Path | Callable[[Formula], Sample], formula: Formula, renames: Mapping[str, str]) -> Plan:
    """The plan in a file or a folder, or in what the function gives for a model. `renames` maps old names to new."""
    place, read = Place(os.fspath(given) if isinstance(given, Path) else None), _reader(given, formula)
    earlier = under_old_names(formula, renames)
    sample, layout = read(earlier, renames)
    if sample.features and earlier.features and earlier.features.keys().isdisjoint(sample.features):
        if (change := changed_prefix(sample.features, formula.features)) is None:
            raise place.error("the plan names none of the model's features")
        place.warn(f"the plan's names have the prefix '{change[0]}', which is taken for the model's '{change[1]}'")
        prefixed = {old: new for old, new in zip(sample.features, change[2], strict=True) if new in formula.features}
        renames = prefixed | dict(renames)
        with without_warnings():
            sample, layout = read(under_old_names(formula, renames), renames)
    return _plan(sample, layout, place, formula, renames)


def _plan(sample: Sample, layout: Layout, place: Place, formula: Formula, renames: Mapping[str, str]) -> Plan:
    """The plan, from the rows under their old names."""
    if len(set(sample.labels)) < len(sample):
        raise place.error(f"the label {quoted(Counter(sample.labels).most_common(1)[0][0])} is used twice")
    named = _named(sample, layout)
    for old, new in renames.items():
        if new in named and new not in renames:
            advice = "" if old in named else "; if an earlier update has renamed it, leave this rename out"
            raise place.error(f"cannot rename {quoted(old)}: the plan has a feature {quoted(new)} already{advice}")
        if old not in named:
            cause = f"cannot rename {quoted(old)}: the plan has no such feature"
            raise place.error(unknown_name(cause, old, named).cause)
    if isinstance(layout, PlanTable):
        removed = layout.former_features()
    else:
        removed = [name for name in named if name not in formula.features and name not in renames]
    names = [name for name in named if name in renames or name in formula.features or name in removed]
    known = [renames.get(name, name) for name in names]
    columns = [renames.get(name, name) for name in sample.features]
    return Plan(sample._with(features=columns, labels=sample.labels), layout, known, removed)


def _named(sample: Sample, layout: Layout) -> dict[str, None]:
    """The columns that the plan itself has. Lists of selected features get those of the model from their reader."""
    if isinstance(layout, PlanFolder) and layout.suffix in (*LIST_SUFFIXES, ".h"):
        bits = np.unpackbits(np.bitwise_or.reduce(sample._selected, axis=0), bitorder="little")
        return {name: None for name, bit in zip(sample.features, bits, strict=False) if bit}
    return dict.fromkeys(sample.features if isinstance(layout, PlanTable) else decided_somewhere(sample))


def _reader(given: Path | Callable[[Formula], Sample], formula: Formula) -> Reader:
    """A file is read now and only once, as it may be a pipe."""
    if not isinstance(given, Path):
        return lambda earlier, _: (given(earlier), None)
    if given.is_dir():
        return lambda earlier, renames: (read_sample(given, earlier), PlanFolder(given, earlier, renames))
    with table.listing(table.SAMPLES), opened(given) as file:
        is_table = not (file.is_blank or table.recognised(table.SAMPLES, file.file or "", file, formula))
        lines, size = [], 0
        for line in file.lines():
            lines.append(line)
            if (size := size + len(line)) > limits.MODEL_BYTES:
                raise file.error(limits.too_large("the plan"))
    return partial(_from_lines, lines, file, is_table)


def _from_lines(
    lines: list[str], file: Input, is_table: bool, earlier: Formula, renames: Mapping[str, str]
) -> tuple[Sample, Layout]:
    with table.listing(table.SAMPLES):
        if not is_table:
            return parse_sample(Input(file.file or "", io.BytesIO("".join(lines).encode())), earlier), None
        layout = PlanTable(lines, file.encoding, Place(file.file), earlier, renames)
    return layout.sample, layout
