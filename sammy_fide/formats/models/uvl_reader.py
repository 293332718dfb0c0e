"""A UVL model with its imports mounted. The features of a file imported `as x` are named `x.Name`."""

import os
from dataclasses import dataclass, field, replace
from pathlib import Path

from sammy_fide.formats import limits
from sammy_fide.formats.models.uvl_parser import Import, UvlFile, parse_uvl
from sammy_fide.formats.models.uvl_syntax import EXTENDED
from sammy_fide.formats.place import Place, quoted
from sammy_fide.formats.source import Source, load
from sammy_fide.model.expression import Expression, names_in, renamed
from sammy_fide.model.feature_model import Constraint, Feature, FeatureModel
from sammy_fide.model.terms import named_by


@dataclass(eq=False)
class _Module:
    """A file, parsed once however often it is imported. Its totals include every mounted copy of its imports."""

    place: Place
    content: UvlFile
    imported: dict[str, "_Module"] = field(default_factory=dict)
    features: int = 0
    characters: int = 0
    height: int = 0


def read_uvl(source: Source) -> FeatureModel:
    return UvlReader(source).read()


class UvlReader:
    def __init__(self, source: Source) -> None:
        self.files: list[Path] = []
        """The imported files found so far."""
        self._source = source
        self._modules: dict[str, _Module] = {}
        self._characters = 0
        self._cardinalities: dict[str, tuple[int, int]] = {}

    def read(self) -> FeatureModel:
        top = self._load(self._source, [])
        model = FeatureModel(top.content.root, namespace=top.content.namespace)
        model.is_extended = model.root.attributes.pop(EXTENDED, False) is not False
        if top.content.mounts:
            model.root = self._mount(top, "", model.constraints)
        else:
            model.constraints, self._cardinalities = top.content.constraints, top.content.cardinalities
        if top.imported:
            model.skipped.add("the split into imported files")
        compares = any(module.content.compares for module in [top, *self._modules.values()])
        self._check(model)
        if compares or self._cardinalities:
            self._make_boolean(model)
        return model

    def _make_boolean(self, model: FeatureModel) -> None:
        """Few models need this, so the others do not wait for its imports."""
        from sammy_fide.formats.models.uvl_clones import spell_out_clones
        from sammy_fide.formats.models.uvl_comparisons import add_meanings, check_references

        check_references(model, self._source)
        if self._cardinalities:
            spell_out_clones(model, self._cardinalities, self._source)
            self._check(model)
        add_meanings(model, self._source)

    def _load(self, source: Source, chain: list[str]) -> _Module:
        self._characters += len(source.text)
        module = _Module(Place(source.file), parse_uvl(source), characters=len(source.text))
        chain = [*chain, os.path.realpath(source.file or "")]
        for alias, entry in module.content.imports.items():
            path = self._find(source, entry)
            key = os.path.realpath(path)
            if key in chain:
                cycle = " -> ".join(os.path.basename(file) for file in [*chain[chain.index(key) :], key])
                raise source.error(f"the imports form a cycle: {cycle}", entry.line)
            if len(chain) + (self._modules[key].height if key in self._modules else 0) > limits.IMPORT_DEPTH:
                raise source.error(f"imports are nested deeper than the limit of {limits.IMPORT_DEPTH}", entry.line)
            if key not in self._modules:
                self.files.append(path)
                self._modules[key] = self._load(load(path), chain)
            module.imported[alias] = self._modules[key]
            module.height = max(module.height, self._modules[key].height + 1)
            self._check_size(source, self._characters, entry.line)

        module.features = sum(1 for _ in module.content.root.walk())
        for feature, alias in module.content.mounts.items():
            inner = module.imported[alias]
            if feature.name != (root := f"{alias}.{inner.content.root.name}"):
                cause = f"only the root of an import, {quoted(root)}, can stand in the tree, not {quoted(feature.name)}"
                raise source.error(cause, feature.line)
            module.features += inner.features - 1
            module.characters += inner.characters + inner.features * len(alias)
            if module.features > limits.VARIABLES:
                raise source.error(limits.too_many(module.features, "features with all imports"), feature.line)
            self._check_size(source, module.characters, feature.line)
        return module

    @staticmethod
    def _check_size(source: Source, characters: int, line: int | None) -> None:
        if characters > limits.MODEL_BYTES:
            raise source.error(limits.too_large("the model with its imports"), line)

    def _find(self, source: Source, entry: Import) -> Path:
        """Look beside the importing file, as the language says, and then beside the top file, as FeatureIDE does."""
        if any(character in part for part in entry.path for character in "/\\:."):
            raise source.error("an import is a name such as folder.Model, not a path", entry.line)
        stems = [Path(file or "").parent.joinpath(*entry.path) for file in (source.file, self._source.file)]
        for stem in stems:
            for suffix in (".uvl", ".UVL", ".uvl.gz", ".uvl.xz"):
                if os.path.isfile(f"{stem}{suffix}"):
                    return Path(f"{stem}{suffix}")
        raise source.error(f"the imported file {stems[0]}.uvl does not exist", entry.line)

    def _mount(self, module: _Module, prefix: str, constraints: list[Constraint]) -> Feature:
        """A copy of the module's tree under prefixed names. Its constraints are appended to `constraints`."""
        file = module.place.file if prefix else None
        for constraint in module.content.constraints:
            expression = _prefixed(constraint.expression, prefix, module.content.root.name)
            constraints.append(Constraint(expression, constraint.line, file))
        copies: dict[Feature, Feature] = {}
        for feature, _ in module.content.root.walk():
            if (alias := module.content.mounts.get(feature)) is None:
                copies[feature] = replace(feature, name=prefix + feature.name, groups=[], file=file)
            else:
                copy = copies[feature] = self._mount(module.imported[alias], f"{prefix}{alias}.", constraints)
                copy.abstract |= feature.abstract
                copy.hidden |= feature.hidden
                copy.type = feature.type or copy.type
                copy.description = feature.description or copy.description
                copy.attributes = copy.attributes | feature.attributes
                copy.line, copy.file = feature.line, file
        for feature, copy in copies.items():
            copy.groups += [
                replace(group, features=[copies[child] for child in group.features], file=file)
                for group in feature.groups
            ]
        self._cardinalities |= {prefix + name: bounds for name, bounds in module.content.cardinalities.items()}
        return copies[module.content.root]

    def _check(self, model: FeatureModel) -> None:
        known: dict[str, Feature] = {}
        for feature, level in model.root.walk():
            if (first := known.setdefault(feature.name, feature)) is not feature:
                cause = f"duplicate feature name {quoted(feature.name)}, first used on line {first.line}"
                raise Place(feature.file or self._source.file).error(cause, feature.line)
            if level > limits.DEPTH:
                raise Place(feature.file or self._source.file).error(limits.too_deep("the feature tree"), feature.line)
        for constraint in model.constraints:
            for name in names_in(constraint.expression):
                if name not in known:
                    hint = "; an import counts only once its root stands in the tree" if "." in name else ""
                    cause = f"the constraint names an unknown feature, {quoted(name)}{hint}"
                    raise Place(constraint.file or self._source.file).error(cause, constraint.line)


def _prefixed(expression: Expression, prefix: str, root: str) -> Expression:
    """An aggregate in an imported file is over that file's features."""
    if not prefix:
        return expression
    return renamed(expression, prefix.__add__, lambda token: prefix + (named_by(token) or root))
