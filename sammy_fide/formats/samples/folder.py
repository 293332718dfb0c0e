"""A sample as a folder of files, which may hold the user's own files too.

Only files that this process wrote or took over, and that nobody has touched since, are ever replaced or removed.
"""

import os
import re
import shutil
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import count
from pathlib import Path

from sammy_fide.formats.files import Stamp, check_folder_writable, plain_suffix, replace_file, stamp, writing_to
from sammy_fide.formats.place import Place, listed
from sammy_fide.formats.run_files import PathLike, folded, scratch_name
from sammy_fide.formats.samples.configurations import LIST_SUFFIXES
from sammy_fide.formats.samples.headers import is_header
from sammy_fide.formats.source import opened
from sammy_fide.formats.xml_document import CONFIGURATION_TAGS, root_tag
from sammy_fide.model.errors import InputError
from sammy_fide.model.sample import Sample

CONFIGURATION_SUFFIXES = (".xml", ".h", *LIST_SUFFIXES)

_NOT_IN_NAMES = re.compile(r'[\0-\x1f<>:"/\\|?*\ud800-\udfff]|^[. ]')
_DEVICES = re.compile(r"(?i)(?:con|prn|aux|nul|com[0-9]|lpt[0-9])(?:\.|$)")  # which Windows takes for no files
_LONGEST_STEM = 200  # bytes

_written: dict[Path, dict[str, Stamp]] = {}


def configuration_files(folder: Path) -> list[Path]:
    """The configurations in a folder, with `2.xml` before `10.xml`. XML of another kind, such as a model, is none."""
    paths = [path for path in folder.iterdir() if _is_configuration(path)]
    return sorted(paths, key=lambda path: (re.sub("[0-9]+", lambda digits: digits[0].zfill(20), path.name), path.name))


def _is_configuration(path: Path) -> bool:
    suffix = plain_suffix(path)
    if (path.name.startswith(".") and path.name != ".config") or not path.is_file():
        return False
    if suffix not in (".xml", ".h"):
        return suffix in LIST_SUFFIXES or path.name.endswith("defconfig")
    with suppress(InputError), opened(path) as file:
        if suffix == ".h":
            return is_header(file, None)
        tag = root_tag(file.beginning) or "configuration"
        return any(whole.startswith(tag) for whole in CONFIGURATION_TAGS) or tag == "!DOCTYPE"
    return suffix == ".xml"  # A broken one is reported by its reader rather than passed over.


def check_folder(path: PathLike) -> None:
    folder, place = Path(os.path.realpath(path)), Place(os.fspath(path))
    with writing_to(path):
        if not folder.exists():
            check_folder_writable(folder.parent, path)
            return
        if not folder.is_dir():
            raise place.error("cannot be written: it is a file, and this format needs a folder")
        check_folder_writable(folder, path)
        if present := [file.name for file in configuration_files(folder)]:
            cause = f"the folder already holds configurations ({listed(present)}), which are never overwritten"
            raise place.error(f"{cause}: choose another folder, or remove them")


def take_over(path: PathLike, suffix: str) -> None:
    """Let later writes replace the numbered files of an earlier run. A folder with other configurations is refused."""
    folder, numbered = Path(os.path.realpath(path)), re.compile(f"[0-9]{{5,}}(-next)?{re.escape(suffix)}")
    with writing_to(path):
        check_folder_writable(folder, path)
        files = configuration_files(folder)
    if others := [file.name for file in files if not numbered.fullmatch(file.name)]:
        cause = f"the folder holds configurations that Sammy did not write in this format ({listed(others)})"
        raise Place(os.fspath(path)).error(f"{cause}, which are never overwritten: choose another folder for -o")
    _written[folder] = {file.name: stamp(file) for file in files}


def file_names(sample: Sample, suffix: str) -> list[str] | None:
    """For each label a file name that any system takes, and tells from the others. None for numbered rows."""
    if sample.labels in (tuple(map(str, range(first, first + len(sample)))) for first in (0, 1)):
        return None
    names: dict[str, str] = {}
    for label in sample.labels:
        known = next((own for own in CONFIGURATION_SUFFIXES if label.lower().endswith(own)), "")
        stem = _NOT_IN_NAMES.sub("_", label[: len(label) - len(known)]).encode()[:_LONGEST_STEM].decode(errors="ignore")
        stem = f"_{stem}" if _DEVICES.match(stem) or not stem else stem
        options = (f"{stem}{f'-{number}' * (number > 1)}{suffix}" for number in count(1))
        name = next(name for name in options if folded(name) not in names)
        names[folded(name)] = name
    return list(names.values())


def write_folder(
    path: PathLike, contents: Iterable[bytes], suffix: str, replace: bool, names: Sequence[str] | None = None
) -> None:
    """Without `names`, the files are numbered from 1. Only numbered files can `replace` those of an earlier call."""
    folder = Path(os.path.realpath(path))
    if not (replace and folder in _written):
        check_folder(path)
        _written[folder] = {}
    with writing_to(path):
        is_new = not folder.exists()
        stage = scratch_name(folder.parent if is_new else folder)
        stage.mkdir()
        try:
            staged = []
            for number, content in enumerate(contents, 1):
                staged.append(stage / (f"{number:05}{suffix}" if names is None else names[number - 1]))
                staged[-1].write_bytes(content)
            if is_new:
                _written[folder] = {file.name: stamp(file) for file in staged}
                stage.rename(folder)
            elif names is None:
                _move_in(staged, folder, suffix)
            elif taken := [name for name in names if os.path.lexists(folder / name)]:
                raise Place(os.fspath(path)).error(f"{listed(taken)} would be overwritten: choose another folder")
            else:
                for file in staged:
                    replace_file(file, folder / file.name)
        finally:
            shutil.rmtree(stage, ignore_errors=True)


def written_files(path: PathLike) -> list[str]:
    """The names that the last complete `write_folder` gave its files there, in the order of the sample."""
    return sorted(_written.get(Path(os.path.realpath(path)), ()), key=lambda name: (len(name), name))


def _move_in(staged: list[Path], folder: Path, suffix: str) -> None:
    """Swap our earlier files for the staged ones, so that at each moment one of the two samples is there in full."""
    record = _written[folder]

    def is_ours(name: str) -> bool:
        return name in record and os.path.lexists(folder / name) and stamp(folder / name) == record[name]

    def free_names(ending: str) -> Iterator[str]:
        names = (f"{number:05}{ending}" for number in count(1))
        return (name for name in names if is_ours(name) or not os.path.lexists(folder / name))

    def put(file: Path, name: str) -> str:
        replace_file(file, folder / name)
        record[name] = stamp(folder / name)
        return name

    if record:
        for file, name in zip(staged, free_names(f"-next{suffix}"), strict=False):
            spare = file.with_suffix(".spare")
            try:
                os.link(file, spare)
            except OSError:
                shutil.copyfile(file, spare)
            put(spare, name)
    current = {put(file, name) for file, name in zip(staged, free_names(suffix), strict=False)}
    for name in record.keys() - current:
        if is_ours(name):
            (folder / name).unlink()
        del record[name]
