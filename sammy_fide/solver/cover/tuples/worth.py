"""How many of the user's interactions those of the simplified formula stand for."""

from math import comb

import numpy as np
from numpy.typing import NDArray

from sammy_fide.solver.arrays import Interactions, stacked, widened
from sammy_fide.solver.cover.tuples.problem import TupleGoal
from sammy_fide.solver.cover.tuples.space import Table
from sammy_fide.solver.cover.universe import Draw
from sammy_fide.solver.simplify.translation import Translation

MAX_WORTH = 1000  # larger ones are scaled down, so that sums of them fit the tally's 32 bits


def draw_with_worth(
    goal: TupleGoal,
    translation: Translation,
    strength: int,
    table: Table,
    judge: Table,
    rng: np.random.Generator,
    *,
    limit: int,
    times: int = 1,
) -> Draw:
    """What `judge` holds and fewer than `times` rows of the table do, in random order.

    Shorter interactions come too, if they are worth something: with aliases and fixed features, they stand for some of
    full length. Each length has its own share of chance, which the worth makes up for.
    """
    strength = max(1, min(strength, int(translation.aliases.sum()) + translation.num_fixed))
    drawn, worths, is_whole = [], [], True
    for length in range(1, goal.width + 1):
        found = goal.space.draw(length, table, judge, rng, limit=limit, times=times)
        worth = _worth(found.interactions, translation, strength) * found.stride
        drawn.append(found.interactions[worth > 0])
        worths.append(worth[worth > 0])
        is_whole &= found.stride == 1
    total = np.concatenate(worths)
    order = rng.permutation(len(total))
    scaled = np.ceil(total / max(1.0, total.max(initial=0) / MAX_WORTH)).astype(np.int64)
    return Draw(widened(stacked(*drawn), goal.width)[order], scaled[order], is_whole)


def _worth(interactions: Interactions, translation: Translation, strength: int) -> NDArray[np.float64]:
    """The ways to choose `strength` names: at least one for each literal, and any of the fixed features."""
    spare = strength - interactions.shape[1]
    sizes, kind = np.unique(translation.aliases, return_inverse=True)
    extra = np.array([[float(comb(size, 1 + k)) for size in sizes.tolist()] for k in range(spare + 1)])
    ways = [np.full(len(interactions), float(comb(translation.num_fixed, k))) for k in range(spare + 1)]
    for literals in interactions.T:
        own = extra[:, kind[literals >> 1]]
        ways = [np.sum([ways[k - j] * own[j] for j in range(k + 1)], axis=0) for k in range(spare + 1)]
    return np.asarray(ways[spare], np.float64)
