"""Types and checks of the arguments that several public functions share."""

import operator
import os
from typing import Literal, get_args

from sammy_fide.model.errors import InputError

Concrete = Literal["declared", "leaves", "all"]
SampleFormat = Literal["csv", "json", "xml", "config"]


def check_choice(name: str, value: str, choices: object) -> None:
    """Refuse a value that the `Literal` type `choices` does not list."""
    if value not in get_args(choices):
        raise InputError(f"{name} must be one of {', '.join(get_args(choices))}, not {value!r}")


def whole_number(name: str, value: int, least: int) -> int:
    """`value` as a plain integer, which must be `least` or more."""
    try:
        number = operator.index(value)
    except TypeError:
        raise InputError(f"{name} must be a whole number, not {value!r}") from None
    if number < least:
        raise InputError(f"{name} must be at least {least}, not {number}")
    return number


def check_time_limit(seconds: float) -> None:
    if not seconds >= 0:  # also refuses NaN
        raise InputError(f"the time limit must be zero or more seconds, not {seconds}")


def available_cores() -> int:
    """The cores that this process may use, which under `taskset` or SLURM are fewer than the machine has."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
