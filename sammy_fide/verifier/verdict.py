"""What a verification found."""

from dataclasses import dataclass

from sammy_fide.model.certificates import Interaction


@dataclass(frozen=True)
class Verdict:
    """The outcome of `verify`. `faults` says in words all that is wrong; the other fields are for programs.

    Rows are numbered from 0. An invalid row covers nothing, and neither does an undecided cell. `uncovered` holds
    the first few of the feasible interactions that are missing. `lower_bound` is the report's, if its certificate
    proves it. `unknown_features` are the sample's columns that the model lacks; they are ignored. `strength`
    is the one that was checked.
    """

    faults: tuple[str, ...]
    sample_size: int
    invalid_rows: tuple[int, ...]
    feasible_interactions: int
    covered_interactions: int
    uncovered: tuple[Interaction, ...]
    lower_bound: int | None
    undecided_cells: int
    unknown_features: tuple[str, ...]
    strength: int = 2

    @property
    def ok(self) -> bool:
        """Whether every row is valid, as much is covered as was demanded, and the report's claims hold."""
        return not self.faults

    def __bool__(self) -> bool:
        return self.ok
