"""Reading a model of any format. The content decides which, and the suffix only where the content is too broken."""

import gc
import os
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from sammy_fide._system import exceeded_memory
from sammy_fide.formats.files import plain_suffix
from sammy_fide.formats.known import MODEL_SUFFIXES, MODELS, has_model_suffix, listing
from sammy_fide.formats.models.dimacs import read_dimacs
from sammy_fide.formats.models.scm_json import read_scm_json
from sammy_fide.formats.models.sxfm import SXFM_TAG, read_sxfm
from sammy_fide.formats.models.uvl_reader import UvlReader
from sammy_fide.formats.models.xml_reader import ROOT_TAGS, read_xml
from sammy_fide.formats.source import Input, PathLike, Place, Source, load, opened, quoted
from sammy_fide.formats.xml_document import CONFIGURATION_TAGS, line_of, parse_xml, root_tag
from sammy_fide.model.choices import CONCRETE_RULES, NO_CHOICES, Choices
from sammy_fide.model.encode import encode
from sammy_fide.model.errors import InputError
from sammy_fide.model.feature_model import FeatureModel
from sammy_fide.model.formula import Formula
from sammy_fide.model.narrowing import narrowed

_UVL_START = re.compile(
    r"(?>(?:\s+|//[^\n]*|/\*.*?\*/)*)(?:namespace|include|imports|features|constraints)(?![\w;,])", re.S
)
_DIMACS_START = re.compile(r"(?>(?:\s+|c[^\n]*)*)p[ \t]+\w+[ \t]|\s*c(?:\s|\Z)", re.IGNORECASE)
_SCM_KEY = re.compile(r'"(?:cnf_clauses|num_variables|num_concrete_features|labels)"\s*:\s*[\[{0-9]')
_BY_SUFFIX = {".uvl": "uvl", ".dimacs": "dimacs", ".cnf": "dimacs"}


def read_formula(path: PathLike, concrete: str = "declared", choices: Choices = NO_CHOICES) -> Formula:
    """Read a model as clauses. `concrete` chooses the features to sample, where the model has a tree.

    The other `choices` narrow them. They come before the check of memory, since they can make a huge model fit.
    """
    if concrete not in CONCRETE_RULES:
        raise InputError(f"concrete must be one of {', '.join(CONCRETE_RULES)}, not {quoted(str(concrete))}")
    place = Place(os.fspath(path))
    with no_garbage_collection(), listing(MODELS):
        model = parse_model(load(path))
        formula = encode(model, concrete) if isinstance(model, FeatureModel) else model
    if model is formula and concrete != "declared" and len(formula.concrete) < len(formula.features):
        place.warn(f'"{concrete}" has no effect on a model without a tree: the file says which features are concrete')
    try:
        formula = narrowed(formula, choices)
    except InputError as error:
        raise place.error(error.cause) from None
    _check_memory(place, len(formula.concrete_variables))
    return formula


def model_files(path: PathLike) -> list[Path]:
    """The file and all that it imports. For a faulty model, those found before the fault."""
    imported: list[Path] = []
    with suppress(InputError), warnings.catch_warnings(action="ignore"), opened(path) as file:
        if _format_of(file, file.beginning) == "uvl":
            reader = UvlReader(file.source())
            imported = reader.files
            reader.read()
    return [Path(path), *imported]


def is_model(path: PathLike) -> bool:
    """Whether the file is meant as a model, even a faulty one, rather than a sample, a report or other XML."""
    with suppress(InputError), warnings.catch_warnings(action="ignore"), opened(path) as file:
        return holds_model(file) and root_tag(file.beginning) in (None, "!DOCTYPE", SXFM_TAG, *ROOT_TAGS)
    return has_model_suffix(Path(path).name)


def holds_model(file: Input) -> bool:
    """Whether the model readers, not the sample readers, should have this file and report what is wrong with it."""
    suffix = plain_suffix(file.file or "")
    match _format_of(file, file.beginning):
        case _ if suffix == ".config":
            return False
        case "xml":
            return root_tag(file.beginning) not in CONFIGURATION_TAGS
        case "scm.json":
            return _is_scm(file, file.beginning)
        case None:
            return suffix in MODEL_SUFFIXES
    return suffix != ".csv"


def parse_model(source: Source) -> FeatureModel | Formula:
    match _format_of(source, source.text):
        case _ if not source.text or source.text.isspace():
            raise source.error("the file is empty")
        case "xml":
            return _parse_xml_model(source)
        case "uvl":
            return UvlReader(source).read()
        case "dimacs":
            return read_dimacs(source)
        case "scm.json" if _is_scm(source, source.text) or '"configurations"' in source.text:
            return read_scm_json(source)
    text = source.text.lstrip()
    if text.startswith("Configuration"):
        raise source.error("this is a sample, not a model")
    line = source.text.count("\n", 0, len(source.text) - len(text)) + 1
    beginning = quoted(" ".join(text[:200].split())[:40])
    raise source.unknown_format(f"this is not a model in a known format: it begins with {beginning}", line)


def _is_scm(place: Place, text: str) -> bool:
    """Other tools keep their models in JSON too."""
    return ".scm.json" in (place.file or "").lower() or _SCM_KEY.search(text) is not None


def _format_of(place: Place, text: str) -> str | None:
    """The format that a text with this beginning has, if it is a model. SXFM counts as XML."""
    if first := re.match(r"\s*([<{\[])", text):
        return "xml" if first[1] == "<" else "scm.json"
    if _UVL_START.match(text):
        return "uvl"
    return "dimacs" if _DIMACS_START.match(text) else _BY_SUFFIX.get(plain_suffix(place.file or ""))


def _parse_xml_model(source: Source) -> FeatureModel:
    tag = root_tag(source.text)
    if tag in ROOT_TAGS:
        return read_xml(source)
    if tag == SXFM_TAG:
        return read_sxfm(source)
    root = parse_xml(source)
    if tag in CONFIGURATION_TAGS:
        raise source.error("this is a configuration, not a model", line_of(root))
    cause = f"the root element is <{root.tag}>, not <featureModel> or <feature_model>"
    raise source.unknown_format(cause, line_of(root))


def _check_memory(place: Place, concrete: int) -> None:
    """Nothing can be done with a model without two tables of a bit for each pair of literals."""
    needed = 2 * (2 * concrete) ** 2 // 8
    if available := exceeded_memory(needed):
        amounts = f"at least {needed / 2**30:,.1f} GiB of memory, but there are {available / 2**30:,.1f} GiB"
        raise place.error(f"the pairs of {concrete:,} concrete features need {amounts}")


@contextmanager
def no_garbage_collection() -> Iterator[None]:
    """Models are millions of objects without cycles. Searching them for cycles would double the time to read.

    At the end every object is made old at once, which would otherwise take two such searches. A caller's own young
    cycles then wait for the next full collection. A caller that has frozen objects keeps them frozen.
    """
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if not gc.get_freeze_count():
            gc.freeze()
            gc.unfreeze()
        if was_enabled:
            gc.enable()
