"""Short ways to put a file on disk and to see what reading it gives."""

import csv
import os
import warnings
from contextlib import contextmanager

import pytest

from sammy_fide.formats.models.reading import parse_model, read_formula
from sammy_fide.formats.source import load
from sammy_fide.model.errors import InputError, InputWarning
from tests.external import ROOT, SHARED
from tests.formats.generators import solutions

SAMPLE_MODELS = ROOT / "sample-models"
CORPUS = SHARED / "corpus"

quiet = pytest.mark.filterwarnings("ignore::sammy_fide.InputWarning")


def put(path, content):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def parsed(path):
    return parse_model(load(path))


def products(path):
    """The valid configurations, each as its selected names joined in order: {"R", "R A"}."""
    formula = read_formula(path)
    return {" ".join(name for name in formula.features if name in selected) for selected in solutions(formula)}


def assert_refused(path, line, cause, read=read_formula):
    with pytest.raises(InputError) as caught:
        read(path)
    assert cause in caught.value.cause
    assert (caught.value.file, caught.value.line) == (str(path), line)


@contextmanager
def recorded_warnings():
    """Gives a list that holds the messages once the block has ended."""
    messages = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", InputWarning)
        yield messages
    messages += [str(warning.message) for warning in caught]


def xml(tree, *rules):
    """A model with the tree on line 2 and one rule a line from line 4."""
    constraints = "".join(f"<rule>{rule}</rule>\n" for rule in rules)
    return f"<featureModel>\n<struct>{tree}</struct>\n<constraints>\n{constraints}</constraints></featureModel>"


INHERITING = xml(
    '<and name="R"><attribute name="cost" type="double" unit="EUR" recursive="true"/>'
    '<and name="A"><attribute name="cost" value="3"/><attribute name="code" type="string" recursive="true"/>'
    '<feature name="B"><attribute name="code" value="7"/></feature></and><feature name="C"/></and>'
).replace("featureModel", "extendedFeatureModel")
"""A model whose attributes are handed down, with values that do not show their types."""


def uvl(*constraints, group="optional", members=("A", "B", "C")):
    """The members are on lines 4 and on; with three of them, the constraints are on lines 8 and on."""
    lines = ["features", "\tR", f"\t\t{group}", *(f"\t\t\t{member}" for member in members), "constraints"]
    return "\n".join([*lines, *(f"\t{constraint}" for constraint in constraints)])


def corpus_rows(*verdicts, costly=False):
    """A test parameter for each file of the reference corpus with one of these verdicts.

    A costly test leaves out the few large files, unless SAMMY_FULL_CORPUS is set.
    """
    if not CORPUS.is_dir():
        return []
    with (CORPUS / "expected.csv").open(encoding="utf-8") as stream:
        rows = [row for row in csv.DictReader(stream) if row["verdict"] in verdicts]
    if costly and not os.environ.get("SAMMY_FULL_CORPUS"):
        rows = [row for row in rows if (CORPUS / row["file"]).stat().st_size < 25_000]
    return [pytest.param(row, id=row["file"]) for row in rows]
