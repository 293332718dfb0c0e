"""Reading files that hold one configuration each. Such a file means the product that is built from it."""

import os
import re
from collections.abc import Iterable, Iterator

from sammy_fide.formats.files import plain_suffix
from sammy_fide.formats.samples.configurations import LIST_SUFFIXES, left_out_of_config
from sammy_fide.formats.samples.implied import Implications
from sammy_fide.formats.samples.kconfig import is_kconfig, read_kconfig
from sammy_fide.formats.samples.rows import NamedRows, Spelling
from sammy_fide.formats.source import Input, Source, listed, quoted
from sammy_fide.formats.xml_document import CONFIGURATION_TAGS, line_of, parse_xml
from sammy_fide.model.formula import Formula
from sammy_fide.model.sample import Sample

_CONFIG_WORD = re.compile(r'"([^"]+)"(?![^ \t])|([^ \t"][^ \t]*)|(")')
_STATES = {"selected": True, "unselected": False}
_MOST_WARNINGS = 5  # of features that are forced on


def is_xml(file: Input, formula: Formula | None) -> bool:
    return file.beginning.lstrip().startswith("<")


def has_list_suffix(file: Input, formula: Formula | None) -> bool:
    """A list of names may begin with anything, so only its suffix tells it."""
    return plain_suffix(file.file or "") in LIST_SUFFIXES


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
        self._implications = formula and Implications(formula)
        self._spelling, self._unlisted = Spelling.of_model(formula), left_out_of_config(formula)
        self._completed_files = 0

    def add(self, source: Source) -> None:
        is_list = plain_suffix(source.file or "") in LIST_SUFFIXES
        if is_kconfig(source.text, self._spelling):
            self._add_kconfig(source)
        elif is_list and not any(f"</{tag}>" in source.text for tag in CONFIGURATION_TAGS):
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
        self._add_states(dict.fromkeys(unticked, False) | self._forced_on(source, unticked, states) | states)

    def _add_list(self, source: Source) -> None:
        """Abstract features are never listed, so they stay undecided."""
        states = dict.fromkeys(_listed_names(source, self._spelling), True)
        unticked = [name for name in self._features if name not in states and name not in self._unlisted]
        self.table.place(self._features)
        self.table.add(states | self._forced_on(source, unticked, states), None, self._unlisted)

    def _add_kconfig(self, source: Source) -> None:
        """Kconfig leaves out the options that the others rule out. Any other that it does not list is new."""
        states = read_kconfig(source, self._spelling)
        hidden = self._forced([name for name in self._features if name not in states], False, states)
        self.table.place(states)
        self._add_states(states | dict.fromkeys(hidden, False))

    def _add_states(self, states: dict[str, bool]) -> None:
        self.table.add([name for name in states if states[name]], [name for name in states if not states[name]])

    def _forced_on(self, source: Source, unticked: list[str], states: dict[str, bool]) -> dict[str, bool]:
        forced = self._forced(unticked, True, states)
        if concrete := [name for name in forced if name not in self._unlisted]:
            self._completed_files += 1
            if self._completed_files <= _MOST_WARNINGS:
                last = "; further such files are not named" if self._completed_files == _MOST_WARNINGS else ""
                cause = "not ticked, but selected as in FeatureIDE, since the model demands it"
                source.warn(f"{cause}: {listed(concrete)}{last}")
        return dict.fromkeys(forced, True)

    def _forced(self, names: list[str], value: bool, states: dict[str, bool]) -> list[str]:
        """Those of the names that the states force to this value. States that the model forbids force nothing."""
        literals = {name: self._literal(name, value) for name in names if name in self._features}
        if not literals or not self._implications:
            return []
        given = [self._literal(name, state) for name, state in states.items() if name in self._features]
        forced = self._implications.among(list(literals.values()), given) or ()
        return [name for name, literal in literals.items() if literal in forced]

    def _literal(self, name: str, selected: bool) -> int:
        return self._features[name] if selected else -self._features[name]


def _xml_states(source: Source, spelling: Spelling) -> dict[str, bool | None]:
    root = parse_xml(source)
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


def _listed_names(source: Source, spelling: Spelling) -> Iterator[str]:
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
