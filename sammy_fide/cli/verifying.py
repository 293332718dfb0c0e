"""`sammy verify`: the verdict in words or as JSON."""

import dataclasses
import json
from pathlib import Path

from sammy_fide._api.checking import inputs
from sammy_fide.cli.terminal import StatusLine, reader_may_leave, say, show
from sammy_fide.model.scope import Scope
from sammy_fide.verifier.judge import judge
from sammy_fide.verifier.verdict import Verdict
from sammy_fide.wording import counted, listed, summary


def run_verify(
    model: Path, sample: Path, report: Path | None, strength: int | None, given: Scope, as_json: bool
) -> int:
    """Returns the exit status."""
    with StatusLine("verifying"):
        formula, rows, claims, strength = inputs(model, sample, report, strength, given)
        verdict = judge(formula, rows, claims, strength)
    if verdict.unknown_features:
        say(f"warning: ignored columns that the model lacks: {listed(verdict.unknown_features)}")
    if verdict.undecided_cells:
        say(f"note: the sample leaves {counted(verdict.undecided_cells, 'cell')} undecided; such a cell covers nothing")
    with reader_may_leave():
        show(_as_json(verdict, formula._scope) if as_json else _in_words(verdict, formula._scope, given))
    return 0 if verdict.ok else 1


def _as_json(verdict: Verdict, scope: Scope) -> str:
    return json.dumps({"ok": verdict.ok} | dataclasses.asdict(verdict) | scope.as_json())


def _in_words(verdict: Verdict, scope: Scope, given: Scope) -> str:
    counts = (verdict.sample_size, verdict.covered_interactions, verdict.feasible_interactions)
    lines = list(verdict.faults) or [f"Verified: {summary(*counts, verdict.lower_bound, verdict.strength)}"]
    # A report can narrow what is checked, so nobody must take this for a verdict on the whole model.
    if adopted := [f"{flag} {listed(values)}" for flag, values in scope.flags() if (flag, values) not in given.flags()]:
        lines.append(f"Checked with these flags of the report: {'; '.join(adopted)}.")
    return "\n".join(lines)
