"""Converting a model or a sample to another format. What the target cannot hold is named in a warning."""

import os
import re
from collections.abc import Iterator

from sammy_fide.formats import limits
from sammy_fide.formats.files import check_writable, packed_write, plain_suffix
from sammy_fide.formats.known import MODELS, SAMPLES, listing
from sammy_fide.formats.models.dimacs import write_dimacs
from sammy_fide.formats.models.reading import holds_model, no_garbage_collection, parse_model
from sammy_fide.formats.models.scm_json import write_scm_json
from sammy_fide.formats.models.uvl_writer import write_uvl
from sammy_fide.formats.models.xml_writer import write_xml
from sammy_fide.formats.samples.reading import parse_sample, read_sample
from sammy_fide.formats.samples.writing import SAMPLE_FORMATS, warn_of_suffix, write_sample
from sammy_fide.formats.source import PathLike, Place, opened, quoted
from sammy_fide.model.clause_model import flat_model
from sammy_fide.model.encode import encode
from sammy_fide.model.expression import comparisons_in
from sammy_fide.model.feature_model import FeatureModel
from sammy_fide.model.formula import Formula
from sammy_fide.model.sample import Sample

MODEL_FORMATS = ("xml", "uvl", "dimacs", "scm.json")
_OTHER_NAMES = {"cnf": "dimacs", "scm": "scm.json", "scm-json": "scm.json"}


def convert(source: PathLike, target: PathLike, to: str | None = None) -> None:
    """The source's format comes from its content, and the target's from `to` or else its suffix."""
    place = Place(os.fspath(target))
    if os.path.exists(source) and os.path.exists(target) and os.path.samefile(source, target):
        raise place.error("this is the input itself, which converting would overwrite: choose another name")
    with no_garbage_collection():
        content = _read(source)
        if isinstance(content, Sample):
            format = _target_format(place, to, "sample", SAMPLE_FORMATS)
            warn_of_suffix(target, format)
            write_sample(content, target, format)
            return
        format = _target_format(place, to, "model", MODEL_FORMATS)
        check_writable(target)
        with packed_write(target) as stream:
            size = sum(stream.write(piece.encode()) for piece in _model_text(content, format, place))
            if size > limits.MODEL_BYTES:
                raise place.error(limits.too_large("the converted model"))


def _read(source: PathLike) -> FeatureModel | Formula | Sample:
    if os.path.isdir(source):
        return read_sample(source)
    with listing(MODELS, SAMPLES), opened(source) as file:
        return parse_model(file.source()) if holds_model(file) else parse_sample(file, None)


def _target_format(target: Place, to: str | None, kind: str, formats: tuple[str, ...]) -> str:
    name = re.sub(r"^\.", "", (to or plain_suffix(target.file or "")).lower())
    name = "scm.json" if name == "json" and kind == "model" else _OTHER_NAMES.get(name, name)
    if name not in formats:
        known = f"a {kind} converts to {', '.join(formats[:-1])} or {formats[-1]}"
        raise target.error(f"{known}, not to {quoted(to)}" if to else f"{known}: use such a suffix, or --to")
    return name


def _model_text(model: FeatureModel | Formula, format: str, target: Place) -> Iterator[str]:
    if isinstance(model, FeatureModel) and model.skipped:
        target.warn(f"not carried over: {', '.join(sorted(model.skipped))}")
    if format in ("xml", "uvl"):
        tree = model if isinstance(model, FeatureModel) else _as_tree(model, target)
        return write_xml(tree, target) if format == "xml" else write_uvl(tree, target)
    formula = _as_clauses(model, target) if isinstance(model, FeatureModel) else model
    if formula.num_variables > limits.VARIABLES:
        raise target.error(limits.too_many(formula.num_variables, "variables"))
    return write_dimacs(formula, target) if format == "dimacs" else write_scm_json(formula, target)


def _as_tree(formula: Formula, target: Place) -> FeatureModel:
    model = flat_model(formula)
    if model.root.name not in formula.features:
        target.warn(f"a tree needs a root, so the abstract feature {quoted(model.root.name)} is added")
    if helpers := _count_helpers(formula):
        target.warn(f"{helpers:,} helper variables become hidden abstract features")
    return model


def _as_clauses(model: FeatureModel, target: Place) -> Formula:
    features = model.features()
    held = {
        "the tree": True,
        "hidden flags": any(feature.hidden for feature in features),
        "descriptions": any(owner.description for owner in features) or any(c.description for c in model.constraints),
        "attributes": any(feature.attributes for feature in features),
        "types": any(feature.type for feature in features),
        "comparisons as written": any(any(comparisons_in(c.expression)) for c in model.constraints),
        "tags": any(constraint.tags for constraint in model.constraints),
        "the user-defined feature order": bool(model.order),
        "the namespace": bool(model.namespace),
    }
    target.warn(f"clauses keep the configurations, but cannot hold {', '.join(what for what in held if held[what])}")
    formula = encode(model)
    if helpers := _count_helpers(formula):
        target.warn(f"{helpers:,} helper variables are added, which other tools may take for features")
    return formula


def _count_helpers(formula: Formula) -> int:
    return formula.num_variables - len({abs(literal) for literal in formula.features.values()})
