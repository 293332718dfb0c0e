"""Reading, writing and converting files."""

from dataclasses import replace
from pathlib import Path

from sammy_fide import formats
from sammy_fide._api.arguments import Concrete, Names, SampleFormat, feature_choices
from sammy_fide.formats.files import atomic_write
from sammy_fide.formats.report import encode_report
from sammy_fide.formats.source import PathLike
from sammy_fide.formats.table import default_sample_format
from sammy_fide.model.choices import NO_CHOICES, Choices
from sammy_fide.model.errors import InputError
from sammy_fide.model.formula import Formula
from sammy_fide.model.narrowing import narrowed
from sammy_fide.model.result import Result
from sammy_fide.model.sample import Sample
from sammy_fide.wording import wise


def read_model(
    path: PathLike, *, concrete: Concrete = "declared", cover: Names = (), ignore: Names = (), assume: Names = ()
) -> Formula:
    """Read a model in any supported format. The keywords choose what must be covered, as for `sample`."""
    return as_formula(Path(path), feature_choices(concrete, cover, ignore, assume))


def read_sample(path: PathLike, model: PathLike | Formula | None = None) -> Sample:
    """Read a CSV or JSON sample, or a folder of configurations. `model` names what `.config` files leave out."""
    return formats.read_sample(Path(path), None if model is None else as_formula(model))


def write_sample(
    sample: Sample, path: PathLike, *, format: SampleFormat | None = None, model: PathLike | Formula | None = None
) -> None:
    """Write a sample atomically. `xml` and `config` write a folder; with `model`, `config` omits abstract features.

    With no `format`, a path that ends in `.json` gets JSON, and any other CSV.
    """
    chosen = default_sample_format(path) if format is None else format
    formats.warn_of_suffix(path, chosen)
    formats.write_sample(sample, Path(path), chosen, None if model is None else as_formula(model))


def write_report(result: Result, path: PathLike) -> None:
    """Write the JSON report of a run, with the certificate of its lower bound, atomically."""
    with atomic_write(Path(path)) as stream:
        stream.write(encode_report(result))


def write_html(
    result: Result, path: PathLike, *, model: PathLike | Formula, concrete: Concrete = "declared", title: str = ""
) -> None:
    """Write a run as one self-contained page. `model` must be the one that was sampled."""
    from sammy_fide.page.render import render_page

    title = title or (
        f"{wise(result.strength).capitalize()} sample" if isinstance(model, Formula) else Path(model).name
    )
    given = feature_choices(concrete, (), (), ())
    page = render_page(result, as_formula(model, choices_for(model, given, result._choices)), title)
    with atomic_write(Path(path)) as stream:
        stream.write(page.encode(errors="backslashreplace"))


def convert(source: PathLike, target: PathLike, *, to: str | None = None) -> None:
    """Write a model or a sample in another format: `to`, or else the one that the suffix of `target` names."""
    formats.convert(Path(source), Path(target), to)


def as_formula(model: PathLike | Formula, choices: Choices = NO_CHOICES) -> Formula:
    if not isinstance(model, Formula):
        return formats.read_formula(Path(model), choices.concrete, choices)
    if model._whole is None:
        return narrowed(model, choices)
    if choices.narrows and replace(choices, concrete=model._choices.concrete) != model._choices:
        raise InputError("the model was read with cover, ignore or assume: give all of them there, or all here")
    return model


def choices_for(model: PathLike | Formula, given: Choices, recorded: Choices) -> Choices:
    """Those that were recorded with a result, as far as neither the caller nor the formula brings others."""
    if isinstance(model, Formula):
        concrete = model._choices.concrete
        given = given if given.narrows else model._choices
    else:
        concrete = recorded.concrete if given.concrete == NO_CHOICES.concrete else given.concrete
    return replace(given if given.narrows else recorded, concrete=concrete)


def as_sample(sample: PathLike | Sample, formula: Formula) -> Sample:
    return sample if isinstance(sample, Sample) else read_sample(sample, formula)
