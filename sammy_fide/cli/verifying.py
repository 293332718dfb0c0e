"""`sammy verify`: the verdict in words or as JSON."""

import dataclasses
import json
from collections.abc import Callable

from sammy_fide._api.checking import Check, run_check
from sammy_fide.cli.terminal import StatusLine, reader_may_leave, say, show
from sammy_fide.model.scope import Scope
from sammy_fide.verifier.verdict import Verdict
from sammy_fide.wording import counted, listed, summary


def run_verify(check: Check, read_scope: Callable[[], Scope], as_json: bool) -> int:
    """Returns the exit status."""
    with StatusLine("verifying"):
        verdict, given, scope = run_check(check, read_scope)
    if verdict.unknown_features:
        say(f"warning: ignored columns that the model lacks: {listed(verdict.unknown_features)}")
    if verdict.undecided_cells:
        say(f"note: the sample leaves {counted(verdict.undecided_cells, 'cell')} undecided; such a cell covers nothing")
    with reader_may_leave():
        show(_as_json(verdict, scope) if as_json else _in_words(verdict, scope, given))
    return 0 if verdict.ok else 1


def _as_json(verdict: Verdict, scope: Scope) -> str:
    return json.dumps({"ok": verdict.ok} | dataclasses.asdict(verdict) | scope.as_json())


def _in_words(verdict: Verdict, scope: Scope, given: Scope) -> str:
    counts = (verdict.sample_size, verdict.covered_interactions, verdict.feasible_interactions)
    sentence = summary(*counts, verdict.lower_bound, verdict.strength).removeprefix("Coverage is partial: ")
    lines = list(verdict.faults) or [f"Verified: {sentence}"]
    # A report can narrow what is checked, so nobody must take this for a verdict on the whole model.
    if adopted := [f"{flag} {listed(values)}" for flag, values in scope.flags() if (flag, values) not in given.flags()]:
        lines.append(f"Checked with these flags of the report: {'; '.join(adopted)}.")
    return "\n".join(lines)
