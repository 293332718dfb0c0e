"""An order to check a sample and its JSON report, as `sammy verify` does, but under FeatureIDE's names."""

import json
from pathlib import Path

from sammy_fide import InputError, verify
from sammy_fide.gateway.order import Order
from sammy_fide.gateway.origin import in_columns, read_origin
from sammy_fide.wording import counted, summary


def check(order: Order) -> tuple[bool, str]:
    """Whether the given rows and the report are right, and the verdict in words."""
    formula, rows = order.cnf(), order.rows()
    if rows is None:
        raise InputError("the report names no configuration of this model", order.report)
    if origin := order.origin:
        formula = in_columns(read_origin(origin), origin, formula.concrete)
    verdict = verify(formula, rows, report=order.report)
    if verdict.ok:
        counts = (verdict.sample_size, verdict.covered_interactions, verdict.feasible_interactions)
        lines = [f"Verified: {summary(*counts, verdict.lower_bound, verdict.strength)}"]
    else:
        lines = ["The files are not a complete sample with the figures of the report.", *verdict.faults]
        if verdict.lower_bound:
            lines.append(f"The proof of the lower bound of {verdict.lower_bound:,} is right.")
    if verdict.undecided_cells:
        lines.append(f"The files leave {counted(verdict.undecided_cells, 'choice')} open, which cover nothing.")
    if verdict.lower_bound and (kept := _bound_with_kept_rows(order.report)) > verdict.lower_bound:
        lines.append(
            f"The bound of {verdict.lower_bound:,} is for a sample that starts afresh. That of {kept:,}, for one that "
            "keeps the existing configurations, has no certificate and was not checked."
        )
    return verdict.ok, "\n".join(lines)


def _bound_with_kept_rows(report: str) -> int:
    match json.loads(Path(report).read_bytes()):
        case {"reuse": {"lower_bound": int(bound)}}:
            return bound
    return 0
