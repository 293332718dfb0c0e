"""Bounds at strength t from bounds at lower strengths.

The rows that hold a context of k literals must cover, among themselves, every interaction of t - k literals that is
feasible with it. So they are a sample of the narrowed model, to which the whole solver applies. Over contexts of which
no row holds two, the bounds add up.
"""

from collections.abc import Generator
from dataclasses import dataclass, field
from math import inf

import numpy as np

from sammy_fide.model.formula import Formula
from sammy_fide.solver.bitsets import Matrix, row_sizes, unpack
from sammy_fide.solver.cnf import split
from sammy_fide.solver.cover.first_sample import explore
from sammy_fide.solver.cover.tuples.problem import TupleProblem
from sammy_fide.solver.interactions import NO_PAIRS, Interactions, Literals, stacked
from sammy_fide.solver.kernels.cover.implications import conflict_groups
from sammy_fide.solver.portfolio.board import first_board
from sammy_fide.solver.portfolio.strategy import Context
from sammy_fide.solver.proofs import Proof, Summand, Summed
from sammy_fide.solver.simplify.preprocess import preprocess
from sammy_fide.solver.steps import Steps

SECONDS_PER_LITERAL = 2e-6  # of the clauses, to set a part up


@dataclass(frozen=True)
class SumsParams:
    first_allowance: float = 0.5  # nominal seconds for all parts of a family
    growth: float = 2.5  # of the allowance in each round; parts start over, so most of the time must go to the last
    max_parts: int = 200  # of one family: each has to be simplified and sampled
    group_families: int = 3  # the promise of a group is a rough guess, so a few groups get a first round


@dataclass
class _Part:
    """What is known of the model under one context: the best proof, and the size of a sample, which is `enough`."""

    context: Literals
    proof: Proof | None = None
    exclusive: Interactions = field(default_factory=lambda: NO_PAIRS)
    enough: float = inf

    @property
    def bound(self) -> int:
        return Summand(self.context, self.proof).bound


def sum_over_contexts(context: Context[TupleProblem], params: SumsParams) -> Steps:
    """Post the summed bounds of families of contexts. A family is a set of contexts that exclude each other.

    In each round a family gets more time than in the last, and the less promising half of the families drops out.
    """
    problem, board = context.problem, context.board
    if problem.pairs is None or len(problem.locks):
        return
    solver = _PartSolver(context)
    whole = _Part(np.empty(0, np.int32))
    yield from solver.improve(whole, problem.strength - 1, params.first_allowance)
    if whole.proof is not None:
        board.post_proof(whole.proof)
    families = [[_Part(own) for own in contexts] for contexts in _families(problem.pairs, whole.exclusive, params)]
    allowance, wanted = params.first_allowance, len(families)
    while families := [parts for parts in families if sum(part.enough for part in parts) > board.bound]:
        families.sort(key=lambda parts: -sum(part.bound + min(part.enough, 2 * part.bound) for part in parts))
        for parts in families[:wanted]:
            unsolved = [part for part in parts if part.bound < part.enough]
            for part in unsolved:
                yield from solver.improve(part, problem.strength - len(part.context), allowance / len(unsolved))
            board.post_proof(Summed(tuple(Summand(part.context, part.proof) for part in parts)))
            board.post_exclusive(_flattened(parts))
        allowance, wanted = allowance * params.growth, (wanted + 1) // 2


def _flattened(parts: list[_Part]) -> Interactions:
    """One exclusive set from all parts' own: each member with its part's context. Other strategies go on from it."""

    def with_context(part: _Part) -> Interactions:
        members = part.exclusive if len(part.exclusive) else np.empty((1, 0), np.int32)
        return np.concatenate([np.tile(part.context, (len(members), 1)), members], axis=1)

    return stacked(*map(with_context, parts))


def _families(pairs: Matrix, exclusive: Interactions, params: SumsParams) -> list[list[Literals]]:
    """The families to try: promising at-most-one groups, the largest group, one variable's values, and `exclusive`.

    `exclusive` is an exclusive set of the next lower strength. A literal is a promising context if it leaves the model
    hard: if it goes with most literals, and with most members of that set.
    """
    partners = row_sizes(pairs)
    compatible = np.zeros(len(pairs))
    for member in exclusive:
        compatible += unpack(np.bitwise_and.reduce(pairs[member]), len(pairs))
    promise = (1 + compatible) * (partners / len(pairs)) ** 2
    groups = sorted(conflict_groups(pairs, np.argsort(partners, kind="stable")), key=lambda own: -promise[own].sum())
    variable = int(promise.reshape(-1, 2).sum(axis=1).argmax())
    largest = max(groups, key=len)  # each member brings a bound of its own, however few of the set it goes with
    chosen = [*groups[: params.group_families], largest, np.array([2 * variable, 2 * variable + 1], np.int32)]
    by_members = {frozenset(group.tolist()): group[np.argsort(-promise[group], kind="stable")] for group in chosen}
    families = [list(group[:, None]) for group in by_members.values()]
    families.append([np.array(list(dict.fromkeys(member)), np.int32) for member in exclusive.tolist()])
    return [family[: params.max_parts] for family in families if len(family) > 1]


class _PartSolver:
    def __init__(self, context: Context[TupleProblem]) -> None:
        self._context, self._cnf = context, context.problem.cnf
        self._clauses = [list(map(_signed, clause)) for clause in split(self._cnf.clauses)]
        self._features = {str(v): v for v in range(1, self._cnf.num_concrete + 1)}

    def improve(self, part: _Part, strength: int, allowance: float) -> Generator[float, None, None]:
        """Solve the model under the part's context from scratch, for `allowance` nominal seconds.

        The part keeps any gain.
        """
        cnf, context = self._cnf, self._context
        units = [[_signed(literal)] for literal in part.context.tolist()]
        formula = Formula(cnf.num_variables, [*units, *self._clauses], self._features, list(self._features))
        reduction = preprocess(formula, cnf.halt, params=cnf.params)
        universe = explore(reduction.cnf, strength, context.rng, 1)
        board, spent = first_board(universe), 1e-3 + SECONDS_PER_LITERAL * len(cnf.clauses)
        if not board.solved:
            spent += context.solve(universe.problem(), board, lambda: context.board.solved, allowance)
        inner = reduction.image[: 2 * cnf.num_concrete]
        outer = np.zeros(2 * reduction.cnf.num_concrete, np.int32)
        outer[inner[inner >= 0]] = np.flatnonzero(inner >= 0)
        part.enough = min(part.enough, board.size)
        if board.proof is not None and board.bound > part.bound:
            part.proof = board.proof.mapped(outer)
        if len(board.exclusive) > len(part.exclusive):
            part.exclusive = outer[board.exclusive]
        yield spent


def _signed(literal: int) -> int:
    return -(literal >> 1) - 1 if literal & 1 else (literal >> 1) + 1
