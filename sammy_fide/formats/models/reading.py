"""Reading a model of any format. The content decides which, and the suffix only where the content is too broken."""

import gc
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager

from sammy_fide.formats import limits
from sammy_fide.formats.files import plain_suffix
from sammy_fide.formats.models.dimacs import read_dimacs
from sammy_fide.formats.models.scm_json import read_scm_json
from sammy_fide.formats.models.xml_reader import ROOT_TAGS, read_xml
from sammy_fide.formats.source import PathLike, Place, Source, load, quoted
from sammy_fide.formats.xml_document import line_of, parse_xml, root_tag
from sammy_fide.model.encode import CONCRETE_RULES, encode
from sammy_fide.model.errors import InputError
from sammy_fide.model.feature_model import FeatureModel
from sammy_fide.model.formula import Formula

_UVL_START = re.compile(
    r"(?:\s+|//[^\n]*|/\*.*?\*/)*+(?:namespace|include|imports|features|constraints)(?![\w;,])", re.S
)
_DIMACS_START = re.compile(r"(?:\s+|c[^\n]*)*+p[ \t]+\w+[ \t]|\s*c(?:\s|\Z)", re.IGNORECASE)
_BY_SUFFIX = {".uvl": "uvl", ".dimacs": "dimacs", ".cnf": "dimacs"}


def read_formula(path: PathLike, concrete: str = "declared") -> Formula:
    """Read a model as clauses. `concrete` chooses the features to sample, where the model has a tree."""
    if concrete not in CONCRETE_RULES:
        raise InputError(f"concrete must be one of {', '.join(CONCRETE_RULES)}, not {quoted(str(concrete))}")
    place = Place(os.fspath(path))
    with no_garbage_collection():
        model = parse_model(load(path))
        formula = encode(model, concrete) if isinstance(model, FeatureModel) else model
    if model is formula and concrete != "declared" and len(formula.concrete) < len(formula.features):
        place.warn(f'"{concrete}" has no effect on a model without a tree: the file says which features are concrete')
    _check_memory(place, len(formula.concrete_variables))
    return formula


def parse_model(source: Source) -> FeatureModel | Formula:
    match model_format(source.text) or _BY_SUFFIX.get(plain_suffix(source.file or "")):
        case _ if not source.text or source.text.isspace():
            raise source.error("the file is empty")
        case "xml":
            return _parse_xml_model(source)
        case "dimacs":
            return read_dimacs(source)
        case "scm.json":
            return read_scm_json(source)
    text = source.text.lstrip()
    if text.startswith("Configuration"):
        raise source.error("this is a sample, not a model")
    known = "FeatureIDE XML, UVL, DIMACS, SXFM or .scm.json"
    line = source.text.count("\n", 0, len(source.text) - len(text)) + 1
    raise source.error(f"this is not a model in {known}: it begins with {quoted(text[:60].splitlines()[0])}", line)


def model_format(text: str) -> str | None:
    """The format that a text with this beginning has, if it is a model. SXFM counts as XML."""
    if first := re.match(r"\s*([<{\[])", text):
        return "xml" if first[1] == "<" else "scm.json"
    if _UVL_START.match(text):
        return "uvl"
    return "dimacs" if _DIMACS_START.match(text) else None


def _parse_xml_model(source: Source) -> FeatureModel:
    tag = root_tag(source.text)
    if tag in ROOT_TAGS:
        return read_xml(source)
    root = parse_xml(source)
    if tag == "configuration":
        raise source.error("this is a configuration, not a model", line_of(root))
    raise source.error(f"the root element is <{root.tag}>, not <featureModel> or <feature_model>", line_of(root))


def _check_memory(place: Place, concrete: int) -> None:
    """Nothing can be done with a model without two tables of a bit for each pair of literals."""
    needed = 2 * (2 * concrete) ** 2 // 8
    if needed > 1 << 24 and (available := limits.memory_bytes()) and needed > available:
        amounts = f"at least {needed / 2**30:,.1f} GiB of memory, but there are {available / 2**30:,.1f} GiB"
        raise place.error(f"the pairs of {concrete:,} concrete features need {amounts}")


@contextmanager
def no_garbage_collection() -> Iterator[None]:
    """Models are millions of objects without cycles. Searching them for cycles would double the time to read."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
