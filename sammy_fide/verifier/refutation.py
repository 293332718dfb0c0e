"""Decide whether some interactions fit in a given number of configurations."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import count, pairwise

from sammy_fide.verifier.evidence import Evidence
from sammy_fide.verifier.oracle import Clause, is_satisfiable

_MOST_ORDERED = 64  # variables on which unpinned rows are compared; later ones almost never decide


def fits(interactions: Sequence[Clause], pinned: Sequence[Clause], rows: int, evidence: Evidence) -> bool:
    """Whether `rows` solutions can hold all `interactions` and all `pinned`, which must exclude each other.

    All must be feasible. The rows of any such sample can be rearranged so that row i holds pinned interaction i and
    the remaining rows are sorted. Demanding both therefore loses no sample, and spares the solver their permutations.
    """
    if len(pinned) > rows:
        return False
    if len({frozenset(literals) for literals in (*interactions, *pinned)}) <= rows:
        return True  # each can have a row of its own
    return is_satisfiable(_Encoding(rows, evidence).clauses(interactions, pinned), evidence.oracle.job)


class _Encoding:
    """One copy of the formula per row."""

    def __init__(self, rows: int, evidence: Evidence) -> None:
        self._rows, self._formula, self._oracle = rows, evidence.formula, evidence.oracle
        self._fresh = count(rows * evidence.formula.num_variables + 1)

    def clauses(self, interactions: Sequence[Clause], pinned: Sequence[Clause]) -> Iterator[Clause]:
        impossible: list[set[int]] = [set() for _ in range(self._rows)]
        for row, literals in enumerate(pinned):
            impossible[row] = {-literal for literal in (*literals, *self._oracle.implied(literals))}
            yield from ([literal] for literal in self._in_row(literals, row))
        for row in range(self._rows):
            yield from (self._in_row(clause, row) for clause in self._formula.clauses)

        for literals in interactions:
            holds = {row: next(self._fresh) for row in range(self._rows) if impossible[row].isdisjoint(literals)}
            yield list(holds.values())
            for row, held in holds.items():
                yield from ([-held, literal] for literal in self._in_row(literals, row))

        usage = Counter(abs(literal) for literals in interactions for literal in literals)
        key = [variable for variable, _ in usage.most_common(_MOST_ORDERED)]
        for row, successor in pairwise(range(len(pinned), self._rows)):
            yield from self._ordered(self._in_row(key, row), self._in_row(key, successor))

    def _in_row(self, literals: Clause, row: int) -> list[int]:
        shift = row * self._formula.num_variables
        return [literal + shift if literal > 0 else literal - shift for literal in literals]

    def _ordered(self, first: Clause, second: Clause) -> Iterator[Clause]:
        """`first` is lexicographically at most `second`."""
        equal_so_far = next(self._fresh)
        yield [equal_so_far]
        for a, b in zip(first, second, strict=True):
            still_equal = next(self._fresh)
            yield [-equal_so_far, -a, b]
            yield [-equal_so_far, -a, still_equal]
            yield [-equal_so_far, b, still_equal]
            equal_so_far = still_equal
