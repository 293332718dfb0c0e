"""The attributes and descriptions that a model holds once, but that a file of XML or UVL must repeat."""

from decimal import Decimal

from sammy_fide.formats import limits
from sammy_fide.formats.place import Place, quoted
from sammy_fide.model.feature_model import FeatureModel, Value


def check_repeats(model: FeatureModel, target: Place) -> None:
    """Refuse a model whose features share too much: clones share with each other, and so do the copies of an import."""
    sizes: dict[int, tuple[int, int]] = {}
    values = characters = 0
    for feature in model.features():
        shared: Value
        for shared in (feature.attributes, feature.description):
            if not shared:
                continue
            if id(shared) not in sizes:
                sizes[id(shared)] = size_of(shared)
                continue
            values, characters = values + sizes[id(shared)][0], characters + sizes[id(shared)][1]
        refuse_past_limit(values, characters, feature.name, target)


def refuse_past_limit(values: int, characters: int, feature: str, target: Place) -> None:
    if values > limits.REPEATED_VALUES or characters > limits.REPEATED_CHARACTERS:
        most = f"{limits.REPEATED_VALUES:,} values and {limits.REPEATED_CHARACTERS >> 20} MiB"
        cause = (
            f"the attributes and descriptions that this format repeats pass the limit of {most} at {quoted(feature)}"
        )
        raise target.error(f"{cause}; DIMACS and .scm.json can hold the model without them")


def size_of(value: Value) -> tuple[int, int]:
    """How many values there are in all, nested ones too, and how many characters they take with their keys."""
    if isinstance(value, dict | list):
        inner = [size_of(each) for each in (value.values() if isinstance(value, dict) else value)]
        keys = sum(map(len, value)) if isinstance(value, dict) else 0
        return 1 + sum(count for count, _ in inner), keys + sum(length for _, length in inner)
    return 1, len(f"{value:f}" if isinstance(value, Decimal) else str(value))
