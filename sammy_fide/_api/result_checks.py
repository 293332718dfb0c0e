"""The check of a `Result` that a caller hands back, perhaps after changing it."""

import dataclasses
import typing
from collections.abc import Callable
from functools import cache
from typing import Any

from sammy_fide._api.tables import from_table
from sammy_fide.model.certificates import STRENGTHS
from sammy_fide.model.errors import InputError
from sammy_fide.model.result import Result, Update
from sammy_fide.model.text import described

_annotations: Callable[[Any], dict[str, Any]] = cache(typing.get_type_hints)


def checked_result(result: object) -> Result:
    """Only the types are checked. Whether its figures are true is for `verify` to say."""
    if not isinstance(result, Result):
        raise InputError(f"a result must be what sample() returned, not {described(result)}")
    result = dataclasses.replace(result, sample=from_table(result.sample, None))
    for name, annotation in _annotations(Update if isinstance(result, Update) else Result).items():
        if not _fits(value := getattr(result, name), annotation) or (name == "strength" and value not in STRENGTHS):
            raise InputError(f"the result's {name} cannot be {described(value)}")
    return result


def _fits(value: Any, annotation: Any) -> bool:
    if annotation in (int, float):
        is_printable = type(value) is int and value.bit_length() < 1000
        return is_printable or (annotation is float and isinstance(value, float))
    if not (parts := typing.get_args(annotation)):
        fields = _annotations(annotation) if dataclasses.is_dataclass(annotation) else {}
        members = (name for name in fields if typing.get_origin(fields[name]) is not typing.ClassVar)
        return isinstance(value, annotation) and all(_fits(getattr(value, name), fields[name]) for name in members)
    if typing.get_origin(annotation) is not tuple:
        return any(_fits(value, alternative) for alternative in parts)
    if not isinstance(value, tuple | list):
        return False
    if parts[-1] is Ellipsis:
        return all(_fits(item, parts[0]) for item in value)
    return len(value) == len(parts) and all(map(_fits, value, parts))
