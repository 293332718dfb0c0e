"""Find the models that a batch is about."""

import os
import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from sammy_fide.formats.models.reading import is_model
from sammy_fide.formats.table import MODEL_SUFFIXES
from sammy_fide.model.errors import InputError

MODEL_SUFFIX = re.compile(rf"({'|'.join(map(re.escape, MODEL_SUFFIXES))})(\.gz|\.xz|\.zip)?$|\.zip$", re.IGNORECASE)


def find_models(inputs: Iterable[Path], output: Path) -> list[Path]:
    """Each named file, and the model files below each named folder. A file named twice comes once."""
    models: dict[str, Path] = {}
    for path in inputs:
        for model in _scan(path, output.resolve()) if path.is_dir() else [path]:
            models.setdefault(os.path.realpath(model), model)
    if not models:
        raise InputError(f"found no model; folders are searched for {', '.join(MODEL_SUFFIXES)}, .zip")
    return list(models.values())


def _scan(top: Path, output: Path) -> Iterator[Path]:
    """Passes over what is hidden, and over XML that is a configuration or a build file."""

    def refuse(error: OSError) -> None:
        raise InputError(f"cannot list the folder: {error.strerror}", error.filename)

    for folder, subfolders, names in os.walk(top, onerror=refuse):
        subfolders[:] = sorted(s for s in subfolders if not s.startswith(".") and Path(folder, s).resolve() != output)
        for name in sorted(names):
            if MODEL_SUFFIX.search(name) and not name.startswith(".") and is_model(Path(folder, name)):
                yield Path(folder, name)
