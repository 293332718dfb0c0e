"""Bounds by counting, for groups such as "3 to 5 of these 60", where hardly two interactions exclude each other.

The groups are found from the clauses. Select literals one after another: when one fills a group's last place,
propagation rules out all its other members at once. That is only a guess at a limit, so a SAT solver has to prove it.
"""

from collections.abc import Iterator

import numpy as np

from sammy_fide.solver.arrays import Literals, Matrix, literals_of, negations, unpack
from sammy_fide.solver.cover.counting import rows_needed
from sammy_fide.solver.cover.proofs import Counted, Limit
from sammy_fide.solver.cover.universe import Problem
from sammy_fide.solver.kernels.bits import row_sizes, transpose
from sammy_fide.solver.portfolio.strategy import Context
from sammy_fide.solver.sat.limits import NoLimit, prove_limit
from sammy_fide.solver.simplify.cnf import Cnf
from sammy_fide.solver.steps import TICK, Steps

ROUNDS = 6  # each selects in another order
MAX_SELECTED = 100  # literals in a round; a larger limit is too hard to prove
MAX_MEMBERS = 1000  # likewise
MAX_COUNTED = 1_000_000  # interactions, each of which the verifier looks up
ALLOWANCE = 5.0  # nominal seconds for one proof


def count_capacity(context: Context[Problem]) -> Steps:
    cnf, board, rng = context.problem.cnf, context.board, context.rng
    finder, strength, seen = _Finder(cnf), board.inspector.universe.strength, set()
    columns = transpose(board.rows, 2 * cnf.num_concrete)
    # A group that decides the size of the sample has members that are rare in it, and that made it open rows.
    rarity, spawned = -row_sizes(columns), np.bincount(board.spawners.ravel(), minlength=len(columns))
    for number in range(ROUNDS):
        promise, before = spawned if number % 2 and spawned.any() else rarity, finder.solver.ticks
        order = np.argsort(-promise * rng.uniform(1, 1.5, len(columns)), kind="stable").astype(np.int32)
        for members, most in finder.groups(order):
            while most < len(members) and (key := (members.tobytes(), most)) not in seen:
                seen.add(key)
                length = max(k for k in range(1, min(most, strength) + 1) if k == 1 or len(members) ** k <= MAX_COUNTED)
                if (rows := rows_needed(columns[members], most, length)) <= board.bound:
                    break
                outcome = yield from prove_limit(cnf, members, most, ALLOWANCE)
                if isinstance(outcome, Limit):
                    board.post_proof(Counted(outcome, length, rows))
                most += outcome is NoLimit.EXCEEDED  # members that weigh less than those selected
        yield (finder.solver.ticks - before) * TICK + 2e-3


class _Finder:
    def __init__(self, cnf: Cnf) -> None:
        self._cnf, self.solver = cnf, cnf.new_solver()

    def groups(self, order: Literals) -> Iterator[tuple[Literals, int]]:
        """Sorted literals, each time with how many of them a configuration seems to hold at most."""
        selected: list[int] = []
        held = self._cnf.empty_rows(1)[0]
        for literal in order[:MAX_SELECTED].tolist():
            is_open = not (int(held[literal >> 6]) >> (literal & 62)) & 3
            if is_open and (row := self._closure([*selected, literal])).any():
                if len(ruled_out := self._ruled_out(selected, literal)) > 1:
                    filling = self._fewest(selected, literal, ruled_out)
                    yield self._members(filling, literal), len(filling) + 1
                selected.append(literal)
                held = row

    def _closure(self, literals: list[int]) -> Matrix:
        """Empty if propagation refutes them."""
        return self._cnf.rows_for(np.array(literals, np.int32).reshape(1, -1), self.solver)[0]  # type: ignore[no-any-return]

    def _ruled_out(self, selected: list[int], last: int) -> Literals:
        """The concrete literals that it takes both the selected ones and the last to rule out."""
        if not selected:
            return np.empty(0, np.int32)
        new = self._closure([*selected, last]) & ~self._closure(selected) & ~self._closure([last])
        literals = literals_of(negations(new))
        return literals[literals < 2 * self._cnf.num_concrete]

    def _fewest(self, selected: list[int], last: int, ruled_out: Literals) -> list[int]:
        """Without the selected literals that have no part in it."""
        for literal in selected.copy():
            rest = [other for other in selected if other != literal]
            if 2 * len(self._ruled_out(rest, last)) > len(ruled_out):
                selected = rest
        return selected

    def _members(self, filling: list[int], last: int) -> Literals:
        """Those that could each take the last place, and would then rule out the others. A member's child is none."""
        rivals = np.array([last, *self._ruled_out(filling, last)[:MAX_MEMBERS]], np.int32)
        trials = np.column_stack([np.tile(np.array(filling, np.int32), (len(rivals), 1)), rivals])
        rules_out = unpack(self._cnf.rows_for(trials, self.solver), 2 * self._cnf.num_concrete)[:, rivals ^ 1]
        kept: list[int] = []
        for i in range(len(rivals)):
            if rules_out[i, kept].all():
                kept.append(i)
        return np.unique(np.concatenate([np.array(filling, np.int32), rivals[kept]]))
