"""Writing an updated plan. Whatever it replaces or leaves out is first kept elsewhere."""

from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

from sammy_fide.formats import table
from sammy_fide.formats.copies import is_bare, keep_copy
from sammy_fide.formats.files import (
    atomic_write,
    check_folder_writable,
    check_writable,
    is_stream,
    packed_write,
    stamp,
    writing_to,
)
from sammy_fide.formats.place import Place, without_warnings
from sammy_fide.formats.plans import retired
from sammy_fide.formats.plans.folder import PlanFolder
from sammy_fide.formats.plans.reading import Plan
from sammy_fide.formats.plans.table import PlanTable
from sammy_fide.formats.run_files import GIVEN_SAMPLE, RunFiles, is_same_file
from sammy_fide.formats.samples.folder import CONFIGURATION_SUFFIXES, check_folder, write_folder
from sammy_fide.formats.samples.reading import read_sample
from sammy_fide.formats.samples.writing import check_names, check_output, dump_sample, warn_of_suffix, write_sample
from sammy_fide.model.errors import InputError
from sammy_fide.model.formula import Formula
from sammy_fide.model.result import Update


class PlanOutput:
    """Call `claim` before anything is read, `prepare` once the plan is, and `write` or `dump` with the update.

    `source` is where the plan comes from, and `path` where it goes; either may be None. With no `format`, a table stays
    a table and a folder a folder, unless the suffix of `path` names another format.
    """

    def __init__(self, source: Path | None, path: Path | None, format: str | None, retire: bool) -> None:
        self.path, self._source, self._retire, self._is_format_given = path, source, retire, format is not None
        self.format = table.sample_format(table.default_sample_format(path) if format is None else format)
        names_file = path is None or table.has_suffix(path, self.format.suffixes)
        stays_folder = format is None and not names_file and source is not None and source.is_dir()
        self._is_folder = self.format.is_folder or stays_folder
        self._stamp = source and stamp(source)

    def claim(self, files: RunFiles) -> None:
        """Refuse an output that cannot be written, and tell `files` of it. It may replace the plan."""
        if self.path is None:
            check_output(None, self.format.name)
            return
        files.writes(self.path, "the new plan", GIVEN_SAMPLE, CONFIGURATION_SUFFIXES if self._is_folder else ())
        if not self._is_folder:
            check_writable(self.path)
            warn_of_suffix(self.path, self.format.name)
        elif self._is_in_place(self.path) and self.path.is_dir():
            with writing_to(self.path):
                check_folder_writable(self.path, self.path)
        else:
            check_folder(self.path)

    def prepare(self, files: RunFiles, plan: Plan, formula: Formula) -> None:
        """Refuse now what would fail after the search, and tell the plan which labels have retired."""
        self._plan, self._formula = plan, formula
        for beside in filter(None, {self._source, self.path}):
            plan.used += retired.retired_labels(beside)
        if self.path is None:
            return
        if (folder := self._edited_folder) is not None:
            folder.check_editable()
        elif self._is_folder:
            check_folder(self.path)
        check_names(self.path, ((folder and folder.format) or self.format).name, list(formula.features))
        if self._retire and (place := self.retired_path(self.path)):
            files.writes(place, "the retired rows")
            files.check()
            if folder is None:
                check_writable(place)
                if place.exists():
                    retired.read_retired(place)
            elif place.exists() and not place.is_dir():
                raise Place(str(place)).error("cannot take the retired files: it is no folder")

    def retired_path(self, path: Path) -> Path | None:
        """Where the retired rows go if the plan goes to `path`. Beside a pipe there is no place."""
        if is_stream(path) and not path.is_dir():
            return None
        return retired.retired_path(path, as_folder=self._edited_folder is not None)

    def dump(self, update: Update, stream: BinaryIO) -> None:
        if self.format is table.CSV:
            stream.write(self._table(update))
        else:
            dump_sample(update.sample, stream, self.format.name)

    def write(self, update: Update, path: Path) -> None:
        """The retired rows go first, so that a crash in between loses none."""
        folder, place = self._edited_folder, self.retired_path(path) if update.retired else None
        if folder is not None:
            if place is not None:
                retired.copy_files(place, [folder.path / label for label in update.retired])
            self._write_files(folder, update, path)
            return
        if place is not None:
            retired.append_rows(place, self._plan.as_table(self._formula), update.retired)
        content = self._table(update) if self.format is table.CSV else None
        if path.is_file() and not is_stream(path) and (reason := self._loss(update, path, content)):
            _keep(path, reason)
        if content is None:
            write_sample(update.sample, path, self.format.name, self._formula)
        else:
            with packed_write(path) as stream:
                stream.write(content)

    @property
    def _edited_folder(self) -> PlanFolder | None:
        """The plan's folder, if its files are to be written again as they are."""
        layout = self._plan.layout
        if self._is_folder and isinstance(layout, PlanFolder):
            return None if self._is_format_given and layout.format is not self.format else layout
        return None

    def _is_in_place(self, path: Path) -> bool:
        return self._source is not None and is_same_file(self._source, path)

    def _table(self, update: Update) -> bytes:
        own = self._plan.as_table(self._formula)
        return own.updated(update, self._formula).encode(own.encoding)

    def _loss(self, update: Update, path: Path, content: bytes | None) -> str | None:
        """What the file at `path` holds that neither the new plan nor the retired rows will, in words."""
        if self._is_in_place(path) and stamp(path) != self._stamp:
            return "was changed during the run"
        if self._is_in_place(path) and content is not None and isinstance(self._plan.layout, PlanTable):
            return "has rows that change" if update.changed else None
        with suppress(InputError), RunFiles(), without_warnings():
            if not path.stat().st_size or path.read_bytes() == content:
                return None
            if not self._is_in_place(path) and is_bare(path, read_sample(path), self.format, None):
                return None
        return "may hold what the new plan lacks"

    def _write_files(self, folder: PlanFolder, update: Update, path: Path) -> None:
        with writing_to(path):
            contents = folder.contents(update, self._formula)
            if not self._is_in_place(path):
                write_folder(path, contents, folder.suffix, False, update.sample.labels)
                return
            if update.changed:
                _keep(path, "has files that change")
            for label, fate, content in zip(update.sample.labels, update._fates(), contents, strict=True):
                file = path / label
                if fate == "new" and file.exists() and file.read_bytes() != content:
                    raise Place(str(file)).error("has appeared during the run, and is not overwritten")
                if not file.exists() or file.read_bytes() != content:
                    with atomic_write(file) as stream:
                        stream.write(content)
            for label in update.retired:
                (path / label).unlink()


def _keep(path: Path, reason: str) -> None:
    Place(None).warn(f"{path} {reason}, so it is kept as {keep_copy(path)}")
