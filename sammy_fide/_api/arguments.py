"""Types and checks of the arguments that several public functions share."""

import operator
import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from math import inf
from typing import Literal, SupportsFloat, get_args

from sammy_fide.formats.name_lists import read_name_list
from sammy_fide.model.certificates import STRENGTHS
from sammy_fide.model.choices import Choices
from sammy_fide.model.errors import InputError

Concrete = Literal["declared", "leaves", "all"]
Names = str | Iterable[str]
SampleFormat = Literal["csv", "json", "xml", "config"]


def check_choice(name: str, value: str, choices: object) -> None:
    """Refuse a value that the `Literal` type `choices` does not list."""
    if value not in get_args(choices):
        raise InputError(f"{name} must be one of {', '.join(get_args(choices))}, not {value!r}")


def feature_choices(concrete: Concrete, cover: Names, ignore: Names, assume: Names) -> Choices:
    """The arguments that say what to cover, checked, with each `@FILE` read."""
    check_choice("concrete", concrete, Concrete)
    if isinstance(assume, Mapping):  # such as a row of a sample
        assumed = tuple(f"{'' if selected else '!'}{name}" for name, selected in assume.items())
    else:
        assumed = tuple(_entries("assume", assume))
    return Choices(concrete, tuple(_entries("cover", cover)), tuple(_entries("ignore", ignore)), assumed)


def _entries(option: str, given: Names) -> Iterator[str]:
    for entry in [given] if isinstance(given, str) or not isinstance(given, Iterable) else given:
        if not isinstance(entry, str):
            raise InputError(f"{option} takes names, not {entry!r}")
        if not entry.startswith("@") or entry == "@":
            yield entry
        elif (names := list(read_name_list(entry[1:]))) or option != "cover":
            yield from names
        else:
            raise InputError("the file names nothing to cover", entry[1:])


def whole_number(name: str, value: int, least: int) -> int:
    """`value` as a plain integer, which must be `least` or more."""
    try:
        number = operator.index(value)
    except TypeError:
        raise InputError(f"{name} must be a whole number, not {value!r}") from None
    if number < least:
        raise InputError(f"{name} must be at least {least}, not {number}")
    return number


def checked_strength(value: int) -> int:
    if (strength := whole_number("strength", value, least=STRENGTHS[0])) not in STRENGTHS:
        raise InputError(f"strength must be at most {STRENGTHS[-1]}, not {strength}")
    return strength


def checked_limits(time_limit: float | None, work_limit: float | None = None) -> tuple[float, float | None]:
    """Both as plain numbers. The time limit is infinite if it is None, or if a work limit replaces it."""
    seconds = inf if time_limit is None else _amount("the time limit", time_limit, "seconds")
    return (seconds, None) if work_limit is None else (inf, _amount("the work limit", work_limit, "units"))


def _amount(name: str, value: object, unit: str) -> float:
    with suppress(TypeError, ValueError, ArithmeticError):
        if isinstance(value, SupportsFloat) and (number := float(value)) >= 0:  # which NaN is not
            return number
    raise InputError(f"{name} must be zero or more {unit}, not {value!r}")


def available_cores() -> int:
    """The cores that this process may use, which under `taskset` or SLURM are fewer than the machine has."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
