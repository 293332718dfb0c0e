"""flamapy 2.6 itself reads what we write. FLAMAPY_PYTHON names a Python that has it."""

import json
import os
import subprocess
from pathlib import Path
from urllib.parse import unquote

import pytest

from sammy_fide.formats.conversion import convert
from sammy_fide.formats.models.reading import is_model, read_formula
from sammy_fide.model.formula import Formula
from tests.formats.equivalence import equivalent
from tests.formats.support import CORPUS, SAMPLE_MODELS, corpus_rows, parsed, quiet

PYTHON = os.environ.get("FLAMAPY_PYTHON")
pytestmark = [quiet, pytest.mark.skipif(not PYTHON, reason="needs a Python with flamapy in FLAMAPY_PYTHON")]


def is_read_alike(file, source):
    features, clauses = json.loads(Path(f"{file}.read").read_text())
    ours = file if file.suffix != ".dimacs" else source  # A tree made from clauses has helpers and a root of its own.
    names = read_formula(ours).features
    features = {name if name in names else unquote(name): variable for name, variable in features.items()}
    variables = max((abs(literal) for clause in [features.values(), *clauses] for literal in clause), default=0)
    return features.keys() == names.keys() and equivalent(parsed(ours), Formula(variables, clauses, features, []))


@pytest.mark.parametrize("format", ["uvl", "plain-xml", "plain-dimacs"])
def test_the_same_features_and_configurations(tmp_path, format):
    sources = [*filter(is_model, SAMPLE_MODELS.iterdir())]
    sources += [CORPUS / row.values[0]["file"] for row in corpus_rows("ok", costly=True)]
    files = [tmp_path / f"{n}-{source.stem}.{format.removeprefix('plain-')}" for n, source in enumerate(sources)]
    for source, file in zip(sources, files, strict=True):
        convert(source, file, format)
    subprocess.run([PYTHON, Path(__file__).with_name("flamapy_reader.py"), *files], check=True, timeout=600)
    assert [file.name for source, file in zip(sources, files, strict=True) if not is_read_alike(file, source)] == []
