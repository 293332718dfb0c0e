"""Orthogonal arrays: tables of n * n rows over n symbols, in which every two columns hold each pair just once.

In a field of n elements, row (i, j) has j in one column and i + c * j in a column for each element c (Bose, 1938). Any
two of these determine i and j. For other n, the arrays of its prime powers are multiplied, which leaves one column more
than the least of them (MacNeish, 1922).
"""

from itertools import count, product

import numpy as np
from numpy.typing import NDArray

Table = NDArray[np.int64]


def prime_powers(n: int) -> list[tuple[int, int]]:
    """The primes in n, each with its exponent."""
    factors = []
    for prime in range(2, n + 1):
        exponent = next(k for k in count() if n % prime ** (k + 1))
        if exponent:
            factors.append((prime, exponent))
            n //= prime**exponent
    return factors


def is_prime_power(n: int) -> bool:
    return len(prime_powers(n)) == 1


def most_columns(n: int) -> int:
    return 1 + min(int(prime**exponent) for prime, exponent in prime_powers(n))


def orthogonal_array(n: int, columns: int) -> Table:
    """The column that holds j comes last, if it is needed. Without it, n of the rows have one symbol throughout."""
    linear = min(columns, most_columns(n) - 1)
    table = np.zeros((1, linear + 1), np.int64)
    for prime, exponent in prime_powers(n):
        own = _over_field(prime, exponent, linear)
        table = (table[:, None] * prime**exponent + own[None]).reshape(-1, linear + 1)
    return table[:, :columns]


def _over_field(prime: int, exponent: int, linear: int) -> Table:
    """An element is a polynomial, written as the number whose digits are its coefficients."""
    size, places = prime**exponent, prime ** np.arange(exponent)
    digits = np.arange(size)[:, None] // places % prime
    times_x = _times_generator(digits, prime, places)
    scaled, columns = np.arange(size), [np.tile(np.arange(size), size)]
    for _ in range(linear - 1):
        columns.append(((digits[scaled][:, None] + digits[None]) % prime @ places).ravel())
        scaled = times_x[scaled]
    return np.stack([*columns, np.repeat(np.arange(size), size)], axis=1)


def _times_generator(digits: Table, prime: int, places: Table) -> Table:
    """For each element, its product with x, under a rule for x's highest power by which x generates all but 0."""
    shifted = np.pad(digits[:, :-1], ((0, 0), (1, 0)))
    for rule in product(range(prime), repeat=len(places)):
        times_x: Table = (shifted + digits[:, -1:] * rule) % prime @ places
        powers = [1]
        for _ in range(len(digits) - 2):
            powers.append(int(times_x[powers[-1]]))
        if len({0, *powers}) == len(digits) and times_x[powers[-1]] == 1:
            return times_x
    raise AssertionError("every finite field has a generator")
