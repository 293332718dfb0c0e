"""Reading, writing and converting files."""

from pathlib import Path

from sammy_fide import formats
from sammy_fide._api.arguments import Concrete, SampleFormat, check_choice
from sammy_fide.formats.files import atomic_write
from sammy_fide.formats.report import encode_report
from sammy_fide.formats.source import PathLike
from sammy_fide.model.formula import Formula
from sammy_fide.model.result import Result
from sammy_fide.model.sample import Sample


def read_model(path: PathLike, *, concrete: Concrete = "declared") -> Formula:
    """Read a model in any supported format. `concrete` chooses the features whose pairs must be covered."""
    check_choice("concrete", concrete, Concrete)
    return formats.read_formula(Path(path), concrete)


def read_sample(path: PathLike, model: PathLike | Formula | None = None) -> Sample:
    """Read a CSV or JSON sample, or a folder of configurations. `model` names what `.config` files leave out."""
    return formats.read_sample(Path(path), None if model is None else as_formula(model))


def write_sample(
    sample: Sample, path: PathLike, *, format: SampleFormat = "csv", model: PathLike | Formula | None = None
) -> None:
    """Write a sample atomically. `xml` and `config` write a folder; with `model`, `config` omits abstract features."""
    check_choice("format", format, SampleFormat)
    formats.write_sample(sample, Path(path), format, None if model is None else as_formula(model))


def write_report(result: Result, path: PathLike) -> None:
    """Write the JSON report of a run, with the certificate of its lower bound, atomically."""
    with atomic_write(Path(path)) as stream:
        stream.write(encode_report(result))


def write_html(
    result: Result, path: PathLike, *, model: PathLike | Formula, concrete: Concrete = "declared", title: str = ""
) -> None:
    """Write a run as one self-contained page. `model` and `concrete` must be those that were sampled."""
    from sammy_fide.page.render import render_page

    title = title or ("Pairwise sample" if isinstance(model, Formula) else Path(model).name)
    page = render_page(result, as_formula(model, concrete), title)
    with atomic_write(Path(path)) as stream:
        stream.write(page.encode(errors="backslashreplace"))


def convert(source: PathLike, target: PathLike, *, to: str | None = None) -> None:
    """Write a model or a sample in another format: `to`, or else the one that the suffix of `target` names."""
    formats.convert(Path(source), Path(target), to)


def as_formula(model: PathLike | Formula, concrete: Concrete = "declared") -> Formula:
    return model if isinstance(model, Formula) else read_model(model, concrete=concrete)


def as_sample(sample: PathLike | Sample, formula: Formula) -> Sample:
    return sample if isinstance(sample, Sample) else read_sample(sample, formula)
