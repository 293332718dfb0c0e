"""The public face of the verifier."""

import warnings
from dataclasses import replace

from sammy_fide._api.arguments import Concrete, Names, checked_path, checked_scope, checked_strength
from sammy_fide._api.io import as_formula, scope_for
from sammy_fide._api.result_checks import checked_result
from sammy_fide._api.tables import Table, as_sample, refuse_if_foreign
from sammy_fide.formats.report import read_report
from sammy_fide.formats.run_files import PathLike
from sammy_fide.model.claims import Claims
from sammy_fide.model.errors import InputError, InputWarning
from sammy_fide.model.formula import Formula
from sammy_fide.model.result import Result
from sammy_fide.model.sample import Sample
from sammy_fide.model.scope import DEFAULT_SCOPE, Scope
from sammy_fide.verifier.judge import judge
from sammy_fide.verifier.verdict import Verdict


def verify(
    model: PathLike | Formula,
    sample: "PathLike | Table",
    *,
    report: PathLike | Result | None = None,
    strength: int | None = None,
    concrete: Concrete = "declared",
    cover: Names = (),
    ignore: Names = (),
    assume: Names = (),
) -> Verdict:
    """Check that each configuration is valid, each feasible interaction is covered, and `report` is right.

    The check shares the readers and the encoding with `sample`, but no code of the solver. A wrong sample or report is
    no error: it gives a verdict with faults.
    What must be covered is taken from the report, unless it is given here. Without a report, `strength` is 2 by
    default.

    Raises:
        InputError: A file cannot be read, `strength` is not the report's, or the check is beyond the machine.
        VoidModelError: The model has no valid configuration.
    """
    return judge(*inputs(model, sample, report, strength, checked_scope(concrete, cover, ignore, assume)))


def inputs(
    model: PathLike | Formula,
    sample: "PathLike | Table",
    report: PathLike | Result | None,
    strength: int | None,
    given: Scope,
) -> tuple[Formula, Sample, Claims | None, int]:
    """What `verify` judges. The formula tells which choices applied."""
    claims: Claims | None
    if isinstance(report, Result):
        report = checked_result(report)
        figures = report.lower_bound, report.optimal, report.feasible_interactions, report.covered_interactions
        claims = Claims(len(report.sample), *figures, report.certificate, report._scope, report.strength)
    else:
        claims = None if report is None else read_report(checked_path("the report", report))
    if strength is None:
        strength = 2 if claims is None else claims.strength
    strength = checked_strength(strength)
    if claims is not None and claims.strength != strength:
        file = None if isinstance(report, Result) else str(report)
        raise InputError(f"the report is for strength {claims.strength}, not {strength}", file)
    recorded = DEFAULT_SCOPE if claims is None else claims.scope
    scope = scope_for(model, given, recorded)
    if recorded.narrows and replace(scope, concrete=recorded.concrete) != recorded:
        cause = "the report was made with other values of cover, ignore and assume; the given ones are used"
        warnings.warn(cause, InputWarning, stacklevel=3)
    formula = as_formula(model, scope)
    refuse_if_foreign(sample, rows := as_sample(sample, formula), formula)
    return formula, rows, claims, strength
