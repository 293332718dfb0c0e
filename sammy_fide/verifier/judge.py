"""Run every check, and put the faults into words."""

import json
from collections.abc import Iterator
from fractions import Fraction

from sammy_fide.model.claims import Claims, MalformedCertificate
from sammy_fide.model.errors import VoidModelError
from sammy_fide.model.formula import Formula
from sammy_fide.model.sample import Sample
from sammy_fide.verifier.cells import Cells, members
from sammy_fide.verifier.coverage import Coverage, measure_coverage
from sammy_fide.verifier.evidence import Evidence
from sammy_fide.verifier.explain import Explainer
from sammy_fide.verifier.oracle import Job, Oracle, run_aside
from sammy_fide.verifier.proofs import FlawError, proven_bound
from sammy_fide.verifier.validity import Validity
from sammy_fide.verifier.verdict import Verdict
from sammy_fide.wording import counted, describe, interaction_noun, row_title, share

MOST_SHOWN = 10  # missing interactions
_MOST_EXPLAINED = 5  # invalid rows


def judge(
    formula: Formula,
    sample: Sample,
    claims: Claims | None,
    strength: int,
    least_share: Fraction = Fraction(1),
    most_listed: int = MOST_SHOWN,
) -> Verdict:
    """Check the rows, their coverage and the report's claims, and return the verdict.

    It is no fault to cover only `least_share` of the interactions. The verdict lists up to `most_listed` missing ones.
    """
    return run_aside(lambda job: _judge(formula, sample, claims, strength, least_share, most_listed, job))


def _judge(
    formula: Formula,
    sample: Sample,
    claims: Claims | None,
    strength: int,
    least_share: Fraction,
    most_listed: int,
    job: Job,
) -> Verdict:
    oracle = Oracle(formula.num_variables, formula.clauses, job)
    if not oracle.allows([]):
        raise VoidModelError(Explainer(formula, job).conflict())
    cells = Cells(formula, sample, job)
    validity = Validity(formula, cells, oracle)
    invalid_rows = tuple(members(validity.invalid_rows))
    evidence = Evidence(formula, oracle, cells, cells.all_rows ^ validity.invalid_rows, strength)
    coverage = measure_coverage(evidence, most_listed)

    faults = list(_row_faults(invalid_rows, validity, sample))
    if least_share == 1 or coverage.covered < least_share * coverage.feasible:
        faults += _coverage_faults(coverage, strength, least_share)
    if not len(sample):
        faults.insert(0, "The sample has no configuration.")
    lower_bound = None
    if claims is not None:
        complete = bool(evidence.valid_rows) and not coverage.first_uncovered
        faults += _figure_faults(claims, len(sample), coverage, complete)
        if flaw := _bound_fault(claims, evidence, evidence.valid_rows.bit_count() if complete else None):
            faults.append(flaw)
        else:
            lower_bound = claims.lower_bound
    return Verdict(
        faults=tuple(faults),
        sample_size=len(sample),
        invalid_rows=invalid_rows,
        feasible_interactions=coverage.feasible,
        covered_interactions=coverage.covered,
        uncovered=coverage.first_uncovered,
        lower_bound=lower_bound,
        undecided_cells=sum(cells.undecided(variable).bit_count() for variable in evidence.concrete),
        unknown_features=cells.unknown_features,
        strength=strength,
    )


def _row_faults(rows: tuple[int, ...], validity: Validity, sample: Sample) -> Iterator[str]:
    for row in rows[:_MOST_EXPLAINED]:
        rules = validity.broken_rules(row)
        which = "this rule" if len(rules) == 1 else "one of these rules"
        title = row_title(row, sample._label(row))
        yield "\n  ".join([f"Configuration {title} is invalid. It breaks {which}:", *rules])
    if len(rows) > _MOST_EXPLAINED:
        yield f"In all, {len(rows):,} configurations are invalid."


def _coverage_faults(coverage: Coverage, strength: int, least_share: Fraction) -> Iterator[str]:
    listed = [describe(interaction) for interaction in coverage.first_uncovered[:MOST_SHOWN]]
    missing = coverage.feasible - coverage.covered
    if missing:
        which = "Not covered" if missing == len(listed) else f"The first {len(listed)} of the {missing:,} not covered"
        covered = share(coverage.covered, coverage.feasible, strength)
        demand = f", less than the {float(100 * least_share):.10g}% demanded" if least_share < 1 else ""
        yield "\n  ".join([f"The sample covers {covered}{demand}. {which}:", *listed])
    elif listed and (features := len(coverage.first_uncovered[0])) > 1:
        lack = f"The only {features} concrete features do not take all their combinations"
        yield "\n  ".join([f"{lack}. Among those not covered:", *listed])
    elif listed:
        yield "\n  ".join(["The only concrete feature does not take all its values. Not covered:", *listed])


def _figure_faults(claims: Claims, size: int, coverage: Coverage, complete: bool) -> Iterator[str]:
    figures = (
        ("sample_size", claims.sample_size, size),
        ("feasible_interactions", claims.feasible_interactions, coverage.feasible),
        ("covered_interactions", claims.covered_interactions, coverage.covered),
        ("optimal", claims.optimal, complete and claims.lower_bound == size),
    )
    for key, claimed, found in figures:
        if claimed is not None and claimed != found:
            yield f"The report gives {key} as {json.dumps(claimed)}, but it is {json.dumps(found)}."


def _bound_fault(claims: Claims, evidence: Evidence, enough: int | None) -> str | None:
    """Why the report's lower bound does not hold, or None.

    If the sample is complete, `enough` is its number of valid rows.
    """
    claim = f"The report's lower bound of {claims.lower_bound:,}"
    if enough is not None and claims.lower_bound > enough:
        noun = interaction_noun(evidence.strength)
        return f"{claim} is false: the sample covers every {noun} with {counted(enough, 'configuration')}."
    if isinstance(claims.certificate, MalformedCertificate):
        return f"{claim} has a certificate that cannot be read: {claims.certificate.cause}."
    if claims.certificate is None:
        return f"{claim} has no certificate." if claims.lower_bound > 1 else None
    try:
        proven = max(1, proven_bound(claims.certificate, evidence))
    except FlawError as flaw:
        return f"{claim} has a wrong certificate: {flaw}."
    return f"{claim} has a certificate that proves only {proven:,}." if proven < claims.lower_bound else None
