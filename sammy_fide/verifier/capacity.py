"""The two halves of a count: that no configuration holds too many of some choices, and how many rows that takes."""

from sammy_fide.model.circuit import Circuit
from sammy_fide.verifier.evidence import Evidence
from sammy_fide.verifier.oracle import attempts


def exceeds(literals: list[int], most: int, evidence: Evidence) -> bool:
    """Whether some solution holds more than `most` of them, which is at least 1."""
    if most >= len(literals):
        return False
    counter = Circuit(evidence.formula.num_variables)
    more = counter.more_than(most, literals)
    return any(attempts([*evidence.clauses, *counter.clauses, [more]], evidence.oracle.job))


def rows_needed(literals: list[int], most: int, length: int, evidence: Evidence) -> int:
    """Schönheim's bound, on the feasible sets of `length` of the literals."""

    def with_all(held: list[int], others: list[int]) -> int:
        if len(held) == length:
            return 1
        evidence.oracle.job.check()
        others = [literal for literal in others if evidence.is_feasible([*held, literal])]
        places = sum(with_all([*held, literal], others[:i] + others[i + 1 :]) for i, literal in enumerate(others))
        return max(1, -(-places // (most - len(held))))

    return with_all([], literals)
