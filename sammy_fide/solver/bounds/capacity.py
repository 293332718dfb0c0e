"""Bounds by counting, for groups such as "3 to 5 of these 60", where hardly two interactions exclude each other.

The groups are found from the clauses. Select literals one after another: when one fills a group's last place,
propagation rules out all its other members at once. That is only a guess at a limit, so a SAT solver has to prove it.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from sammy_fide.solver.bitsets import Matrix, literals_of, negations, row_sizes, transpose, unpack
from sammy_fide.solver.cnf import Cnf
from sammy_fide.solver.cover.universe import Problem
from sammy_fide.solver.interactions import Literals
from sammy_fide.solver.portfolio.strategy import Context
from sammy_fide.solver.proofs import Counted, Limit, rows_needed
from sammy_fide.solver.sat.cardinality import NoLimit, prove_limit
from sammy_fide.solver.steps import TICK, Steps


@dataclass(frozen=True)
class CapacityParams:
    rounds: int = 6  # each selects literals in another order
    max_selected: int = 100  # literals in a round; a larger limit is too hard to prove
    max_members: int = 1000  # of a group, for the same reason
    max_counted: int = 1_000_000  # interactions in a certificate, each of which the verifier looks up
    allowance: float = 5.0  # nominal seconds for proving one limit


def count_capacity(context: Context[Problem], params: CapacityParams) -> Steps:
    """Find groups with a limit, and post the counting bound of each whose limit a SAT solver can prove."""
    cnf, board, rng = context.problem.cnf, context.board, context.rng
    finder, strength, seen = _GroupFinder(cnf, params), board.checker.universe.strength, set()
    columns = transpose(board.rows, 2 * cnf.num_concrete)
    # A group that decides the size of the sample has members that are rare in it, and that made it open rows.
    rarity, spawned = -row_sizes(columns), np.bincount(board.spawners.ravel(), minlength=len(columns))
    for number in range(params.rounds):
        promise, before = spawned if number % 2 and spawned.any() else rarity, finder.solver.ticks
        order = np.argsort(-promise * rng.uniform(1, 1.5, len(columns)), kind="stable").astype(np.int32)
        for members, most in finder.groups(order):
            while most < len(members) and (key := (members.tobytes(), most)) not in seen:
                seen.add(key)
                length = max(
                    k for k in range(1, min(most, strength) + 1) if k == 1 or len(members) ** k <= params.max_counted
                )
                if (rows := rows_needed(columns[members], most, length)) <= board.bound:
                    break
                outcome = yield from prove_limit(cnf, members, most, params.allowance)
                if isinstance(outcome, Limit):
                    board.post_proof(Counted(outcome, length, rows))
                most += outcome is NoLimit.EXCEEDED  # the limit is higher if other members count for less
        yield (finder.solver.ticks - before) * TICK + 2e-3


class _GroupFinder:
    def __init__(self, cnf: Cnf, params: CapacityParams) -> None:
        self._cnf, self.solver, self._params = cnf, cnf.new_solver(), params

    def groups(self, order: Literals) -> Iterator[tuple[Literals, int]]:
        """Select literals in this order.

        Yields each group that fills up: its sorted members, and its apparent limit.
        """
        selected: list[int] = []
        held = self._cnf.empty_rows(1)[0]
        for literal in order[: self._params.max_selected].tolist():
            is_open = not (int(held[literal >> 6]) >> (literal & 62)) & 3
            if is_open and (row := self._closure([*selected, literal])).any():
                if len(ruled_out := self._ruled_out(selected, literal)) > 1:
                    filling = self._shrink_selection(selected, literal, ruled_out)
                    yield self._members(filling, literal), len(filling) + 1
                selected.append(literal)
                held = row

    def _closure(self, literals: list[int]) -> Matrix:
        """A partial row with all that the literals propagate. It is empty if they give a conflict."""
        return self._cnf.rows_for(np.array(literals, np.int32).reshape(1, -1), self.solver)[0]  # type: ignore[no-any-return]

    def _ruled_out(self, selected: list[int], last: int) -> Literals:
        """The concrete literals that `selected` and `last` rule out together, but that neither does alone."""
        if not selected:
            return np.empty(0, np.int32)
        new = self._closure([*selected, last]) & ~self._closure(selected) & ~self._closure([last])
        literals = literals_of(negations(new))
        return literals[literals < 2 * self._cnf.num_concrete]

    def _shrink_selection(self, selected: list[int], last: int, ruled_out: Literals) -> list[int]:
        """Drop literals from `selected` for as long as the others, with `last`, rule out most of `ruled_out`.

        Returns the literals that stay. They fill the group's places; the dropped ones have nothing to do with the
        group.
        """
        for literal in selected.copy():
            rest = [other for other in selected if other != literal]
            if 2 * len(self._ruled_out(rest, last)) > len(ruled_out):
                selected = rest
        return selected

    def _members(self, filling: list[int], last: int) -> Literals:
        """Return the group's members: `filling`, which takes all places but one, and the rivals for the last place.

        A rival is a literal that `last` rules out, and that in the last place would rule out the other rivals in turn.
        The second condition leaves out a member's child features, which fall with their parent but take no place.
        """
        rivals = np.array([last, *self._ruled_out(filling, last)[: self._params.max_members]], np.int32)
        trials = np.column_stack([np.tile(np.array(filling, np.int32), (len(rivals), 1)), rivals])
        rules_out = unpack(self._cnf.rows_for(trials, self.solver), 2 * self._cnf.num_concrete)[:, rivals ^ 1]
        kept: list[int] = []
        for i in range(len(rivals)):
            if rules_out[i, kept].all():
                kept.append(i)
        return np.unique(np.concatenate([np.array(filling, np.int32), rivals[kept]]))
