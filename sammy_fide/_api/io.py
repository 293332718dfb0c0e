"""Reading, writing and converting files."""

import os
import warnings
from dataclasses import replace
from pathlib import Path
from typing import Any

from sammy_fide._api.arguments import Concrete, Names, SampleFormat, check_kind, checked_path, checked_scope
from sammy_fide._api.formula_checks import checked_formula
from sammy_fide._api.result_checks import checked_result
from sammy_fide._api.tables import Table, from_table
from sammy_fide.formats.files import atomic_write
from sammy_fide.formats.models.reading import read_formula, scoped
from sammy_fide.formats.report import encode_report
from sammy_fide.formats.run_files import PathLike, RunFiles
from sammy_fide.formats.samples import reading, writing
from sammy_fide.formats.table import default_sample_format
from sammy_fide.model.errors import InputError, InputWarning
from sammy_fide.model.formula import Formula
from sammy_fide.model.result import Result
from sammy_fide.model.sample import Sample
from sammy_fide.model.scope import DEFAULT_SCOPE, Scope
from sammy_fide.model.text import described
from sammy_fide.wording import wise


def read_model(
    path: PathLike,
    *,
    concrete: Concrete = "declared",
    cover: Names = (),
    ignore: Names = (),
    assume: Names = (),
    rule: Names = (),
) -> Formula:
    """Read a model in any supported format. The keywords choose what must be covered, as for `sample`."""
    return as_formula(checked_path("the model", path), checked_scope(concrete, cover, ignore, assume, rule))


def read_sample(path: PathLike, model: PathLike | Formula | None = None) -> Sample:
    """Read a CSV or JSON sample, or a folder of configurations. `model` names what `.config` files leave out."""
    return reading.read_sample(checked_path("the sample", path), None if model is None else as_formula(model))


def write_sample(
    sample: Table, path: PathLike, *, format: SampleFormat | None = None, model: PathLike | Formula | None = None
) -> None:
    """Write a sample atomically. With no `format`, a path that ends in `.json` gets JSON, and any other CSV.

    `xml`, `config` and `header` write a folder. With `model`, `config` omits abstract features.
    """
    path, rows = checked_path("the output", path), from_table(sample, None)
    chosen = default_sample_format(path) if format is None else format
    writing.warn_of_suffix(path, chosen)
    writing.write_sample(rows, path, chosen, None if model is None else _formula_beside(path, "the sample", model))


def write_report(result: Result, path: PathLike) -> None:
    """Write the JSON report of a run, with the certificate of its lower bound, atomically."""
    report = encode_report(checked_result(result))
    with atomic_write(checked_path("the output", path)) as stream:
        stream.write(report)


def write_html(
    result: Result, path: PathLike, *, model: PathLike | Formula, concrete: Concrete = "declared", title: str = ""
) -> None:
    """Write a run as one self-contained page. `model` must be the one that was sampled."""
    result, path = checked_result(result), checked_path("the output", path)
    check_kind("title", title, isinstance(title, str), "a string")
    scope = scope_for(model, checked_scope(concrete), result._scope)
    formula = _formula_beside(path, "the page", model, scope)
    title = title or (
        f"{wise(result.strength).capitalize()} sample" if isinstance(model, Formula) else Path(model).name
    )
    write_page(result, formula, title, path)


def write_page(result: Result, formula: Formula, title: str, path: Path, **options: Any) -> None:
    """The options are those of `render_page`."""
    from sammy_fide.page.render import render_page

    page = render_page(result, formula, title, **options)
    with atomic_write(path) as stream:
        stream.write(page.encode(errors="backslashreplace"))


def convert(
    source: PathLike, target: PathLike, *, to: str | None = None, model: PathLike | Formula | None = None
) -> None:
    """Write a model or a sample in another format: `to`, or else the one that the suffix of `target` names.

    For a sample, `model` tells which of its columns are features. The others, such as notes, are left out.
    """
    from sammy_fide.formats import conversion

    check_kind("to", to, isinstance(to, str), "the name of a format")
    paths = checked_path("the source", source), checked_path("the target", target)
    conversion.convert(*paths, to, None if model is None else lambda: as_formula(model))


def as_formula(model: PathLike | Formula, scope: Scope = DEFAULT_SCOPE) -> Formula:
    if isinstance(model, str | os.PathLike):
        return read_formula(checked_path("the model", model), scope)
    if not isinstance(model, Formula):
        raise InputError(f"the model must be a path or a Formula, not {described(model)}")
    model = checked_formula(model)
    if scope.concrete not in (DEFAULT_SCOPE.concrete, model._scope.concrete):
        cause = f"concrete={scope.concrete!r} has no effect on a Formula: give it to read_model"
        warnings.warn(cause, InputWarning, stacklevel=3)
    if model._whole is None:
        return scoped(model, scope)
    if scope.narrows and replace(scope, concrete=model._scope.concrete) != model._scope:
        raise InputError("the model was narrowed when it was read: say what to cover in read_model or here, not both")
    return model


def _formula_beside(output: Path, name: str, model: PathLike | Formula, scope: Scope = DEFAULT_SCOPE) -> Formula:
    """The model for a writer, whose output must replace none of the model's files."""
    with RunFiles() as files:
        files.writes(output, name)
        formula = as_formula(model, scope)
        files.check()
    return formula


def scope_for(model: PathLike | Formula, given: Scope, recorded: Scope) -> Scope:
    """The scope that was recorded with a result, as far as neither the caller nor the formula brings another."""
    own = model._scope if isinstance(model, Formula) else recorded
    concrete = own.concrete if given.concrete == DEFAULT_SCOPE.concrete else given.concrete
    return replace(next((scope for scope in (given, own) if scope.narrows), recorded), concrete=concrete)
