"""What a report asserts about a sample."""

from dataclasses import dataclass

from sammy_fide.model.certificates import Certificate
from sammy_fide.model.scope import DEFAULT_SCOPE, Scope


@dataclass(frozen=True)
class MalformedCertificate:
    """Stands for a certificate of unknown kind or wrong shape. It proves nothing."""

    cause: str


@dataclass(frozen=True)
class Claims:
    """The checkable part of a report, not yet checked. A report may leave out `covered_interactions`."""

    sample_size: int
    lower_bound: int
    optimal: bool
    feasible_interactions: int
    covered_interactions: int | None
    certificate: Certificate | MalformedCertificate | None
    scope: Scope = DEFAULT_SCOPE
    strength: int = 2
