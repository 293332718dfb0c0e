"""Turns proofs, which are in a formula's literals, into certificates, which are in the user's names, and back."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from sammy_fide.model.certificates import (
    Capacity,
    Certificate,
    Choice,
    ExclusiveInteractions,
    IndependentFeatures,
    Interaction,
    Part,
    Refutation,
    Sum,
)
from sammy_fide.solver.cnf import from_signed
from sammy_fide.solver.faults import require
from sammy_fide.solver.interactions import Interactions
from sammy_fide.solver.proofs import Counted, Exclusive, Independent, Limit, Proof, Refuted, Summand, Summed


def as_certificate(proof: Proof | None, choice: Callable[[int], Choice]) -> Certificate | None:
    """The certificate for a proof. `choice` gives the user's name and sign of a literal."""

    def named(interactions: Interactions) -> tuple[Interaction, ...]:
        return tuple(tuple(map(choice, dict.fromkeys(literals))) for literals in interactions.tolist())

    match proof:
        case None:
            return None
        case Exclusive(members):
            return ExclusiveInteractions(named(members))
        case Independent(variables):
            return IndependentFeatures(tuple(choice(2 * variable)[0] for variable in variables.tolist()))
        case Refuted():
            return Refutation(proof.rows, named(proof.demanded), named(proof.pinned))
        case Counted(limit, length, bound):
            return Capacity(bound, limit.most, length, tuple(map(choice, limit.literals.tolist())))
        case Summed(summands):
            return Sum(tuple(Part(named(own[None])[0], as_certificate(inner, choice)) for own, inner in summands))


def as_proof(certificate: Certificate | None, features: Mapping[str, int]) -> Proof | None:
    """The proof for a certificate, in the literals of the formula with these features. An unknown name becomes -1."""

    def numbered(interactions: Sequence[Interaction]) -> Interactions:
        require(all(interactions), "an interaction of the proof is empty")
        width = max(map(len, interactions), default=1)
        padded = (choice for choices in interactions for choice in (*choices, *choices[-1:] * (width - len(choices))))
        signed = np.array([features.get(name, 0) * (1 if on else -1) for name, on in padded], np.int32)
        return from_signed(signed).reshape(-1, width)

    match certificate:
        case None:
            return None
        case ExclusiveInteractions(interactions):
            return Exclusive(numbered(interactions))
        case IndependentFeatures(names):
            return Independent(numbered([((name, True),) for name in names]).ravel() >> 1)
        case Refutation(rows, interactions, exclusive):
            return Refuted(rows, numbered(interactions), numbered(exclusive))
        case Capacity(rows, most, length, choices):
            return Counted(Limit(numbered([(own,) for own in choices]).ravel(), most), length, rows)
        case Sum(parts):
            return Summed(tuple(Summand(numbered([p.context])[0], as_proof(p.certificate, features)) for p in parts))
