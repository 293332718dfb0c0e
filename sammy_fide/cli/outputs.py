"""The files that `sammy sample` writes."""

import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from sammy_fide import formats, write_html, write_report
from sammy_fide.formats.files import atomic_write, check_writable, is_stream
from sammy_fide.formats.report import encode_report
from sammy_fide.formats.rescue import write_or_rescue
from sammy_fide.formats.table import sample_format
from sammy_fide.model.errors import InputError
from sammy_fide.model.formula import Formula
from sammy_fide.model.result import Result

_SECONDS_PER_FILE = 2e-4  # a rough cost, needed only until a write has once been timed


@dataclass
class Outputs:
    """`sample` is None for standard output."""

    sample: Path | None
    format: str
    report: Path | None
    html: Path | None
    _written: bool = False

    @property
    def _folder(self) -> bool:
        return sample_format(self.format).is_folder

    @property
    def refreshable(self) -> bool:
        """Whether writing again replaces what was written. In a pipe or device, it would be appended."""
        paths = [path for path in (self.sample, self.report) if path is not None and not path.is_dir()]
        return self.sample is not None and not any(map(is_stream, paths))

    def check_paths(self, model: Path, given: Path | None) -> None:
        """Refuse outputs that cannot be written, or would replace an input or each other."""
        if self.sample is None and self._folder:
            raise InputError(f"--format {self.format} writes a folder: name it with -o")
        taken = {os.path.realpath(model): "the model"}
        for flag, path in (("-o", self.sample), ("--report", self.report), ("--html", self.html)):
            if path is not None:
                if (owner := taken.get(os.path.realpath(path))) and not is_stream(path):
                    raise InputError(f"{flag} would overwrite {owner}", str(path))
                taken[os.path.realpath(path)] = f"the output of {flag}"
                if flag == "-o":
                    formats.check_output(path, self.format)
                    formats.warn_of_suffix(path, self.format)
                else:
                    check_writable(path)
            if given is not None:  # only the new sample may replace the old one
                taken.setdefault(os.path.realpath(given), "the given sample")

    def check_names(self, names: Iterable[str]) -> None:
        formats.check_output(self.sample, self.format, names)

    def estimated_seconds(self, rows: int, features: int) -> float:
        return rows * (features * sample_format(self.format).seconds_per_cell + self._folder * _SECONDS_PER_FILE)

    def refresh(self, result: Result, formula: Formula) -> None:
        """Write the sample and its report. The report is made ready first, so both change within an instant."""
        with ExitStack() as pending:
            if self.report is not None:
                pending.enter_context(atomic_write(self.report)).write(encode_report(result))
            if self.sample is not None:
                self._write_sample(result, formula, self.sample)

    def finish(self, result: Result, formula: Formula, title: str) -> Iterator[str]:
        """Write every output, whatever becomes of the others. Yields a message for each that is not in its place."""
        writers: list[tuple[Path | None, Callable[[Path], None]]] = [
            (self.sample, partial(self._write_sample, result, formula)),
            (self.report, partial(write_report, result)),
            (self.html, partial(write_html, result, model=formula, title=title)),
        ]
        if self.refreshable:
            with suppress(InputError):
                self.refresh(result, formula)
                del writers[:2]
        for path, write in writers:
            if path is not None and (complaint := write_or_rescue(path, write)):
                yield complaint
        if self.sample is None:  # last, since a reader that has left ends the command
            formats.dump_sample(result.sample, sys.stdout.buffer, self.format)
            sys.stdout.buffer.flush()

    def _write_sample(self, result: Result, formula: Formula, path: Path) -> None:
        replace, self._written = self._written, True  # a write that fails may leave files of ours in a folder, too
        formats.write_sample(result.sample, path, self.format, formula, replace=replace)
