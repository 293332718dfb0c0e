"""Results in plain words, the same on the terminal, on the HTML page and in a verdict."""

from collections.abc import Callable, Iterator, Sequence

from sammy_fide.model.certificates import Interaction
from sammy_fide.model.result import Progress, Repair, Result, Reuse
from sammy_fide.model.text import printable

_MOST_LISTED = 8


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def listed(names: Sequence[str]) -> str:
    rest = len(names) - _MOST_LISTED
    return printable(", ".join(names[:_MOST_LISTED])) + (f" and {rest:,} more" if rest > 0 else "")


def row_title(row: int, label: str) -> str:
    """Such as `3` or `3 (deluxe.xml)`."""
    return f"{row} ({printable(label)})" if label else str(row)


def describe(interaction: Interaction) -> str:
    """Such as `+LED, -Dimmer`, with the signs of a sample's cells."""
    return ", ".join(f"{'+' if selected else '-'}{printable(name)}" for name, selected in interaction)


def activity(progress: Progress) -> str:
    """Such as `first sample, 99.982% covered`. Nearly all of the time goes to the last thousandth."""
    if progress.covered_share is None or progress.sample_size is not None:
        return progress.phase
    return f"{progress.phase}, {min(progress.covered_share, 0.99999):.3%} covered"


def interaction_noun(strength: int) -> str:
    return {1: "single choice", 2: "pair", 3: "triple"}.get(strength, f"{strength}-wise interaction")


def wise(strength: int) -> str:
    return "pairwise" if strength == 2 else f"{strength}-wise"


def share(covered: int, feasible: int, strength: int) -> str:
    """Rounded down, so that only a complete sample shows 100%."""
    noun = f"feasible {interaction_noun(strength)}"
    return f"{covered:,} of {counted(feasible, noun)} ({covered * 10_000 // feasible / 100:.2f}%)"


def summary(size: int, covered: int, feasible: int, lower_bound: int | None, strength: int, kept: int = 0) -> str:
    """One sentence on what a sample achieves. Without a bound, it ends after the coverage.

    With `kept`, the bound holds only for samples that keep that many given configurations.
    """
    scope = f" for a sample that keeps the {counted(kept, 'given configuration')}" if kept else ""
    subject = f"{counted(size, 'configuration')} {'covers' if size == 1 else 'cover'}"
    if covered < feasible:
        need = f"; covering all takes at least {lower_bound:,}{scope}" if lower_bound else ""
        return f"Coverage is partial: {subject} {share(covered, feasible, strength)}{need}."
    if lower_bound and lower_bound > size:  # with every interaction covered, this leaves only a model that has none
        if strength > 2:
            return (
                f"Coverage is partial: {subject} only some combinations of the model's concrete features; "
                f"covering all takes at least {lower_bound:,}{scope}."
            )
        return "Coverage is partial: 1 configuration shows one of the two values of the only concrete feature."
    few = {1: "no concrete feature", 2: "no pair of features"}.get(strength, f"fewer than {strength} concrete features")
    noun = f"feasible {interaction_noun(strength)}"
    everything = f"all {counted(feasible, noun)}" if feasible else f"the model, which has {few}"
    if not lower_bound:
        return f"{subject} {everything}."
    if lower_bound == size:
        return f"{subject} {everything}; this is the proven minimum{scope}."
    return f"{subject} {everything}; at least {lower_bound:,} {'is' if lower_bound == 1 else 'are'} needed{scope}."


def task_bound(result: Result) -> int:
    """The lower bound for what was asked. Keeping given configurations can raise it above the model's."""
    return max(result.lower_bound, result.reuse.lower_bound) if result.reuse else result.lower_bound


def summarise(result: Result) -> str:
    counts = (len(result.sample), result.covered_interactions, result.feasible_interactions)
    bound = task_bound(result)
    kept = result.reuse.given if result.reuse and bound > result.lower_bound else 0
    return summary(*counts, bound, result.strength, kept)


def _numbered(repair: Repair) -> str:
    return f"configuration {row_title(repair.row, repair.label)}"


def reuse_notes(reuse: Reuse, model_bound: int, title: Callable[[Repair], str] = _numbered) -> Iterator[str]:
    """What the user should know about the sample that they gave to extend or to resume."""
    if reuse.unknown_features:
        yield f"Ignored, as the model does not have them: {listed(reuse.unknown_features)}."
    if reuse.repairs:
        heading = f"Repaired {len(reuse.repairs):,} of {counted(reuse.given, 'given configuration')} to fit the model:"
        repairs = reuse.repairs[:_MOST_LISTED]
        lines = [f"{title(repair)}: changed {listed(repair.changed)}" for repair in repairs]
        rest = len(reuse.repairs) - len(lines)
        yield "\n  ".join([heading, *lines, *([f"and {rest:,} more, which the JSON report lists"] if rest else [])])
    if reuse.lower_bound > model_bound:
        yield (
            f"A sample that keeps the {counted(reuse.given, 'given configuration')} needs at least "
            f"{reuse.lower_bound:,}; for one that starts afresh the bound is {model_bound:,}."
        )
