"""Schönheim's bound: the rows that some literals need if no row holds more than so many of them."""

import numpy as np

from sammy_fide.solver.arrays import Matrix


def rows_needed(columns: Matrix, most: int, length: int) -> int:
    """To cover all feasible sets of `length` of the literals, which have these columns in a complete sample.

    The rows that hold some of them have room for `most` less that many more. Each further literal that goes with them
    takes one such place in as many rows as it needs there, which is the same question one level down.
    """

    def needed(others: Matrix, room: int, depth: int) -> int:
        """`others` are the columns of the further literals, within the rows in question."""
        others = others[others.any(axis=1)]
        places = len(others)
        if depth > 1:
            places = sum(needed(np.delete(others, i, 0) & own, room - 1, depth - 1) for i, own in enumerate(others))
        return max(1, -(-places // room))

    return needed(columns, most, length)
