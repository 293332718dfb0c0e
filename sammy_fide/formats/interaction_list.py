"""The table of `verify --missing`: a line for each interaction, with each of its features and that one's value."""

import csv
import io
from collections.abc import Sequence

from sammy_fide.formats.files import packed_write
from sammy_fide.formats.run_files import PathLike
from sammy_fide.formats.spreadsheet import guarded
from sammy_fide.model.certificates import Interaction


def write_interactions(interactions: Sequence[Interaction], strength: int, path: PathLike) -> None:
    table = csv.writer(text := io.StringIO(), lineterminator="\r\n")
    table.writerow(f"{title} {number}" for number in range(1, strength + 1) for title in ("Feature", "Value"))
    cells = {name: guarded(name, ",") for name in {name for choices in interactions for name, _ in choices}}
    for choices in interactions:
        table.writerow(cell for name, is_on in choices for cell in (cells[name], "on" if is_on else "off"))
    with packed_write(path) as stream:
        stream.write(text.getvalue().encode())
