"""The files that `sammy sample` writes."""

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from sammy_fide._api.io import write_page
from sammy_fide.cli.earlier_work import EarlierWork, changed_task
from sammy_fide.cli.terminal import say
from sammy_fide.formats.copies import is_bare
from sammy_fide.formats.files import atomic_write, check_writable, is_stream
from sammy_fide.formats.report import encode_report
from sammy_fide.formats.rescue import write_or_rescue
from sammy_fide.formats.run_files import GIVEN_SAMPLE, STANDARD_OUTPUT, RunFiles, is_same_file
from sammy_fide.formats.samples.folder import CONFIGURATION_SUFFIXES, take_over, written_files
from sammy_fide.formats.samples.writing import check_names, check_output, dump_sample, warn_of_suffix, write_sample
from sammy_fide.formats.table import sample_format
from sammy_fide.model.errors import InputError
from sammy_fide.model.formula import Formula
from sammy_fide.model.result import Result
from sammy_fide.model.sample import Sample
from sammy_fide.solver.task import Task

_SECONDS_PER_FILE = 2e-4  # a rough cost, needed only until a write has once been timed


@dataclass
class Outputs:
    """`sample` is None for standard output."""

    sample: Path | None
    format: str
    report: Path | None
    html: Path | None
    _written: bool = False
    _files: list[str] = field(default_factory=list)  # of a sample that is a folder
    _earlier: EarlierWork = field(default_factory=EarlierWork)

    @property
    def _folder(self) -> bool:
        return sample_format(self.format).is_folder

    @property
    def refreshable(self) -> bool:
        """Whether writing again replaces what was written. In a pipe or device, it would be appended."""
        paths = [path for path in (self.sample, self.report) if path is not None and not path.is_dir()]
        return self.sample is not None and not any(map(is_stream, paths))

    def claim(self, files: RunFiles, given: Path | None) -> None:
        """Refuse outputs that cannot be written, and tell `files` of them. Only `-o` may replace the given sample."""
        if self.sample is None and self._folder:
            raise InputError(f"--format {self.format} writes a folder: name it with -o")
        if self.sample is None and sys.__stdout__ is None:
            raise InputError("standard output is closed: name a file with -o")
        if self.sample is None:
            files.writes(STANDARD_OUTPUT, "the sample")
        else:
            files.writes(self.sample, "-o", GIVEN_SAMPLE, CONFIGURATION_SUFFIXES if self._folder else ())
        self.claim_reports(files)
        if self.sample is None:
            return
        if self._folder and given is not None and given.is_dir() and is_same_file(given, self.sample):
            take_over(self.sample, sample_format(self.format).suffixes[0])
            self._written = True
        else:
            check_output(self.sample, self.format)
        warn_of_suffix(self.sample, self.format)
        self._earlier.watch(self.sample)

    def claim_reports(self, files: RunFiles) -> None:
        for flag, path in (("--report", self.report), ("--html", self.html)):
            if path is not None:
                files.writes(path, flag)
        files.check()
        for path in filter(None, (self.report, self.html)):
            check_writable(path)

    def check_names(self, names: Iterable[str]) -> None:
        check_names(self.sample, self.format, list(names))

    def spare_earlier_work(self, given: Path, rows: Sample, formula: Formula, task: Task) -> None:
        """See to it that a run which starts from a sample destroys nothing that its result will lack."""
        if self.report is not None and (change := changed_task(self.report, task.strength, formula._scope)):
            say(f"warning: {self.report}: {change}")
            for path in filter(None, (self.sample, self.report)):
                self._earlier.keep(path, "was made for another task")
        elif self.sample is not None and is_same_file(given, self.sample):
            if len(rows) > (task.max_size or len(rows)):
                self._earlier.keep(self.sample, "has more configurations than --max-size allows")
            elif not is_bare(given, rows, sample_format(self.format), formula):
                self._earlier.keep(self.sample, "holds more than Sammy writes, such as labels or notes")

    def estimated_seconds(self, rows: int, features: int) -> float:
        return rows * (features * sample_format(self.format).seconds_per_cell + self._folder * _SECONDS_PER_FILE)

    def refresh(self, result: Result, formula: Formula) -> None:
        """Write the sample and its report. The report is made ready first, so both change within an instant."""
        with ExitStack() as pending:
            if self.report is not None:
                self._earlier.save(self.report)
                pending.enter_context(atomic_write(self.report)).write(encode_report(result))
            if self.sample is not None:
                self._write_sample(result, formula, self.sample)

    def finish(self, result: Result, formula: Formula, title: str) -> Iterator[str]:
        """Write every output, whatever becomes of the others. Yields a message for each that is not in its place."""
        writers: list[tuple[Path | None, Callable[[Path], None]]] = [
            (self.sample, partial(self._write_sample, result, formula)),
            (self.report, partial(self._write_report, result)),
            (self.html, partial(self._write_page, result, formula, title)),
        ]
        if self.refreshable:
            with suppress(InputError):
                self.refresh(result, formula)
                del writers[:2]
        for path, write in writers:
            if path is not None and (complaint := write_or_rescue(path, write)):
                yield complaint
        if self.sample is None:  # last, since a reader that has left ends the command
            self._print(result)
            sys.stdout.buffer.flush()

    def _print(self, result: Result) -> None:
        dump_sample(result.sample, sys.stdout.buffer, self.format)

    def _write_sample(self, result: Result, formula: Formula, path: Path) -> None:
        self._earlier.save(path)
        again, self._written = self._written, True  # a write that fails may leave files of ours in a folder, too
        write_sample(result.sample, path, self.format, formula, replace=again)
        self._earlier.watch(path)
        self._files = written_files(path)

    def _write_page(self, result: Result, formula: Formula, title: str, path: Path) -> None:
        rows = result.sample
        if len(self._files) == len(rows):
            result = replace(result, sample=rows._with(labels=self._files))
        write_page(result, formula, title, path)

    def _write_report(self, result: Result, path: Path) -> None:
        self._earlier.save(path)
        with atomic_write(path) as stream:
            stream.write(encode_report(result))
