"""Keeps a batch's ledger and summary up to date on disk. A file that is in use costs a warning, not the batch."""

import warnings
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import Self

from sammy_fide.batching.ledger import LEDGER, Ledger
from sammy_fide.batching.summary import SUMMARY, BatchEntry, write_summary
from sammy_fide.formats.rescue import write_or_rescue
from sammy_fide.model.errors import InputError


class Records:
    """`entries` is a live view. Entering proves the folder writable; leaving insists on what is still out of date."""

    def __init__(self, folder: Path, ledger: Ledger, entries: Iterable[BatchEntry]) -> None:
        self._ledger_path = folder / LEDGER
        self._writers: dict[Path, Callable[[Path], None]] = {
            self._ledger_path: ledger.save,
            folder / SUMMARY: partial(write_summary, entries),
        }
        self._outdated: set[Path] = set()

    def __enter__(self) -> Self:
        self._writers[self._ledger_path](self._ledger_path)
        return self

    def refresh(self) -> None:
        for path, write in self._writers.items():
            try:
                write(path)
            except InputError as error:
                if path not in self._outdated:
                    warnings.warn(f"{error}. The batch goes on, and will try again", stacklevel=1)
                self._outdated.add(path)
            else:
                self._outdated.discard(path)

    def __exit__(self, *_: object) -> None:
        for path in sorted(self._outdated):
            if complaint := write_or_rescue(path, self._writers[path]):
                warnings.warn(complaint, stacklevel=1)
