"""Converting a model or a sample to another format. What the target cannot hold is named in a warning."""

import os
from collections.abc import Callable, Iterator, Sequence

from sammy_fide.formats import limits, table
from sammy_fide.formats.files import check_writable, packed_write, plain_suffix
from sammy_fide.formats.models.reading import holds_model, parse_model
from sammy_fide.formats.models.repeats import check_repeats
from sammy_fide.formats.place import Place, listed, quoted
from sammy_fide.formats.run_files import PathLike, RunFiles
from sammy_fide.formats.samples.reading import parse_sample, read_sample
from sammy_fide.formats.samples.rows import decided_somewhere, with_columns
from sammy_fide.formats.samples.writing import warn_of_suffix, write_sample
from sammy_fide.formats.source import opened
from sammy_fide.model.clause_model import flat_model
from sammy_fide.model.encoding.encode import encode
from sammy_fide.model.expression import comparisons_in
from sammy_fide.model.feature_model import FeatureModel
from sammy_fide.model.formula import Formula
from sammy_fide.model.sample import Sample


def convert(
    source: PathLike, target: PathLike, to: str | None = None, model: Callable[[], Formula] | None = None
) -> None:
    """The source's format comes from its content, and the target's from `to` or else its suffix.

    `model` reads the model of a sample, which tells the sample's features from its other columns.
    """
    place = Place(os.fspath(target))
    with RunFiles() as files:
        files.writes(target, "converting")
        formula = model() if model else None
        with files.reading(source, "the input"):
            content = _read(source) if formula is None else _features_of(source, formula)
    if isinstance(content, Sample):
        format = _target_format(place, to, "sample", table.SAMPLES)
        warn_of_suffix(target, format.name)
        write_sample(content, target, format.name, formula)
        return
    format = _target_format(place, to, "model", table.MODELS)
    check_writable(target)
    with packed_write(target) as stream:
        size = sum(stream.write(piece.encode()) for piece in _model_text(content, format, place))
        if size > limits.MODEL_BYTES:
            raise place.error(limits.too_large("the converted model"))


def _read(source: PathLike) -> FeatureModel | Formula | Sample:
    if os.path.isdir(source):
        return read_sample(source)
    with table.listing(table.MODELS, table.SAMPLES), opened(source) as file:
        return parse_model(file.source()) if holds_model(file) else parse_sample(file, None)


def _features_of(source: PathLike, formula: Formula) -> Sample:
    """The sample without the columns that the model lacks. The reader has warned of those that hold text."""
    sample, place = read_sample(source, formula), Place(os.fspath(source))
    known = [column for column, name in enumerate(sample.features) if name in formula.features]
    if sample.features and not known:
        raise place.error("the sample names none of the model's features")
    if strangers := [name for name in decided_somewhere(sample) if name not in formula.features]:
        place.warn(f"left out, as the model does not have them: {listed(strangers)}")
    return with_columns(sample, known)


def _target_format(target: Place, to: str | None, kind: str, formats: Sequence[table.Format]) -> table.Format:
    name = (to or plain_suffix(target.file or "")).lower().removeprefix(".")
    written = table.written(formats)
    for format in written.values():
        if name in (format.name, *format.other_names):
            return format
    known = f"a {kind} converts to {table.in_words(written)}"
    raise target.error(f"{known}, not to {quoted(to)}" if to else f"{known}: use such a suffix, or --to")


def _model_text(model: FeatureModel | Formula, format: table.Format, target: Place) -> Iterator[str]:
    assert format.writer is not None
    if isinstance(model, FeatureModel) and model.skipped:
        target.warn(f"not carried over: {', '.join(sorted(model.skipped))}")
    if format.holds_tree:
        model = model if isinstance(model, FeatureModel) else _as_tree(model, target)
        check_repeats(model, target)
    else:
        model = _as_clauses(model, target) if isinstance(model, FeatureModel) else model
        if model.num_variables > limits.VARIABLES:
            raise target.error(limits.too_many(model.num_variables, "variables"))
    yield from format.writer(model, target)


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
