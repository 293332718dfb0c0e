"""Check certificates. docs/certificates.md has the argument for each kind.

A kind is one function here, which returns the bound that the certificate proves or raises `FlawError`.
"""

import math
from collections.abc import Sequence
from itertools import count
from typing import assert_never

from sammy_fide.model.certificates import (
    Capacity,
    Certificate,
    ExclusiveInteractions,
    IndependentFeatures,
    Interaction,
    Part,
    Refutation,
    Sum,
)
from sammy_fide.verifier.capacity import exceeds, rows_needed
from sammy_fide.verifier.evidence import Evidence
from sammy_fide.verifier.exclusion import find_compatible
from sammy_fide.verifier.refutation import fits
from sammy_fide.wording import counted, describe


class FlawError(Exception):
    """The certificate proves nothing. The message says why."""


def proven_bound(certificate: Certificate, evidence: Evidence) -> int:
    """Check the certificate, and return its bound: no complete sample has fewer rows."""
    match certificate:
        case ExclusiveInteractions():
            return len(_exclusive(certificate.interactions, evidence))
        case IndependentFeatures():
            return _independent(certificate.features, evidence)
        case Refutation():
            return _refutation(certificate, evidence)
        case Capacity():
            return _capacity(certificate, evidence)
        case Sum():
            return _sum(certificate.parts, evidence)
    assert_never(certificate)


def _exclusive(interactions: Sequence[Interaction], evidence: Evidence) -> list[list[int]]:
    """Check that the interactions are required and that no configuration holds two. Returns them as literals."""
    members = _required(interactions, evidence)
    if clash := find_compatible(members, evidence.oracle):
        first, second = (describe(interactions[index]) for index in clash)
        raise FlawError(f"one configuration can hold both ({first}) and ({second})")
    return members


def _independent(names: Sequence[str], evidence: Evidence) -> int:
    if evidence.strength < 2:
        raise FlawError("independent features prove nothing below strength 2")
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


def _capacity(certificate: Capacity, evidence: Evidence) -> int:
    most, length = certificate.most, certificate.length
    literals = [literal for (literal,) in _required([(choice,) for choice in certificate.choices], evidence)]
    if len({*map(abs, literals)}) < len(literals):
        raise FlawError("its choices must be on different features")
    if not 1 <= length <= min(most, evidence.strength):
        raise FlawError(f"its length must be from 1 to the strength, and at most its limit of {most}")
    if exceeds(literals, most, evidence):
        raise FlawError(f"one configuration can hold more than {most} of its choices")
    if (needed := rows_needed(literals, most, length, evidence)) < certificate.rows:
        raise FlawError(f"its choices need only {counted(needed, 'configuration')} by this count")
    return certificate.rows


def _sum(parts: Sequence[Part], evidence: Evidence) -> int:
    total = 0
    for part, context in zip(parts, _exclusive([part.context for part in parts], evidence), strict=True):
        try:
            proven = proven_bound(part.certificate, evidence.assuming(context)) if part.certificate else 1
        except FlawError as flaw:
            raise FlawError(f"given ({describe(part.context)}), {flaw}") from None
        total += max(1, proven)  # the context itself must be in some row
    return total


def _required(interactions: Sequence[Interaction], evidence: Evidence) -> list[list[int]]:
    """The interactions as literals. Each must be short, concrete and feasible, so that complete samples hold it."""
    required = []
    for interaction in interactions:
        literals = [_literal(name, evidence) * (1 if selected else -1) for name, selected in interaction]
        if not literals:
            raise FlawError("an interaction has no choice")
        if len(literals) > evidence.strength:
            raise FlawError(f"({describe(interaction)}) has too many choices for strength {evidence.strength}")
        if not evidence.is_feasible(literals):
            raise FlawError(f"({describe(interaction)}) is not feasible")
        required.append(literals)
    return required


def _literal(name: str, evidence: Evidence) -> int:
    literal = evidence.formula.features.get(name, 0)
    if abs(literal) not in evidence.concrete:
        raise FlawError(f"{name} is not a concrete feature of the model")
    return literal
