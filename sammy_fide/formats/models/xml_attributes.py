"""FeatureIDE's `<attribute>` elements as attribute values, and back.

An attribute with just a typed value is that value. One with more to say is a record of its fields, which is also how
FeatureIDE writes it in UVL: `Price {type 'double', value 2.5, unit 'EUR'}`.
"""

import re
from decimal import Decimal

from sammy_fide.formats.models.repeats import refuse_past_limit, size_of
from sammy_fide.formats.place import Place
from sammy_fide.formats.xml_document import Element
from sammy_fide.model.feature_model import Feature, Value

Attributes = dict[str, Value]

_FIELDS = ("type", "value", "unit", "recursive", "configurable")
_NUMBER = re.compile(r"-?[0-9]{1,40}(\.[0-9]{1,40})?([eE][-+]?[0-9]{1,3})?")


def read_attribute(element: Element) -> Value:
    texts = {field: text for field in _FIELDS if (text := element.get(field))}
    fields: dict[str, Value] = {**texts}
    for flag in ("recursive", "configurable"):
        if flag in texts:
            fields[flag] = texts[flag] == "true"
    kind, text = texts.get("type"), texts.get("value", "")
    if kind in (None, "boolean") and text in ("true", "false"):
        fields["value"] = text == "true"
    elif kind in (None, "long", "double") and _NUMBER.fullmatch(text) and (kind or text == f"{Decimal(text):f}"):
        fields["value"] = Decimal(text)
    if fields.keys() == {"type", "value"} and kind == _type_of(fields["value"]):
        return fields["value"]
    return fields


def attribute_fields(value: Value) -> dict[str, str] | None:
    """The XML attributes that hold this value, or None if it is too rich for them. A bare key means true."""
    if not isinstance(value, dict):
        value = True if value is None else value
        value = {"type": _type_of(value), "value": value}
    if any(key not in _FIELDS or isinstance(field, list | dict) for key, field in value.items()):
        return None
    return {key: _text(field) for key, field in value.items()}


def attributes_for_uvl(root: Feature, target: Place) -> dict[Feature, Attributes]:
    """The attributes that each feature of an XML model needs in UVL for FeatureIDE to find the same ones.

    In UVL it hands no attribute down, so each feature below a recursive attribute gets the whole declaration.
    """
    found: dict[Feature, Attributes] = {}
    stack: list[tuple[Feature, dict[str, Attributes]]] = [(root, {})]
    values = characters = 0
    while stack:
        feature, inherited = stack.pop()
        if inherited:
            count, length = size_of({**inherited})
            values, characters = values + count, characters + length
            refuse_past_limit(values, characters, feature.name, target)
        own: Attributes = {**inherited}
        for name, value in feature.attributes.items():
            if name in inherited:
                value = inherited[name] | (value if isinstance(value, dict) else {"value": value})
            own[name] = _of_its_type(value)
        found[feature] = own
        declared = inherited | declarations(feature.attributes)
        stack += [(child, declared) for child in feature.children]
    return found


def declarations(attributes: Attributes) -> dict[str, Attributes]:
    """What a feature hands down: its recursive attributes, without their values."""
    return {
        name: {key: field for key, field in value.items() if key != "value"}
        for name, value in attributes.items()
        if isinstance(value, dict) and value.get("recursive") is True
    }


def _of_its_type(attribute: Value) -> Value:
    """FeatureIDE fails on a UVL value that is not spelt as its type says, such as 2 for a double."""
    if not isinstance(attribute, dict) or "value" not in attribute:
        return attribute
    kind, value = attribute.get("type"), attribute["value"]
    if kind == "string":
        value = _text(value)
    elif kind in ("double", "long") and _NUMBER.fullmatch(text := _text(value)):
        value = Decimal(text)
        value = Decimal(f"{value:f}.0") if kind == "double" and "." not in f"{value:f}" else value
    return attribute | {"value": value}


def inferred_type(value: Value) -> str:
    """The type of an attribute that states none."""
    return _type_of(value.get("value", "") if isinstance(value, dict) else value)


def _type_of(value: Value) -> str:
    if isinstance(value, Decimal):
        return "double" if "." in f"{value:f}" or abs(value) >= 2**63 else "long"
    return "boolean" if isinstance(value, bool) else "string"


def _text(value: Value) -> str:
    if isinstance(value, Decimal):
        return f"{value:f}"
    return value if isinstance(value, str) else "false" if value is False else "true"
