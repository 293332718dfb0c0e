"""The public face of the verifier."""

from pathlib import Path

from sammy_fide._api.arguments import Concrete
from sammy_fide._api.files import as_formula, as_sample
from sammy_fide.formats.report import read_report
from sammy_fide.formats.source import PathLike
from sammy_fide.model.claims import Claims
from sammy_fide.model.formula import Formula
from sammy_fide.model.result import Result
from sammy_fide.model.sample import Sample
from sammy_fide.verifier.judge import judge
from sammy_fide.verifier.verdict import Verdict


def verify(
    model: PathLike | Formula,
    sample: PathLike | Sample,
    *,
    report: PathLike | Result | None = None,
    concrete: Concrete = "declared",
) -> Verdict:
    """Check that each configuration is valid, each feasible pair is covered, and the claims of `report` hold.

    The check shares no code with the solver. A wrong sample or report is no error: it gives a verdict with faults.

    Raises:
        InputError: A file cannot be read.
        VoidModelError: The model has no valid configuration.
    """
    formula = as_formula(model, concrete)
    rows = as_sample(sample, formula)
    claims: Claims | None
    if isinstance(report, Result):
        claims = Claims(
            sample_size=len(report.sample),
            lower_bound=report.lower_bound,
            optimal=report.optimal,
            feasible_interactions=report.feasible_interactions,
            covered_interactions=report.covered_interactions,
            certificate=report.certificate,
        )
    else:
        claims = None if report is None else read_report(Path(report))
    return judge(formula, rows, claims)
