"""What the caller asks of the solver."""

import time
from dataclasses import dataclass, field

from sammy_fide.model.sample import Sample


@dataclass(frozen=True)
class Task:
    """Validated arguments of one run. `time_limit` counts from `started`, a reading of `time.monotonic()`."""

    time_limit: float = 60.0
    workers: int = 1
    seed: int = 0
    max_size: int | None = None
    extend: Sample | None = None
    resume: Sample | None = None
    started: float = field(default_factory=time.monotonic)
    strength: int = 2
    work_limit: float | None = None  # replaces the time limit, and needs a single worker
    omit: frozenset[str] = frozenset()  # strategies to leave out, for tests and the ablation
