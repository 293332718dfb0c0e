"""What a run reports while it goes, and what it returns."""

from collections.abc import Callable
from dataclasses import dataclass, field

from sammy_fide.model.certificates import Certificate
from sammy_fide.model.sample import Sample
from sammy_fide.model.scope import DEFAULT_SCOPE, Scope


@dataclass(frozen=True)
class Milestone:
    """The moment at which the sample shrank or the bound rose."""

    seconds: float
    sample_size: int
    lower_bound: int


@dataclass(frozen=True)
class Repair:
    """A given row (numbered from 0) that the model no longer allows, and the features changed to make it valid.

    `label` is the row's file name or its label in a table, if it has one beside its number.
    """

    row: int
    changed: tuple[str, ...]
    label: str = field(default="", compare=False, metadata={"optional": True})


@dataclass(frozen=True)
class Reuse:
    """What became of the sample given as `extend` or `resume`.

    With `extend`, the `given` rows come first in the result, in their order, and no sample that keeps them (as
    repaired) has fewer than `lower_bound` rows. With `resume`, `lower_bound` is the model's.
    `switched_on` has the kept rows that left features open, each with those that the result selects.
    """

    given: int
    repairs: tuple[Repair, ...]
    unknown_features: tuple[str, ...]
    lower_bound: int
    switched_on: tuple[Repair, ...] = field(default=(), metadata={"optional": True})


@dataclass(frozen=True)
class Result:
    """A sample, and the proof that no fully covering sample of the model has fewer than `lower_bound` rows.

    With a `work_limit`, `seconds` and the history count units of work in place of wall time.
    """

    sample: Sample
    lower_bound: int
    certificate: Certificate | None = field(repr=False)
    feasible_interactions: int
    covered_interactions: int
    seconds: float
    history: tuple[Milestone, ...] = field(repr=False)
    reuse: Reuse | None = None
    strength: int = 2
    work_limit: float | None = field(default=None, repr=False, kw_only=True)
    _scope: Scope = field(default=DEFAULT_SCOPE, repr=False, kw_only=True)  # those of the formula
    # For the page: the history with the bounds of the task, and under a size limit the complete sample.
    _task_history: tuple[Milestone, ...] = field(default=(), repr=False, compare=False, kw_only=True)
    _complete: Sample | None = field(default=None, repr=False, compare=False, kw_only=True)
    _kept: tuple[int, ...] = field(default=(), repr=False, compare=False, kw_only=True)  # the given rows that lead

    @property
    def complete(self) -> bool:
        """Whether every feasible interaction is covered. Only `max_size` can make this false."""
        # Fewer concrete features than the strength are in no interaction, yet each of their combinations needs a row.
        # The bound counts those.
        return self.covered_interactions == self.feasible_interactions and len(self.sample) >= self.lower_bound

    @property
    def optimal(self) -> bool:
        """Whether the sample is complete and proven to be a smallest one."""
        return self.complete and self.lower_bound == len(self.sample)


@dataclass(frozen=True)
class Change:
    """A row of a plan that the model no longer allows, and the features that went `on` and `off` in it.

    `rules` pairs each of those features with the rules that forced its change.
    """

    label: str
    on: tuple[str, ...]
    off: tuple[str, ...]
    rules: tuple[tuple[str, tuple[str, ...]], ...]


@dataclass(frozen=True, kw_only=True)
class Update(Result):
    """A plan for today's model, and what became of each row of the earlier plan, by label.

    The sample has the rows that stay, in their order, and then the new ones. `likely_renames` pairs removed features
    with added ones that seem to be the same.
    """

    unchanged: tuple[str, ...]
    changed: tuple[Change, ...]
    new: tuple[str, ...]
    retired: tuple[str, ...]
    added_features: tuple[str, ...]
    removed_features: tuple[str, ...]
    likely_renames: tuple[tuple[str, str], ...]

    @property
    def builds(self) -> int:
        """How many products must be built anew: the changed and the new ones."""
        return len(self.changed) + len(self.new)

    def _fates(self) -> list[str]:
        """For each row of the sample: unchanged, changed or new."""
        fates = dict.fromkeys(self.new, "new") | {change.label: "changed" for change in self.changed}
        return [fates.get(label, "unchanged") for label in self.sample.labels]

    def _as_json(self, *, with_rules: bool = False) -> dict[str, object]:
        changed = [
            {"label": own.label, "on": own.on, "off": own.off} | ({"rules": dict(own.rules)} if with_rules else {})
            for own in self.changed
        ]
        rows = {"unchanged": self.unchanged, "changed": changed, "new": self.new, "retired": self.retired}
        return rows | {"added_features": self.added_features, "removed_features": self.removed_features}


@dataclass(frozen=True)
class Progress:
    """The state of a running search. `sample_size` is None until the first sample exists.

    `best()` builds the result as it stands, or gives None before the first sample. It takes seconds on huge models.
    While the first sample is being built, `covered_share` estimates the share of the interactions that it covers.
    """

    phase: str
    seconds: float
    sample_size: int | None
    lower_bound: int
    best: Callable[[], Result | None] = field(repr=False, compare=False)
    covered_share: float | None = None
    _task_bound: int = field(default=1, repr=False, kw_only=True)  # for samples that keep the rows of `extend`
    _least_seconds: float = field(default=0.0, repr=False, kw_only=True)  # that the first sample will take
