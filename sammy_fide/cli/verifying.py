"""`sammy verify`: the verdict in words or as JSON."""

import dataclasses
import json
from pathlib import Path

from sammy_fide._api.checking import inputs
from sammy_fide.cli.terminal import StatusLine, say, show
from sammy_fide.model.choices import Choices
from sammy_fide.verifier.judge import judge
from sammy_fide.wording import counted, listed, summary


def run_verify(
    model: Path, sample: Path, report: Path | None, strength: int | None, given: Choices, as_json: bool
) -> int:
    """Returns the exit status."""
    with StatusLine("verifying"):
        formula, rows, claims, strength = inputs(model, sample, report, strength, given)
        verdict = judge(formula, rows, claims, strength)
    if verdict.unknown_features:
        say(f"warning: ignored, as the model does not have them: {listed(verdict.unknown_features)}")
    if verdict.undecided_cells:
        say(f"note: the sample leaves {counted(verdict.undecided_cells, 'cell')} undecided; such a cell covers nothing")
    if as_json:
        show(json.dumps({"ok": verdict.ok} | dataclasses.asdict(verdict) | formula._choices.as_json()))
    elif verdict.ok:
        counts = (verdict.sample_size, verdict.covered_interactions, verdict.feasible_interactions)
        show(f"Verified: {summary(*counts, verdict.lower_bound, strength)}")
    else:
        show("\n".join(verdict.faults))
    # A report can narrow what is checked, so nobody must take this for a verdict on the whole model.
    adopted = [
        f"{flag} {listed(values)}" for flag, values in formula._choices.flags() if (flag, values) not in given.flags()
    ]
    if adopted and not as_json:
        show(f"As the report says, this was checked with {'; '.join(adopted)}.")
    return 0 if verdict.ok else 1
