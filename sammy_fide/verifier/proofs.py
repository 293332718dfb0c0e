"""Check certificates. docs/certificates.md has the argument for each kind.

A kind is one function here, which returns the bound that the certificate proves or raises `FlawError`.
"""

import math
from collections.abc import Sequence
from itertools import count
from typing import assert_never

from sammy_fide.model.certificates import (
    Certificate,
    ExclusiveInteractions,
    IndependentFeatures,
    Interaction,
    Refutation,
)
from sammy_fide.verifier.evidence import Evidence
from sammy_fide.verifier.exclusion import find_compatible
from sammy_fide.verifier.refutation import fits
from sammy_fide.wording import counted, describe


class FlawError(Exception):
    """The certificate proves nothing. The message says why."""


def proven_bound(certificate: Certificate, evidence: Evidence) -> int:
    """No complete sample has fewer rows than this."""
    match certificate:
        case ExclusiveInteractions():
            return len(_exclusive(certificate.interactions, evidence))
        case IndependentFeatures():
            return _independent(certificate.features, evidence)
        case Refutation():
            return _refutation(certificate, evidence)
    assert_never(certificate)


def _exclusive(interactions: Sequence[Interaction], evidence: Evidence) -> list[list[int]]:
    members = _required(interactions, evidence)
    if clash := find_compatible(members, evidence.oracle):
        first, second = (describe(interactions[index]) for index in clash)
        raise FlawError(f"one configuration can hold both ({first}) and ({second})")
    return members


def _independent(names: Sequence[str], evidence: Evidence) -> int:
    variables = [abs(_literal(name, evidence)) for name in names]
    if len(variables) < 2 or len(set(variables)) < len(variables):
        raise FlawError("it needs two or more features, all different")
    for literal, _, infeasible in evidence.sweep(variables).gaps():
        if len(infeasible):
            raise FlawError(f"({describe(evidence.named([literal, int(infeasible[0])]))}) is not feasible")
    return next(rows for rows in count(4) if math.comb(rows - 1, (rows + 1) // 2) >= len(variables))


def _refutation(certificate: Refutation, evidence: Evidence) -> int:
    if certificate.rows < 0:
        raise FlawError("its number of rows is negative")
    pinned = _exclusive(certificate.exclusive, evidence)
    if fits(_required(certificate.interactions, evidence), pinned, certificate.rows, evidence):
        raise FlawError(f"its interactions do fit in {counted(certificate.rows, 'configuration')}")
    return certificate.rows + 1


def _required(interactions: Sequence[Interaction], evidence: Evidence) -> list[list[int]]:
    """As literals. Each must be something that every complete sample holds: short, concrete and feasible."""
    required = []
    for interaction in interactions:
        literals = [_literal(name, evidence) * (1 if selected else -1) for name, selected in interaction]
        if len(literals) not in (1, 2):
            raise FlawError(f"an interaction has one or two choices, but ({describe(interaction)}) has {len(literals)}")
        if not evidence.is_feasible(literals):
            raise FlawError(f"({describe(interaction)}) is not feasible")
        required.append(literals)
    return required


def _literal(name: str, evidence: Evidence) -> int:
    literal = evidence.formula.features.get(name, 0)
    if abs(literal) not in evidence.concrete:
        raise FlawError(f"{name} is not a concrete feature of the model")
    return literal
