"""The public face of the verifier."""

import warnings
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from sammy_fide._api.arguments import Concrete, Names, checked_path, checked_scope, checked_share, checked_strength
from sammy_fide._api.io import as_formula, scope_for
from sammy_fide._api.result_checks import checked_result
from sammy_fide._api.tables import Table, as_sample, refuse_if_foreign
from sammy_fide.formats.files import check_writable
from sammy_fide.formats.interaction_list import write_interactions
from sammy_fide.formats.place import Place
from sammy_fide.formats.report import read_report
from sammy_fide.formats.run_files import PathLike, RunFiles
from sammy_fide.model.claims import Claims
from sammy_fide.model.errors import InputError, InputWarning
from sammy_fide.model.formula import Formula
from sammy_fide.model.result import Result
from sammy_fide.model.sample import Sample
from sammy_fide.model.scope import DEFAULT_SCOPE, Scope
from sammy_fide.verifier.judge import MOST_SHOWN, judge
from sammy_fide.verifier.verdict import Verdict

MOST_MISSING = 1_000_000  # about as many lines as a spreadsheet holds


def verify(
    model: PathLike | Formula,
    sample: "PathLike | Table",
    *,
    report: PathLike | Result | None = None,
    strength: int | None = None,
    min_coverage: float | None = None,
    missing: PathLike | None = None,
    concrete: Concrete = "declared",
    cover: Names = (),
    ignore: Names = (),
    assume: Names = (),
    rule: Names = (),
) -> Verdict:
    """Check that each configuration is valid, each feasible interaction is covered, and `report` is right.

    The check shares the readers and the encoding with `sample`, but no code of the solver. A wrong sample or report is
    no error: it gives a verdict with faults.
    What must be covered is taken from the report, unless it is given here. Without a report, `strength` is 2 by
    default. With `min_coverage`, it is enough to cover so many percent. `missing` names a CSV file to list the
    uncovered interactions in.

    Raises:
        InputError: A file cannot be read, `strength` is not the report's, or the check is beyond the machine.
        VoidModelError: The model has no valid configuration.
    """
    check = Check(model, sample, report, strength, min_coverage, missing)
    return run_check(check, lambda: checked_scope(concrete, cover, ignore, assume, rule))[0]


class Check(NamedTuple):
    """The arguments of `verify`, not yet checked."""

    model: PathLike | Formula
    sample: "PathLike | Table"
    report: PathLike | Result | None
    strength: int | None
    min_coverage: float | None
    missing: PathLike | None


def run_check(check: Check, read_scope: Callable[[], Scope]) -> tuple[Verdict, Scope, Scope]:
    """The verdict, the scope that was given, and the one that applied."""
    least_share = Fraction(1) if check.min_coverage is None else checked_share(check.min_coverage)
    missing = None if check.missing is None else checked_path("missing", check.missing)
    with RunFiles() as files:
        if missing is not None:
            files.writes(missing, "the list of missing interactions")
            check_writable(missing)
        given = read_scope()
        formula, rows, claims, strength = _inputs(check.model, check.sample, check.report, check.strength, given)
        files.check()
    verdict = judge(formula, rows, claims, strength, least_share, MOST_SHOWN if missing is None else MOST_MISSING)
    if missing is not None:
        write_interactions(verdict.uncovered, strength, missing)
        if (total := verdict.feasible_interactions - verdict.covered_interactions) > MOST_MISSING:
            Place(str(missing)).warn(f"it lists only {MOST_MISSING:,} of the {total:,} missing interactions")
    return replace(verdict, uncovered=verdict.uncovered[:MOST_SHOWN]), given, formula._scope


def _inputs(
    model: PathLike | Formula,
    sample: "PathLike | Table",
    report: PathLike | Result | None,
    strength: int | None,
    given: Scope,
) -> tuple[Formula, Sample, Claims | None, int]:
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
        cause = "the report was made with other values of cover, ignore, assume or rule; the given ones are used"
        warnings.warn(cause, InputWarning, stacklevel=4)
    formula = as_formula(model, scope)
    refuse_if_foreign(sample, rows := as_sample(sample, formula), formula)
    return formula, rows, claims, strength
