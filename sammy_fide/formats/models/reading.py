"""Reading a model of any format. The content decides which, and the suffix only where the content is too broken."""

import os
import re
from contextlib import suppress
from pathlib import Path

from sammy_fide._system import exceeded_memory
from sammy_fide.formats import limits, table
from sammy_fide.formats.place import Place, quoted, without_warnings
from sammy_fide.formats.run_files import PathLike
from sammy_fide.formats.source import Input, Source, load, opened
from sammy_fide.formats.xml_document import CONFIGURATION_TAGS, XmlDocument, root_tag
from sammy_fide.model.encoding.encode import encode
from sammy_fide.model.errors import InputError
from sammy_fide.model.feature_model import FeatureModel
from sammy_fide.model.formula import Formula
from sammy_fide.model.narrowing import narrowed
from sammy_fide.model.scope import DEFAULT_SCOPE, Scope

_XML_START = re.compile(r"\s*<")
_SAMPLE_START = re.compile(r'\s*(?:Configuration|\{.*"configurations")', re.DOTALL)


def read_formula(path: PathLike, scope: Scope = DEFAULT_SCOPE) -> Formula:
    """Read a model as clauses. The scope is applied before the check of memory, since it can make a huge model fit."""
    place, concrete = Place(os.fspath(path)), scope.concrete
    with table.listing(table.MODELS):
        model = parse_model(load(path))
        formula = encode(model, concrete) if isinstance(model, FeatureModel) else model
    if len(longest := max(formula.features, key=len, default="")) > limits.NAME_CHARACTERS:
        raise place.error(limits.too_long(longest))
    if model is formula and concrete != "declared" and len(formula.concrete) < len(formula.features):
        place.warn(f'"{concrete}" has no effect on a model without a tree: the file says which features are concrete')
    try:
        formula = scoped(formula, scope, model if isinstance(model, FeatureModel) else None)
    except InputError as error:
        raise place.error(error.cause) from None
    _check_memory(place, len(formula.concrete_variables))
    return formula


def scoped(formula: Formula, scope: Scope, tree: FeatureModel | None = None) -> Formula:
    """The formula narrowed to the scope, whose rules may refer to the attributes in `tree`."""
    if not scope.rule:
        return narrowed(formula, scope)
    from sammy_fide.formats.models.added_rules import parse_rule

    return narrowed(formula, scope, [parse_rule(text, formula, tree) for text in scope.rule])


def model_files(path: PathLike) -> list[Path]:
    """The file and all that it imports. For a faulty model, those found before the fault."""
    from sammy_fide.formats.models.uvl_reader import UvlReader

    imported: list[Path] = []
    with suppress(InputError), without_warnings(), opened(path) as file:
        if (format := _format_of(file, file.beginning)) and format.name == "uvl":
            reader = UvlReader(file.source())
            imported = reader.files
            reader.read()
    return [Path(path), *imported]


def is_model(path: PathLike) -> bool:
    """Whether the file is meant as a model, even a faulty one, rather than a sample, a report or other XML."""
    with suppress(InputError), without_warnings(), opened(path) as file:
        is_other_xml = root_tag(file.beginning) not in (None, "!DOCTYPE") and not _format_of(file, file.beginning)
        return holds_model(file) and not is_other_xml
    return table.has_suffix(path, table.MODEL_SUFFIXES)


def holds_model(file: Input) -> bool:
    """Whether the model readers, not the sample readers, should have this file and report what is wrong with it."""
    as_sample = table.by_suffix(table.SAMPLES, file.file or "")
    is_named_as_sample = as_sample is not None and as_sample.is_plain_text
    if format := _format_of(file, file.beginning):
        return not (format.is_plain_text and is_named_as_sample)  # A sample's first name may be `features` or `c`.
    if _XML_START.match(file.beginning):
        return not is_named_as_sample and root_tag(file.beginning) not in CONFIGURATION_TAGS
    return table.has_suffix(file.file or "", table.MODEL_SUFFIXES) and not _SAMPLE_START.match(file.beginning)


def parse_model(source: Source) -> FeatureModel | Formula:
    if not source.text or source.text.isspace():
        raise source.error("the file is empty")
    format = _format_of(source, source.text)
    if format is None or format.reader is None:
        raise _why_no_model(source)
    model: FeatureModel | Formula = format.reader(source)
    return model


def _format_of(place: Place, text: str) -> table.Format | None:
    """The format of a model with this beginning. Plain text that no recogniser claims goes by its suffix."""
    if format := table.recognised(table.MODELS, place.file or "", place, text):
        return format
    format = table.by_suffix(table.MODELS, place.file or "")
    return format if format and format.is_plain_text and not re.match(r"\s*[<{]", text) else None


def _why_no_model(source: Source) -> InputError:
    if _XML_START.match(source.text):
        document = XmlDocument(source)
        root, line = document.root, document.line_of(document.root)
        if root.tag in CONFIGURATION_TAGS:
            return source.error("this is a configuration, not a model", line)
        cause = f"the root element is <{root.tag}>, not <featureModel> or <feature_model>"
        return source.unknown_format(cause, line)
    if _SAMPLE_START.match(source.text):
        return source.error("this is a sample, not a model")
    text = source.text.lstrip()
    line = source.text.count("\n", 0, len(source.text) - len(text)) + 1
    beginning = quoted(" ".join(text[:200].split())[:40])
    return source.unknown_format(f"this is not a model in a known format: it begins with {beginning}", line)


def _check_memory(place: Place, concrete: int) -> None:
    """Nothing can be done with a model without two tables of a bit for each pair of literals."""
    needed = 2 * (2 * concrete) ** 2 // 8
    if available := exceeded_memory(needed):
        amounts = f"at least {needed / 2**30:,.1f} GiB of memory, but there are {available / 2**30:,.1f} GiB"
        raise place.error(f"the pairs of {concrete:,} concrete features need {amounts}")
