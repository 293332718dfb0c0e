"""The JSON report of a run. docs/certificates.md describes it.

A certificate is stored as its `kind` and its dataclass fields, and read back by their annotations, so a new kind
needs nothing here.
"""

import dataclasses
import json
import types
import typing
from math import isfinite
from pathlib import Path
from typing import Any

from sammy_fide.formats.run_files import note_read
from sammy_fide.model.certificates import STRENGTHS, Certificate
from sammy_fide.model.claims import Claims, MalformedCertificate
from sammy_fide.model.errors import InputError
from sammy_fide.model.result import Result, Update
from sammy_fide.model.scope import CONCRETE_RULES, OPTIONS, Scope

FORMAT = 1
_TYPE_NAMES = {int: "a whole number", bool: "true or false", str: "a string", list: "a list", dict: "an object"}


class _ShapeError(Exception):
    """A JSON value is not of the type that its place demands."""


def encode_report(result: Result) -> bytes:
    """One key to a line, with the figures first and the long certificate last."""
    report: dict[str, object] = {
        "format": FORMAT,
        "strength": result.strength,
        "sample_size": len(result.sample),
        "lower_bound": result.lower_bound,
        "optimal": result.optimal,
        "feasible_interactions": result.feasible_interactions,
        "covered_interactions": result.covered_interactions,
        "seconds": round(result.seconds, 3),
        "history": [dataclasses.replace(step, seconds=round(step.seconds, 3)) for step in result.history],
    }
    if result.work_limit is not None:
        report["work_limit"] = result.work_limit if isfinite(result.work_limit) else None
    report |= result._scope.as_json()
    if result.reuse is not None:
        report["reuse"] = result.reuse
    if isinstance(result, Update):
        report["update"] = result._as_json(with_rules=True)
    report["certificate"] = result.certificate
    lines = (f' "{key}": {json.dumps(value, default=_as_object)}' for key, value in report.items())
    return ("{\n" + ",\n".join(lines) + "\n}\n").encode()


def _as_object(value: Any) -> dict[str, object]:
    kind = {"kind": value.kind} if hasattr(value, "kind") else {}
    kept = (
        field for field in dataclasses.fields(value) if getattr(value, field.name) or "optional" not in field.metadata
    )
    return kind | {field.name: getattr(value, field.name) for field in kept}


def read_report(path: Path) -> Claims:
    """The claims of a report. Keys that this release does not know are ignored."""
    report = _load(path)
    try:
        if not isinstance(report, dict) or "format" not in report:
            raise _ShapeError('it has no "format" key')
        if (version := _member(report, "format", int)) != FORMAT:
            raise InputError(f"the report has format {version}, but this release reads format {FORMAT}", str(path))
        if (strength := _member(report, "strength", int) if "strength" in report else 2) not in STRENGTHS:
            raise InputError(
                f"the report has strength {strength}, but this release checks 1 to {STRENGTHS[-1]}", str(path)
            )
        return Claims(
            sample_size=_member(report, "sample_size", int),
            lower_bound=_member(report, "lower_bound", int),
            optimal=_member(report, "optimal", bool),
            feasible_interactions=_member(report, "feasible_interactions", int),
            covered_interactions=_member(report, "covered_interactions", int | None),
            certificate=_certificate(report),
            scope=_scope(report),
            strength=strength,
        )
    except _ShapeError as error:
        raise InputError(f"not a report: {error}", str(path)) from None


def _load(path: Path) -> object:
    note_read(path)
    try:
        return json.loads(path.read_bytes())  # from bytes, json tells UTF-8, UTF-16 and UTF-32 apart
    except OSError as error:
        raise InputError(f"cannot read the report: {error.strerror}", str(path)) from None
    except json.JSONDecodeError as error:
        raise InputError(f"the report is not valid JSON: {error.msg}", str(path), error.lineno) from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"the report is not valid JSON: {error}", str(path)) from None


def _scope(report: dict[str, object]) -> Scope:
    rule = _member(report, "concrete", str) if "concrete" in report else Scope.concrete
    if rule not in CONCRETE_RULES:
        raise _ShapeError(f'"concrete" is none of {", ".join(CONCRETE_RULES)}')
    return Scope(rule, *(_member(report, option, tuple[str, ...] | None) or () for option in OPTIONS))


def _certificate(report: dict[str, object]) -> Certificate | MalformedCertificate | None:
    try:
        return typing.cast(Certificate | None, _member(report, "certificate", Certificate | None))
    except (_ShapeError, RecursionError) as error:
        return MalformedCertificate(str(error))


def _member(owner: dict[str, object], key: str, annotation: Any) -> Any:
    try:
        return _decode(owner.get(key), annotation)
    except _ShapeError as error:
        raise _ShapeError(f'in "{key}", {error}' if key in owner else f'"{key}" is missing') from None


def _decode(value: Any, annotation: Any) -> Any:
    """`value` as the annotated type: a scalar, a tuple, a dataclass, an optional one, or a union of kinds."""
    if annotation in _TYPE_NAMES:
        if type(value) is not annotation:
            raise _ShapeError(f"{json.dumps(value)[:60]} is not {_TYPE_NAMES[annotation]}")
        return value
    parts = typing.get_args(annotation)
    if typing.get_origin(annotation) is tuple:
        items = _decode(value, list)
        if parts[-1] is Ellipsis:
            return tuple(_decode(item, parts[0]) for item in items)
        if len(items) != len(parts):
            raise _ShapeError(f"{json.dumps(value)[:60]} does not have {len(parts)} items")
        return tuple(map(_decode, items, parts))
    if parts:
        if value is None and types.NoneType in parts:
            return None
        return _decode(value, _alternative(value, [part for part in parts if part is not types.NoneType]))
    members, hints = _decode(value, dict), typing.get_type_hints(annotation)
    return annotation(*(_member(members, field.name, hints[field.name]) for field in dataclasses.fields(annotation)))


def _alternative(value: Any, alternatives: list[Any]) -> Any:
    if len(alternatives) == 1:
        return alternatives[0]
    kind = _member(_decode(value, dict), "kind", str)
    for alternative in alternatives:
        if alternative.kind == kind:
            return alternative
    raise _ShapeError(f"the kind {json.dumps(kind)} is unknown to this release")
