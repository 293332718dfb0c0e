"""Decide whether some interactions fit in a given number of configurations."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import count, islice, pairwise

from sammy_fide.verifier.evidence import Evidence
from sammy_fide.verifier.oracle import Clause, attempts
from sammy_fide.verifier.twins import relax

_MOST_ORDERED = 64  # variables on which unpinned rows are compared; later ones almost never decide
_RELAXED_SLICES = 3  # for each slice of the exact question


def fits(interactions: Sequence[Clause], pinned: Sequence[Clause], rows: int, evidence: Evidence) -> bool:
    """Whether `rows` solutions can hold all `interactions` and all `pinned`, which must exclude each other.

    All must be feasible. The rows of any such sample can be rearranged so that row i holds pinned interaction i and
    the remaining rows are sorted. Demanding both therefore loses no sample, and spares the solver their permutations.

    If that is not decided at once, a relaxation with sorted twins takes turns with it. The relaxation can only refute.
    """
    if len(pinned) > rows:
        return False
    if len({frozenset(literals) for literals in (*interactions, *pinned)}) <= rows:
        return True  # each can have a row of its own
    job = evidence.oracle.job
    given = [[*literals, *evidence.oracle.implied(literals)] for literals in pinned]
    width = evidence.formula.num_variables
    exact = attempts(_Encoding(rows, width).clauses(evidence.clauses, interactions, given, []), job)
    relaxed: Iterator[bool | None] = iter(())
    for spent, answer in enumerate(exact):
        if answer is not None:
            return answer
        if spent == 0 and (easier := relax(interactions, pinned, evidence)):
            relaxed = attempts(
                _Encoding(rows, width).clauses(easier.clauses, interactions, easier.given, easier.twins), job
            )
        if False in islice(relaxed, _RELAXED_SLICES):
            break
    return False


class _Encoding:
    """One copy of the formula per row."""

    def __init__(self, rows: int, num_variables: int) -> None:
        self._rows, self._width = rows, num_variables
        self._fresh = count(rows * num_variables + 1)

    def clauses(
        self, rules: Sequence[Clause], interactions: Sequence[Clause], given: Sequence[Clause], twins: list[list[int]]
    ) -> Iterator[Clause]:
        """Clauses for valid rows that hold `given` and cover the interactions, with free rows and twins sorted."""
        impossible: list[set[int]] = [set() for _ in range(self._rows)]
        for row, literals in enumerate(given):
            impossible[row] = {-literal for literal in literals}
            yield from ([literal] for literal in self._in_row(literals, row))
        for row in range(self._rows):
            yield from (self._in_row(clause, row) for clause in rules)

        for literals in interactions:
            holds = {row: next(self._fresh) for row in range(self._rows) if impossible[row].isdisjoint(literals)}
            yield list(holds.values())
            for row, held in holds.items():
                yield from ([-held, literal] for literal in self._in_row(literals, row))

        # Read a sample row by row, each in the order of `key`: the least of its symmetric forms has both sortings.
        usage = Counter(abs(literal) for literals in interactions for literal in literals)
        splits = Counter(literal for literals in impossible for literal in literals)
        single = usage.keys() - {abs(literal) for members in twins for literal in members}
        key = sorted(single, key=lambda v: (*sorted((splits[v], splits[-v])), usage[v]), reverse=True)[:_MOST_ORDERED]
        key += [literal for members in twins for literal in members]
        for a, b in (neighbours for members in twins for neighbours in pairwise(members)):
            first, second = zip(*(self._in_row([a, b], row) for row in range(self._rows)), strict=True)
            yield from self._ordered(first, second)
        for row, successor in pairwise(range(len(given), self._rows)):
            yield from self._ordered(self._in_row(key, row), self._in_row(key, successor))

    def _in_row(self, literals: Clause, row: int) -> list[int]:
        shift = row * self._width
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
