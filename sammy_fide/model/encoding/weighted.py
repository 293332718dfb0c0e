"""Weighted sums of literals held against a bound: the shapes that they are encoded and spelt out in."""

from collections.abc import Sequence
from itertools import accumulate

FALSE, TRUE = 0, 1
Node = tuple[int, int, int]
"""The position of a weight, and the nodes that follow if it is left out and if it is taken."""

MOST_DIAGRAM_STATES = 50_000  # Trying for a diagram of this size takes about 20 ms.


def diagram(weights: Sequence[int], bound: int, most_states: int) -> list[Node] | None:
    """The reduced decision diagram of "the weights taken add up to `bound` or more", or None if it is too large.

    The weights are positive, and the bound is from 1 to their sum. Nodes are numbered from 2 in the order of the list,
    after FALSE and TRUE; each refers only to earlier ones, and the last is the root. A state is what is still missing
    before a position. It is dropped once that is nothing, or more than the remaining weights can give.
    """
    remaining = [*accumulate(reversed(weights), initial=0)][-2::-1]
    layers, states = [{bound}], 1
    for weight, rest in zip(weights, remaining, strict=True):
        layers.append({left for missing in layers[-1] for left in (missing, missing - weight) if 0 < left <= rest})
        states += len(layers[-1])
        if states > most_states:
            return None

    numbers: dict[Node, int] = {}
    below: dict[int, int] = {}
    for position in reversed(range(len(weights))):
        here = {}
        for missing in sorted(layers[position]):
            left = missing - weights[position]
            without, taken = below.get(missing, FALSE), TRUE if left <= 0 else below[left]
            node = (position, without, taken)
            here[missing] = without if without == taken else numbers.setdefault(node, len(numbers) + 2)
        below = here
    return list(numbers)


def network_size(weights: Sequence[int]) -> int:
    """An upper estimate of the helper variables in `Circuit.weighs`, whichever shape it chooses."""
    total = carried = 0
    for bit in range(max(weights).bit_length()):
        own = sum(weight >> bit & 1 for weight in weights)
        depth, merged = own.bit_length(), own + carried
        total += own * depth * depth // 2 + merged * merged.bit_length()
        carried = (merged + 1) // 2
    return total
