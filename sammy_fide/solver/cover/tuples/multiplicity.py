"""Multiplicities at any strength: how many of the user's interactions one of the simplified formula stands for."""

from math import comb

import numpy as np
from numpy.typing import NDArray

from sammy_fide.solver.cover.tuples.problem import TupleGoal
from sammy_fide.solver.cover.tuples.sweeper import SweepRows
from sammy_fide.solver.cover.universe import Draw
from sammy_fide.solver.interactions import Interactions, stacked, widened
from sammy_fide.solver.simplify.translation import Translation

MAX_MULTIPLICITY = 1000  # larger ones are scaled down, so that sums of them fit the tally's 32 bits


def draw_with_multiplicity(
    goal: TupleGoal,
    translation: Translation,
    strength: int,
    table: SweepRows,
    judge: SweepRows,
    rng: np.random.Generator,
    limit: int,
    times: int = 1,
) -> Draw:
    """In random order, the interactions that `judge` holds and that fewer than `times` rows of `table` do.

    Shorter interactions are drawn too: with aliases and fixed features, they stand for some of full length. Where only
    one in k of a length is drawn, its multiplicity counts k times.
    """
    strength = max(1, min(strength, int(translation.aliases.sum()) + translation.num_fixed))
    drawn, multiplicities, is_whole = [], [], True
    for length in range(1, goal.width + 1):
        found = goal.sweeper.draw(length, table, judge, rng, limit=limit, times=times)
        multiplicity = _multiplicity(found.interactions, translation, strength) * found.stride
        drawn.append(found.interactions[multiplicity > 0])
        multiplicities.append(multiplicity[multiplicity > 0])
        is_whole &= found.stride == 1
    total = np.concatenate(multiplicities)
    order = rng.permutation(len(total))
    scaled = np.ceil(total / max(1.0, total.max(initial=0) / MAX_MULTIPLICITY)).astype(np.int64)
    return Draw(widened(stacked(*drawn), goal.width)[order], scaled[order], is_whole)


def _multiplicity(interactions: Interactions, translation: Translation, strength: int) -> NDArray[np.float64]:
    """For each interaction, the ways to choose `strength` features from its literals' aliases and the fixed ones.

    Each literal must contribute at least one alias.
    """
    spare = strength - interactions.shape[1]
    sizes, kind = np.unique(translation.aliases, return_inverse=True)
    extra = np.array([[float(comb(size, 1 + k)) for size in sizes.tolist()] for k in range(spare + 1)])
    ways = [np.full(len(interactions), float(comb(translation.num_fixed, k))) for k in range(spare + 1)]
    for literals in interactions.T:
        own = extra[:, kind[literals >> 1]]
        ways = [np.sum([ways[k - j] * own[j] for j in range(k + 1)], axis=0) for k in range(spare + 1)]
    return np.asarray(ways[spare], np.float64)
