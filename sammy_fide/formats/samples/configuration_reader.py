"""Reading files that hold one configuration each. Such a file means the product that is built from it."""

import os
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cached_property

from sammy_fide.formats.files import plain_suffix
from sammy_fide.formats.place import listed, quoted
from sammy_fide.formats.samples.configurations import LIST_SUFFIXES, left_out_of_config
from sammy_fide.formats.samples.headers import FIRST_LINE, defined_names
from sammy_fide.formats.samples.implied import Implications
from sammy_fide.formats.samples.kconfig import Options, is_defconfig, is_kconfig
from sammy_fide.formats.samples.rows import NamedRows, Spelling
from sammy_fide.formats.source import Input, Source
from sammy_fide.formats.xml_document import CONFIGURATION_TAGS, XmlDocument
from sammy_fide.model.formula import Formula
from sammy_fide.model.sample import Sample

_CONFIG_WORD = re.compile(r'"([^"]+)"(?![^ \t])|([^ \t"][^ \t]*)|(")')
_STATES = {"selected": True, "unselected": False}
_MOST_WARNINGS = 5  # of one kind


def is_xml(file: Input, formula: Formula | None) -> bool:
    return file.beginning.lstrip().startswith("<")


def has_list_suffix(file: Input, formula: Formula | None) -> bool:
    """A list of names may begin with anything, so only its suffix tells it."""
    return plain_suffix(file.file or "") in LIST_SUFFIXES


def is_list(source: Source) -> bool:
    """FeatureIDE reads XML under a list's suffix too."""
    is_named_so = plain_suffix(source.file or "") in LIST_SUFFIXES
    return is_named_so and not any(f"</{tag}>" in source.text for tag in CONFIGURATION_TAGS)


def read_configuration(file: Input, formula: Formula | None) -> Sample:
    return read_configurations([file.source()], formula)


def read_configurations(sources: Iterable[Source], formula: Formula | None) -> Sample:
    """One row for each source, labelled with its file name."""
    reader = _Reader(formula and (formula._whole or formula))  # An assumption of ours is no part of the product.
    labels = []
    for source in sources:
        reader.add(source)
        labels.append(os.path.basename(source.file or ""))
    return reader.table.sample(labels)


class _Reader:
    def __init__(self, formula: Formula | None) -> None:
        self.table = NamedRows()
        self._features = formula.features if formula else {}
        self._implications = Implications(formula) if formula else None
        self._spelling, self._unlisted = Spelling.of_model(formula), left_out_of_config(formula)
        self._warnings = Counter[str]()

    def add(self, source: Source) -> None:
        if source.text.startswith(FIRST_LINE):
            self.table.place(self._features)
            self.table.add(list(defined_names(source, self._features)), None)
        elif is_kconfig(source.text, self._spelling):
            self._add_kconfig(source)
        elif is_list(source):
            self._add_list(source)
        elif not source.text.strip():
            raise source.error("the file is empty")
        else:
            self._add_xml(source)

    def _add_xml(self, source: Source) -> None:
        """FeatureIDE lists every feature, and saves one that is not ticked with no state. One not listed is new."""
        listing = _xml_states(source, self._spelling)
        states = {name: state for name, state in listing.items() if state is not None}
        unticked = [name for name in listing if name not in states]
        self.table.place(listing)
        forced, left_open = self._forced_on(source, unticked, states)
        self._add_states({name: False for name in unticked if name not in left_open} | forced | states)

    def _add_list(self, source: Source) -> None:
        """Abstract features are never listed, so they stay undecided."""
        states = dict.fromkeys(listed_names(source, self._spelling), True)
        if states and self._features and self._features.keys().isdisjoint(states):
            self.table.add(states, None)
            return  # With this model's features filled in, nobody could tell that the list is another model's.
        unticked = [name for name in self._features if name not in states and name not in self._unlisted]
        self.table.place(self._features)
        self.table.add(states | self._forced_on(source, unticked, states)[0], None, self._unlisted)

    def _add_kconfig(self, source: Source) -> None:
        """Kconfig leaves out the options that the others rule out. Any other that it does not list is undecided."""
        states, doubtful = self._options.read(source)
        self.table.place([*states, *doubtful])
        num_set = len(states) + len(doubtful)
        hidden = self._forced(self._absent(self._features, states), False, states)
        states |= dict.fromkeys(doubtful, True) | dict.fromkeys(hidden or (), False)
        unset = self._forced(self._absent(self._options.unset_features, states), True, states)
        states |= dict.fromkeys(unset or (), True)
        self._add_states(states)
        num_open = sum(name not in self._unlisted for name in self._absent(self._features, states))
        if (num_open or not self._features) and is_defconfig(source, num_set, num_open):
            cause = (
                "a defconfig leaves out the options that have their defaults, which the model lacks. Those options are "
                "undecided, so a kept row may not be this product: expand the file first, as `make olddefconfig` does"
            )
            self._warn(source, "defconfig", cause)

    @cached_property
    def _options(self) -> Options:
        return Options(self._features, self._spelling)

    @staticmethod
    def _absent(names: Iterable[str], states: dict[str, bool]) -> list[str]:
        return [name for name in names if name not in states]

    def _add_states(self, states: dict[str, bool]) -> None:
        self.table.add([name for name in states if states[name]], [name for name in states if not states[name]])

    def _forced_on(
        self, source: Source, unticked: list[str], states: dict[str, bool]
    ) -> tuple[dict[str, bool], set[str]]:
        """The unticked features that are selected all the same, and those that are left undecided.

        Where the states contradict the model, what either side of the conflict demands is not deselected. Otherwise the
        blame would fall on an unticked root or parent, and a repair would drop choices outside the conflict.
        An abstract feature that only one side demands is undecided, and so follows the repair.
        """
        forced, left_open = self._forced(unticked, True, states), set()
        if forced is None:
            assert self._implications is not None
            literals = {name: self._features[name] for name in unticked if name in self._features}
            answers = self._implications.among_parts(list(literals.values()), self._given(states))
            demands = {name: sum(literal in answer for answer in answers) for name, literal in literals.items()}
            left_open = {name for name in self._unlisted if 0 < demands.get(name, 0) < len(answers)}
            forced = [name for name in demands if demands[name] and name not in left_open]
        if concrete := [name for name in forced if name not in self._unlisted]:
            cause = "not ticked, but selected as in FeatureIDE, since the model demands it"
            self._warn(source, "forced", f"{cause}: {listed(concrete)}")
        return dict.fromkeys(forced, True), left_open

    def _warn(self, source: Source, kind: str, cause: str) -> None:
        self._warnings[kind] += 1
        if self._warnings[kind] <= _MOST_WARNINGS:
            source.warn(
                cause + ("; further such files are not named" if self._warnings[kind] == _MOST_WARNINGS else "")
            )

    def _forced(self, names: list[str], value: bool, states: dict[str, bool]) -> list[str] | None:
        """Those of the names that the states force to this value, or None if the model forbids the states."""
        literals = {name: self._literal(name, value) for name in names if name in self._features}
        if not literals or not self._implications:
            return []
        forced = self._implications.among(list(literals.values()), self._given(states))
        return None if forced is None else [name for name, literal in literals.items() if literal in forced]

    def _given(self, states: dict[str, bool]) -> list[int]:
        return [self._literal(name, state) for name, state in states.items() if name in self._features]

    def _literal(self, name: str, selected: bool) -> int:
        return self._features[name] if selected else -self._features[name]


def _xml_states(source: Source, spelling: Spelling) -> dict[str, bool | None]:
    document = XmlDocument(source)
    root, line_of = document.root, document.line_of
    if root.tag not in CONFIGURATION_TAGS:
        cause = f"this is not a sample: the root element is <{root.tag}>, not <configuration>"
        raise source.unknown_format(cause, line_of(root))
    states: dict[str, bool | None] = {}
    for element in root.iter("feature"):
        name = spelling(element.get("name", ""))
        if not name:
            raise source.error("<feature> has no name", line_of(element))
        said = {element.get("manual", "undefined"), element.get("automatic", "undefined")} - {"undefined"}
        if unknown := said - _STATES.keys():
            raise source.error(f"{quoted(min(unknown))} is not selected, unselected or undefined", line_of(element))
        values = {states.get(name), *map(_STATES.get, said)} - {None}
        if len(values) > 1:
            raise source.error(f"{quoted(name)} is both selected and unselected", line_of(element))
        states[name] = values.pop() if values else None
    return states


def listed_names(source: Source, spelling: Spelling) -> Iterator[str]:
    for number, line in enumerate(source.text.split("\n"), 1):
        if line.startswith("#"):
            continue
        whole = line.strip(" \t")
        if whole and whole in spelling and not whole.startswith('"'):
            yield spelling(whole)
            continue
        for in_quotes, bare, stray in _CONFIG_WORD.findall(line):
            if stray:
                raise source.error(f"a quotation mark is not closed in {quoted(line)}", number)
            yield spelling(in_quotes or bare)
