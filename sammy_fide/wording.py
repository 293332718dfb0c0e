"""Results in plain words, the same on the terminal, on the HTML page and in a verdict."""

import shlex
from collections.abc import Callable, Iterator, Sequence

from sammy_fide.model.certificates import Interaction
from sammy_fide.model.result import Change, Progress, Repair, Result, Reuse, Update
from sammy_fide.model.text import printable

_MOST_LISTED = 8
_MOST_TOLD = 50  # rows or features of an update, on the terminal
_LONGEST_LABEL = 80


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def listed(names: Sequence[str], most: int = _MOST_LISTED) -> str:
    rest = len(names) - most
    return printable(", ".join(names[:most])) + (f" and {rest:,} more" if rest > 0 else "")


def row_title(row: int, label: str) -> str:
    """What a message calls a configuration: its label, or else its number."""
    return printable(label if len(label) <= _LONGEST_LABEL else f"{label[:_LONGEST_LABEL]}...") or str(row)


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
    given = counted(reuse.given, "given configuration")
    if reuse.repairs:
        yield _row_by_row(
            f"Repaired {len(reuse.repairs):,} of {given} to fit the model:", "changed", reuse.repairs, title
        )
    if reuse.switched_on:
        heading = f"Switched on what {len(reuse.switched_on):,} of {given} left open:"
        yield _row_by_row(heading, "selected", reuse.switched_on, title)
        yield "If these are products that were built, `sammy update` keeps them as they are."
    if reuse.lower_bound > model_bound:
        yield (
            f"A sample that keeps the {given} needs at least {reuse.lower_bound:,}; "
            f"for one that starts afresh the bound is {model_bound:,}."
        )


def _row_by_row(heading: str, verb: str, rows: Sequence[Repair], title: Callable[[Repair], str]) -> str:
    lines = [f"{title(row)}: {verb} {listed(row.changed)}" for row in rows[:_MOST_LISTED]]
    rest = len(rows) - len(lines)
    return "\n  ".join([heading, *lines, *([f"and {rest:,} more, which the JSON report lists"] if rest else [])])


def feature_notes(update: Update) -> Iterator[str]:
    """The features that came and went, and how to say that one has only a new name."""
    if update.added_features:
        yield f"New in the model: {listed(update.added_features, _MOST_TOLD)}."
    if update.removed_features:
        yield f"Gone from the model: {listed(update.removed_features, _MOST_TOLD)}."
    for old, new in update.likely_renames[:_MOST_TOLD]:
        yield printable(f"If {old} is now called {new}, update again with --rename {shlex.quote(f'{old}={new}')}")
    if update.added_features and update.removed_features and not update.likely_renames:
        yield "If a feature has only a new name, update again with --rename OLD=NEW"


def reasons(change: Change) -> list[tuple[str, tuple[str, ...]]]:
    """Such as `Light off`, each with the rules that forced it. Features with the same rules stand together."""
    by_rules: dict[tuple[str, ...], list[str]] = {}
    for name, rules in change.rules:
        by_rules.setdefault(rules, []).append(f"{printable(name)} {'on' if name in change.on else 'off'}")
    return [(", ".join(features), rules) for rules, features in by_rules.items()]


def change_notes(update: Update, most: int = _MOST_TOLD) -> Iterator[str]:
    """For each changed row, what went on and off, and why."""
    for change in update.changed[:most]:
        lines, all_reasons = [f"Changed {row_title(0, change.label)}:"], reasons(change)
        for features, rules in all_reasons[:_MOST_LISTED]:
            if len(rules) > 1:
                lines += [f"{features}, by these rules:", *(f"  {rule}" for rule in rules)]
            else:
                lines.append(", by ".join([features, *rules]))
        if rest := all_reasons[_MOST_LISTED:]:
            lines.append(f"also {listed([features for features, _ in rest])}")
        yield "\n  ".join(lines)
    if len(update.changed) > most:
        yield f"{len(update.changed) - most:,} more rows have changed. Either report has them all."


def fate_notes(update: Update) -> Iterator[str]:
    """What became of each row."""
    if update.unchanged:
        yield f"Unchanged: {listed(update.unchanged, _MOST_TOLD)}."
    yield from change_notes(update)
    for title, labels in (("New", update.new), ("Retired", update.retired)):
        if labels:
            yield f"{title}: {listed(labels, _MOST_TOLD)}."


def tally(update: Update) -> str:
    """Such as `3 to build: 1 changed and 2 new; 6 unchanged.`"""
    builds = f"{update.builds:,} to build: {len(update.changed):,} changed and {len(update.new):,} new"
    retired = f", {len(update.retired):,} retired" if update.retired else ""
    return f"{builds if update.builds else 'Nothing to build'}; {len(update.unchanged):,} unchanged{retired}."
