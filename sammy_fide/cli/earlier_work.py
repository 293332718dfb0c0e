"""What lies where `sammy sample` is to write, and must outlive the run."""

from contextlib import suppress
from pathlib import Path

from sammy_fide.cli.terminal import say
from sammy_fide.formats.copies import keep_copy
from sammy_fide.formats.files import Stamp, is_stream, stamp
from sammy_fide.formats.report import read_report
from sammy_fide.formats.run_files import RunFiles
from sammy_fide.model.errors import InputError
from sammy_fide.model.scope import Scope


class EarlierWork:
    """A copy is made just before the write that would destroy the original, so a run that fails leaves none."""

    def __init__(self) -> None:
        self._reasons: dict[Path, str] = {}
        self._stamps: dict[Path, Stamp] = {}

    def keep(self, path: Path, reason: str) -> None:
        if path.is_file() or (path.is_dir() and any(path.iterdir())):
            self._reasons[path] = reason

    def watch(self, path: Path) -> None:
        """From now on, a change to the file is somebody's edit. A folder's writer watches its files itself."""
        self._stamps[path] = stamp(path)

    def save(self, path: Path) -> None:
        """Call this before each write. It raises InputError if a copy is due and cannot be made."""
        if path in self._stamps and path.is_file() and not is_stream(path) and stamp(path) != self._stamps[path]:
            self._reasons[path] = "was changed during the run"
        if path in self._reasons and path.exists():
            copy = keep_copy(path)
            self.watch(path)
            say(f"note: {path} {self._reasons.pop(path)}, so it is kept as {copy}")


def changed_task(report: Path, strength: int, scope: Scope) -> str | None:
    """In words, how the task of the report that is about to be replaced differs from this one."""
    if report.is_file() and not is_stream(report):
        with suppress(InputError), RunFiles():  # a look at an output does not make it an input of the run
            earlier = read_report(report)
            if earlier.strength != strength:
                advice = f"give -t {earlier.strength} to go on with that task"
                return f"the earlier report has strength {earlier.strength}, but this run {strength}; {advice}"
            if earlier.scope != scope:
                return (
                    "the earlier report was made with other values of --concrete, --cover, --ignore, --assume or --rule"
                )
    return None
