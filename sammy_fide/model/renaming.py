"""Features that have another name in today's model than in an earlier sample."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from difflib import SequenceMatcher
from itertools import product
from typing import TypeVar

from sammy_fide.model.clause_model import unused_name
from sammy_fide.model.encoding.encode import TreeFormula
from sammy_fide.model.formula import Formula

F = TypeVar("F", bound=Formula)

_LIKELY = 0.8  # the likeness of two names, from 0 to 1, with what their neighbours add
_PER_NEIGHBOUR = 0.4  # so two names between the same two features need not be alike at all
_MOST_COMPARED = 40_000  # pairs of names: about a second


def changed_prefix(old: Sequence[str], new: Collection[str]) -> tuple[str, str, list[str]] | None:
    """The old prefix, the new one, and the old names with the new prefix, if most of those are new names.

    Exporters change the prefix of every name at times, as from ENABLE_ to CONFIG_.
    """
    before, after = _usual_prefix(old), _usual_prefix(new)
    renamed = [after + name.removeprefix(before) if name.startswith(before) else name for name in old]
    if len(set(renamed)) == len(old) and 2 * sum(name in new for name in renamed) > len(old):
        return before, after, renamed
    return None


def _usual_prefix(names: Collection[str]) -> str:
    """What most names start with, up to and including an underscore. It may be empty."""
    prefix, count = Counter(name[: name.find("_") + 1] for name in names).most_common(1)[0]
    return prefix if 2 * count > len(names) else ""


def under_old_names(formula: F, renames: Mapping[str, str]) -> F:
    """The formula as an earlier sample knows it. `renames` maps old names to new ones.

    A feature that has taken over an old name is another feature, and gets a name that the sample does not use.
    """
    if not renames:
        return formula
    old = {name: unused_name(f"{name} (new)", formula.features) for name in renames}
    old |= {new: name for name, new in renames.items()}

    def named(names: Collection[str]) -> list[str]:
        return [old.get(name, name) for name in names]

    features = dict(zip(named(formula.features), formula.features.values(), strict=True))
    whole = formula._whole and under_old_names(formula._whole, renames)
    formula = replace(formula, features=features, concrete=named(formula.concrete), _whole=whole)
    if isinstance(formula, TreeFormula):
        groups = {old.get(name, name): list(map(named, own)) for name, own in formula.alternatives.items()}
        return replace(formula, abstract=frozenset(named(formula.abstract)), alternatives=groups)
    return formula


def likely_renames(
    removed: Sequence[str], added: Sequence[str], before: Sequence[str], after: Sequence[str]
) -> list[tuple[str, str]]:
    """Pairs of a removed and an added feature that seem to be one: their names are alike, or they have one place.

    `before` and `after` have all features of the earlier sample and of the model, in their order. A prefix that two
    names share is no likeness if it ends in an underscore, as it then tends to name their subsystem.
    """
    if len(removed) * len(added) > _MOST_COMPARED:
        return []
    shared = set(before).intersection(after)
    old_places, new_places = _neighbours(before, shared), _neighbours(after, shared)

    def likeness(old: str, new: str) -> float:
        start = max((at + 1 for at, own in enumerate(old) if own == "_" and new.startswith(old[: at + 1])), default=0)
        neighbours = sum(a is not None and a == b for a, b in zip(old_places[old], new_places[new], strict=True))
        ratio = SequenceMatcher(None, old[start:][:200].casefold(), new[start:][:200].casefold()).ratio()
        return ratio + _PER_NEIGHBOUR * neighbours

    found: dict[str, str] = {}
    for score, old, new in sorted(((likeness(*pair), *pair) for pair in product(removed, added)), reverse=True):
        if score >= _LIKELY and old not in found and new not in found.values():
            found[old] = new
    return [(old, found[old]) for old in removed if old in found]


def _neighbours(names: Sequence[str], shared: Collection[str]) -> dict[str, list[str | None]]:
    """For each name, the nearest of the `shared` names before it, and the nearest after it."""
    places: dict[str, list[str | None]] = {name: [] for name in names}
    for order in (names, names[::-1]):
        last = None
        for name in order:
            places[name].append(last)
            last = name if name in shared else last
    return places
