"""Types and checks of the arguments that several public functions share."""

import operator
import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from fractions import Fraction
from math import inf
from pathlib import Path
from typing import Literal, SupportsFloat

from sammy_fide.formats.name_lists import read_name_list
from sammy_fide.model.certificates import STRENGTHS
from sammy_fide.model.errors import InputError
from sammy_fide.model.scope import CONCRETE_RULES, Scope
from sammy_fide.model.text import described
from sammy_fide.model.values import checked_names, is_iterable, truth_of

Concrete = Literal["declared", "leaves", "all"]
Names = str | Iterable[str]
SampleFormat = Literal["csv", "json", "xml", "config", "header"]


def checked_scope(
    concrete: Concrete, cover: Names = (), ignore: Names = (), assume: Names = (), rule: Names = ()
) -> Scope:
    """The arguments that say what to cover, checked, with each `@FILE` read."""
    if not isinstance(concrete, str) or concrete not in CONCRETE_RULES:
        raise InputError(f"concrete must be one of {', '.join(CONCRETE_RULES)}, not {described(concrete)}")
    if isinstance(assume, Mapping):  # such as a row of a sample
        truths = {name: truth_of(assume[name], name, "assume") for name in checked_names("assume", assume)}
        assumed = tuple(f"{'' if truth else '!'}{name}" for name, truth in truths.items() if truth >= 0)
    else:
        assumed = tuple(checked_entries("assume", assume))
    covered, ignored = tuple(checked_entries("cover", cover)), tuple(checked_entries("ignore", ignore))
    return Scope(concrete, covered, ignored, assumed, tuple(checked_entries("rule", rule)))


def checked_entries(option: str, given: object) -> Iterator[str]:
    """The texts of an argument that takes one or several, with the lines of each `@FILE` in its place."""
    for entry in [given] if isinstance(given, str) or not is_iterable(given) else given:
        if not isinstance(entry, str):
            raise InputError(f"{option} takes {'texts' if option == 'rule' else 'names'}, not {described(entry)}")
        if not entry.startswith("@") or entry == "@":
            yield entry
        elif (names := list(read_name_list(checked_path(option, entry[1:])))) or option != "cover":
            yield from names
        else:
            raise InputError("the file names nothing to cover", entry[1:])


def checked_path(name: str, value: object) -> Path:
    with suppress(TypeError, ValueError):
        if isinstance(value, str | os.PathLike) and b"\0" not in os.fsencode(path := Path(value)):
            return path
    raise InputError(f"{name} must be a path, not {described(value)}")


def check_kind(name: str, value: object, fits: bool, kind: str) -> None:
    """Refuse an optional argument that is given and does not fit."""
    if value is not None and not fits:
        raise InputError(f"{name} must be {kind}, not {described(value)}")


def whole_number(name: str, value: int, least: int, most: float = inf) -> int:
    """`value` as a plain integer in this range."""
    try:
        number = operator.index(value)
    except TypeError:
        raise InputError(f"{name} must be a whole number, not {described(value)}") from None
    if number < least:
        raise InputError(f"{name} must be at least {least}, not {described(number)}")
    if number > most:
        raise InputError(f"{name} must be at most {most}, not {described(number)}")
    return number


def checked_strength(value: int) -> int:
    return whole_number("strength", value, least=STRENGTHS[0], most=STRENGTHS[-1])


def checked_limits(time_limit: float | None, work_limit: float | None = None) -> tuple[float, float | None]:
    """Both as plain numbers. The time limit is infinite if it is None, or if a work limit replaces it."""
    seconds = inf if time_limit is None else _amount("the time limit", time_limit, "seconds")
    return (seconds, None) if work_limit is None else (inf, _amount("the work limit", work_limit, "units"))


def checked_share(percent: float) -> Fraction:
    """The share exactly as it was written, so that 70.1 is not a little less."""
    if (number := _amount("min_coverage", percent, "percent")) > 100:
        raise InputError(f"min_coverage must be at most 100 percent, not {described(percent)}")
    return Fraction(repr(number)) / 100


def _amount(name: str, value: object, unit: str) -> float:
    with suppress(TypeError, ValueError, ArithmeticError):
        if isinstance(value, SupportsFloat) and (number := float(value)) >= 0:  # which NaN is not
            return number
    raise InputError(f"{name} must be zero or more {unit}, not {described(value)}")


def available_cores() -> int:
    """The cores that this process may use, which under `taskset` or SLURM are fewer than the machine has."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
