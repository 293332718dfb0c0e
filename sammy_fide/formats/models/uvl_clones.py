"""Feature cardinalities spelt out as clones, in the shape and with the names that FeatureIDE gives them.

`Cup cardinality [1..2]` becomes Cup above an alternative of the abstract counts `Cup-1` and `Cup-2`. Below a count
stand that many mandatory clones, `Cup-2-1` and `Cup-2-2`, each with the attributes and the subtree of Cup. All names
in a clone carry its suffix, here `-2-1` or `-2-2`, and the suffixes of nested clones follow each other.
"""

from collections.abc import Iterator
from dataclasses import replace
from math import prod

from sammy_fide.formats import limits
from sammy_fide.formats.place import Place, quoted
from sammy_fide.model.encoding.spelt_out import joined
from sammy_fide.model.expression import (
    Expression,
    Operation,
    comparisons_in,
    names_in,
    negation,
    references_in,
    renamed,
    size,
    spell,
)
from sammy_fide.model.feature_model import Constraint, Feature, FeatureModel, Group
from sammy_fide.model.terms import Aggregate, Attribute, named_by

Cardinalities = dict[str, tuple[int, int]]
"""The bounds of each feature that has them, by its name."""


def spell_out_clones(model: FeatureModel, cardinalities: Cardinalities, top: Place) -> None:
    """The model's names must be unique, and those in its constraints known."""
    cloner = _Cloner(model, cardinalities, top)
    model.root = cloner.tree(model.root)
    model.constraints = [clone for constraint in model.constraints for clone in cloner.constraints(constraint)]
    model.skipped.add("feature cardinalities, which are spelt out as clones")


class _Cloner:
    def __init__(self, model: FeatureModel, cardinalities: Cardinalities, top: Place) -> None:
        self._cardinalities, self._top = cardinalities, top
        self._features = self._characters = self._constraint_size = self._constraint_characters = 0
        self._owner = {model.root.name: ""}  # the nearest feature above that has a cardinality
        self._position: dict[str, int] = {}
        for feature in model.features():
            self._position[feature.name] = len(self._position)
            owner = feature.name if feature.name in cardinalities else self._owner[feature.name]
            self._owner.update(dict.fromkeys((child.name for child in feature.children), owner))

    def tree(self, root: Feature) -> Feature:
        top = self._copy(root, "")
        stack = [(root, top, "")]
        while stack:
            original, copy, suffix = stack.pop()
            clones = self._add_clones(original, copy, suffix) if original.name in self._cardinalities else None
            for parent, inner in [(copy, suffix)] if clones is None else clones:
                for group in original.groups:
                    members = [self._copy(child, inner) for child in group.features]
                    parent.groups.append(replace(group, features=members))
                    stack += zip(group.features, members, [inner] * len(members), strict=True)
        return top

    def _add_clones(self, original: Feature, holder: Feature, suffix: str) -> list[tuple[Feature, str]]:
        """Put the counts and their clones below `holder`. Returns the clones, still bare, each with its suffix."""
        lower, upper = self._cardinalities[original.name]
        holder.attributes = {}  # or a sum would count them once too often
        holder.groups.append(Group("alternative", line=original.line, file=original.file))
        clones = []
        for count in range(lower, upper + 1):
            choice = self._copy(original, f"{suffix}-{count}")
            choice.abstract, choice.attributes, choice.description, choice.type = True, {}, "", ""
            holder.groups[0].features.append(choice)
            for number in range(1, count + 1):
                clones.append((self._copy(original, inner := f"{suffix}-{count}-{number}"), inner))
                choice.add(clones[-1][0], "mandatory")
        return clones

    def _copy(self, feature: Feature, suffix: str) -> Feature:
        if suffix:
            self._features += 1
            self._characters += len(feature.name) + len(suffix)
            if self._features > limits.CLONES or self._characters > limits.MODEL_BYTES:
                most = f"{limits.CLONES:,} features and {limits.MODEL_BYTES >> 20} MiB of names"
                cause = f"the clones of feature cardinalities pass the limit of {most} at {quoted(feature.name)}"
                raise Place(feature.file or self._top.file).error(cause, feature.line)
        return replace(feature, name=feature.name + suffix, groups=[])

    def constraints(self, constraint: Constraint) -> Iterator[Constraint]:
        """One for each clone that it speaks of, or each combination if it speaks of several cloned features."""
        expression = constraint.expression
        owners: set[str] = set()
        for owner in [
            *map(self._owner_of, references_in(expression)),
            *map(self._owner.__getitem__, names_in(expression)),
        ]:
            while owner and owner not in owners:
                owners.add(owner)
                owner = self._owner[owner]
        if not owners:
            yield constraint
            return

        place = Place(constraint.file or self._top.file)
        bounds = [self._cardinalities[owner] for owner in owners]
        if any(upper == 0 for _, upper in bounds):
            raise place.error("the constraint is about a feature of which no clone is allowed", constraint.line)
        copies = prod((upper - lower + 1) * (upper + lower) // 2 for lower, upper in bounds)
        each = (
            size(expression)
            + sum(len(comparison.tokens) for comparison in comparisons_in(expression))
            + 4 * len(owners)
        )
        self._constraint_size += copies * each
        self._constraint_characters += copies * sum(map(len, spell(expression, str, str)))
        if (
            self._constraint_size > limits.CLONED_CONSTRAINTS
            or self._constraint_characters > limits.REPEATED_CHARACTERS
        ):
            most = f"{limits.CLONED_CONSTRAINTS:,} names and operators and {limits.REPEATED_CHARACTERS >> 20} MiB"
            raise place.error(f"repeated for each clone, the constraints pass the limit of {most}", constraint.line)
        for suffixes, guards in self._contexts(sorted(owners, key=self._position.__getitem__)):
            body = self._within(expression, suffixes)
            yield replace(constraint, expression=Operation("implies", (joined("and", guards), body)))

    def _owner_of(self, token: Attribute | Aggregate) -> str:
        """A cloned feature keeps its name, but its attributes go to its clones."""
        name = named_by(token)
        return name if isinstance(token, Attribute) and name in self._cardinalities else self._owner.get(name, "")

    def _within(self, expression: Expression, suffixes: dict[str, str]) -> Expression:
        return renamed(
            expression,
            lambda name: name + suffixes[self._owner[name]],
            lambda token: named_by(token) + suffixes[self._owner_of(token)],
        )

    def _contexts(self, owners: list[str]) -> list[tuple[dict[str, str], list[Expression]]]:
        """Each way to pick one clone of every owner: its suffixes, and what must hold for the constraint to apply.

        Where a feature has no clone, a constraint must hold with the subtree deselected, as it would without the
        cardinality. The last clone is deselected then, so its constraint serves for that case too.
        """
        contexts: list[tuple[dict[str, str], list[Expression]]] = [({"": ""}, [])]
        for owner in owners:  # Each comes after the one above it.
            lower, upper = self._cardinalities[owner]
            narrower = []
            for suffixes, guards in contexts:
                outer = suffixes[self._owner[owner]]
                for count in range(lower, upper + 1):
                    for number in range(1, count + 1):
                        suffix = f"{outer}-{count}-{number}"
                        cases: list[Expression] = [owner + suffix]
                        if number == upper:
                            cases += [negation(owner + outer), *([f"{owner}{outer}-0"] if lower == 0 else [])]
                        narrower.append((suffixes | {owner: suffix}, [*guards, joined("or", cases)]))
            contexts = narrower
        return contexts
