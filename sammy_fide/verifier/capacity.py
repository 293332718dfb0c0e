"""The two claims of a capacity certificate: a limit on the choices in one row, and the rows that follow from it."""

from sammy_fide.model.encoding.circuit import Circuit
from sammy_fide.verifier.evidence import Evidence
from sammy_fide.verifier.oracle import attempts


def exceeds(literals: list[int], most: int, evidence: Evidence) -> bool:
    """Whether some solution holds more than `most` of the literals. `most` is at least 1."""
    if most >= len(literals):
        return False
    counter = Circuit(evidence.formula.num_variables)
    more = counter.more_than(most, literals)
    return any(attempts([*evidence.clauses, *counter.clauses, [more]], evidence.oracle.job))


def rows_needed(literals: list[int], most: int, length: int, evidence: Evidence) -> int:
    """Schönheim's bound: the rows needed for all feasible sets of `length` literals, if a row holds at most `most`."""

    def with_all(held: list[int], others: list[int]) -> int:
        if len(held) == length:
            return 1
        evidence.oracle.job.check()
        others = [literal for literal in others if evidence.is_feasible([*held, literal])]
        places = sum(with_all([*held, literal], others[:i] + others[i + 1 :]) for i, literal in enumerate(others))
        return max(1, -(-places // (most - len(held))))

    return with_all([], literals)
