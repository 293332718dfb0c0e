"""What the caller asks of the solver."""

import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from sammy_fide.model.sample import Sample
from sammy_fide.solver.params import DEFAULT_PARAMS, Params

if TYPE_CHECKING:
    from sammy_fide.solver.portfolio.strategy import Strategy


@dataclass(frozen=True)
class PlanRows:
    """How an update may choose among the rows of `extend`, each of which is complete and valid.

    A row of the plan is there as it was, and then among the `unchanged`, or in some equally small repairs. `forms` has
    these row numbers for each row of the plan. One form of each must stay, unless rows may `retire`.
    """

    forms: tuple[range, ...]
    unchanged: frozenset[int]
    retire: bool

    @property
    def has_choice(self) -> bool:
        return self.retire or any(len(forms) > 1 for forms in self.forms)


@dataclass(frozen=True)
class Task:
    """The checked arguments of one run, as `sammy_fide.sample` describes them.

    Tests and benchmarks set the last two.
    """

    time_limit: float = 60.0
    work_limit: float | None = None  # replaces the time limit, and needs a single worker
    workers: int = 1
    seed: int = 0
    strength: int = 2
    max_size: int | None = None
    extend: Sample | None = None
    resume: Sample | None = None
    plan: PlanRows | None = None
    started: float = field(default_factory=time.monotonic)  # from when the time limit counts
    params: Params = DEFAULT_PARAMS
    strategies: "Sequence[Strategy] | None" = None  # in place of the table in `solver.strategies`
